package fitspec

import (
	"cmp"
	"path/filepath"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// Data is the data section of a file.
type Data struct {
	File *series.File
	// Query has From and To filled in: the dates of the first and the last report. Its Places are nil unless the section
	// names some.
	Query series.Query
	// Period is the days from one report to the next: 1 or 7. Place names the places of the section.
	Period int
	Place  string

	node *yamlfile.Node
}

// readData reads a data section, which may be a path alone, and the file that it names.
func readData(node *yamlfile.Node) (*Data, error) {
	d := &Data{node: DataSection(node)}
	f := d.node.Object(scenario.DataKeys)
	var options series.Options
	f.Text("encoding", &options.Table.Encoding)
	f.Text("separator", &options.Table.Separator)
	f.Text("decimal", &options.Table.Decimal)
	f.Text("sheet", &options.Table.Sheet)
	f.Text("dates", &options.Table.Dates)
	f.Text("date_column", &options.DateColumn)
	f.Text("place_column", &options.PlaceColumn)
	f.Text("vintage_column", &options.VintageColumn)
	f.Bool("line_list", &options.LineList)
	f.Bool("sum_rows", &options.SumRows)
	d.readQuery(f)
	if f.Err() != nil {
		return nil, node.Locate(f.Err())
	}
	path, err := f.Get("file").Path()
	if err == nil {
		d.File, err = series.Open(path, options)
	}
	if err != nil {
		return nil, f.Get("file").Locate(errorWithKeys(err))
	}
	rows, err := d.File.Select(d.Query)
	if err != nil {
		return nil, node.Locate(errorWithKeys(err))
	}
	d.Query.From = rows.Start
	d.Query.To = rows.End()
	d.Period = rows.Period
	d.Place = rows.Place
	return d, nil
}

// DataSection spells out a data section that is a path alone.
func DataSection(node *yamlfile.Node) *yamlfile.Node {
	if node != nil && node.Kind == yamlfile.KindText {
		return yamlfile.Map().With("file", node)
	}
	return node
}

func (d *Data) readQuery(f *yamlfile.Fields) {
	q := &d.Query
	q.Weekly = true
	q.KeepMissing = true
	if f.Get("place") != nil && f.Get("places") != nil {
		f.Check(f.Get("places").Fault("both place and places are given", "keep one"))
	}
	if empty := cmp.Or(f.Empty("place"), f.Empty("places")); empty != nil {
		f.Check(empty.Fault("no place is given", "name one, or remove the key"))
	}
	f.Texts("place", &q.Places)
	f.Texts("places", &q.Places)
	f.Texts("where", &q.Where)
	f.Text("negatives", (*string)(&q.Negatives))
	f.Bool("fill_missing", &q.FillMissing)
	date := func(key string) (date time.Time) {
		if node := f.Get(key); node != nil {
			var err error
			date, err = node.Date()
			f.Check(err)
		}
		return date
	}
	q.From = date("from")
	q.To = date("to")
	q.AsOf = date("as_of")
	counts, err := choice(f.Get("counts"), "kind of counts", "", "daily", "cumulative")
	f.Check(err)
	q.Counts = map[string]series.Kind{"daily": series.Daily, "cumulative": series.Cumulative}[counts]
}

// series returns the sum of some places (nil means those of the section) from its first date to its last, and for up to
// ahead more days, as far as the file has them for those places. Its rows may have to meet further conditions.
func (d *Data) series(places []string, ahead int, where ...string) (*series.Series, error) {
	query := d.Query
	query.Where = slices.Concat(query.Where, where)
	query.From = time.Time{}
	query.To = time.Time{}
	if places != nil {
		query.Places = places
	}
	whole, err := d.File.Select(query)
	if err != nil {
		return nil, d.node.Locate(errorWithKeys(err))
	}
	if whole.Period != d.Period || text.DaysBetween(whole.Start, d.Query.From)%d.Period != 0 {
		return nil, d.node.Fault("the reports of "+whole.Place+" fall on other dates than those of the other places", "give all places the same days or weeks")
	}
	from := d.Query.From
	to := d.Query.To.AddDate(0, 0, ahead)
	if whole.Start.After(from) {
		from = whole.Start
	}
	if whole.End().Before(to) {
		to = whole.End()
	}
	if from.After(to) {
		return nil, d.node.Fault(whole.Place+" has no report on these dates", "choose other dates or places")
	}
	rows, err := whole.Between(from, to)
	return rows, d.node.Locate(errorWithKeys(err))
}

// tree returns the section with its dates and an absolute path.
func (d *Data) tree() *yamlfile.Node {
	path, _ := filepath.Abs(d.File.Paths[0]) // the file has been read
	return d.node.Without("file", "from", "to").With("file", yamlfile.Text(filepath.ToSlash(path))).
		With("from", yamlfile.Text(text.ISODate(d.Query.From))).With("to", yamlfile.Text(text.ISODate(d.Query.To)))
}

// spellOption writes an option of the case reader as its key under data.
func spellOption(option string) string {
	switch option {
	case "fill_missing", "line_list", "sum_rows":
		return option + ": true"
	case "daily", "cumulative":
		return "counts: " + option
	case "negatives", "dates", "decimal":
		return option + ":"
	}
	if slices.Contains(scenario.DataKeys.Names(), option) {
		return "the key " + option
	}
	return ""
}

// withKeys returns a message of the case reader with its options as the keys of a fit file.
func withKeys(message *fault.Error) *fault.Error {
	respelled := message.Respelled(spellOption)
	switch {
	case respelled.Error() == message.Error():
	case respelled.Remedy == "":
		respelled.Cause += " (under data)"
	default:
		respelled.Remedy += " (under data)"
	}
	return respelled
}

// errorWithKeys is [withKeys] for any error. Other errors than bad input pass unchanged.
func errorWithKeys(err error) error { return fault.Rewrite(err, withKeys) }
