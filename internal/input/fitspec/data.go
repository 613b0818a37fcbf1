package fitspec

import (
	"cmp"
	"errors"
	"path/filepath"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// Data is the data section of a fit file, whatever the method.
type Data struct {
	File *series.File
	// Query has From and To filled in. Its Places are nil unless the section names some.
	Query series.Query

	node *yamlfile.Node
}

// readData reads a data section, which may be a path alone, and the file that it names.
func readData(node *yamlfile.Node) (*Data, error) {
	d := &Data{node: DataSection(node)}
	f := d.node.Fields("file", "place", "places", "from", "to", "counts", "negatives", "fill_missing",
		"encoding", "separator", "decimal", "sheet", "dates")
	f.Require("file")
	var options table.Options
	f.Text("encoding", &options.Encoding)
	f.Text("separator", &options.Separator)
	f.Text("decimal", &options.Decimal)
	f.Text("sheet", &options.Sheet)
	f.Text("dates", &options.Dates)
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
		return nil, node.Locate(err)
	}
	d.Query.From = rows.Start
	d.Query.To = rows.Date(rows.Days - 1)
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
	if f.Get("place") != nil && f.Get("places") != nil {
		f.Check(f.Get("places").Fault("both place and places are given", "keep one"))
	}
	if empty := cmp.Or(f.Empty("place"), f.Empty("places")); empty != nil {
		f.Check(empty.Fault("no place is given", "name one, or remove the key"))
	}
	f.Texts("place", &q.Places)
	f.Texts("places", &q.Places)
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
	counts, err := choice(f.Get("counts"), "kind of counts", "", "daily", "cumulative")
	f.Check(err)
	switch counts {
	case "daily":
		q.Counts = series.Daily
	case "cumulative":
		q.Counts = series.Cumulative
	}
}

// Series returns the sum of some places (nil means those of the section) from its first date to its last,
// and for up to ahead more days, as far as the file has them.
func (d *Data) Series(places []string, ahead int) (*series.Series, error) {
	query := d.Query
	if places != nil {
		query.Places = places
	}
	if ahead > 0 {
		query.To = time.Time{}
		whole, err := d.File.Select(query)
		if err != nil {
			return nil, d.node.Locate(err)
		}
		query.To = whole.Date(min(whole.Days-1, daysBetween(query.From, d.Query.To)+ahead))
	}
	rows, err := d.File.Select(query)
	return rows, d.node.Locate(err)
}

// tree returns the section with its dates and an absolute path.
func (d *Data) tree() *yamlfile.Node {
	path, _ := filepath.Abs(d.File.Paths[0]) // the file has been read
	return d.node.Without("file", "from", "to").With("file", yamlfile.Text(filepath.ToSlash(path))).
		With("from", yamlfile.Text(text.ISODate(d.Query.From))).With("to", yamlfile.Text(text.ISODate(d.Query.To)))
}

// spellOption writes an option of the case reader as its key under data.
func spellOption(option string) string {
	return map[string]string{
		"fill_missing": "fill_missing: true", "daily": "counts: daily", "cumulative": "counts: cumulative", "negatives": "negatives:",
		"dates": "dates:", "decimal": "decimal:", "encoding": "the key encoding", "separator": "the key separator", "sheet": "the key sheet",
	}[option]
}

// withKeys returns a message of the case reader with its options as the keys of a fit file.
func withKeys(message *fault.Error) *fault.Error {
	respelled := message.Respelled(spellOption)
	switch {
	case len(respelled.Subjects) == len(message.Subjects) || respelled.Error() == message.Error():
	case respelled.Remedy == "":
		respelled.Cause += " (under data)"
	default:
		respelled.Remedy += " (under data)"
	}
	return respelled
}

// errorWithKeys is [withKeys] for any error. Other errors than bad input pass unchanged.
func errorWithKeys(err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		return withKeys(bad)
	}
	return err
}
