package fitspec

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/input/series"
)

// Data is the data section of a fit file, whatever the method.
type Data struct {
	File *series.File
	// Query has From and To filled in. Its Places are nil unless the section names some.
	Query series.Query
	// Fields holds the section's keys, among them the caller's own.
	Fields *yamlfile.Fields

	node *yamlfile.Node
}

// ReadData reads a data section, which may be a path alone, and the file that it names. Extra are keys
// that the caller reads.
func ReadData(node *yamlfile.Node, extra ...string) (*Data, error) {
	if node == nil {
		return nil, fault.New(`the key "data" is missing`, "add data: {file: cases.csv}")
	}
	d := &Data{node: DataSection(node)}
	d.Fields = d.node.Fields(slices.Concat([]string{"file", "place", "places", "from", "to", "counts", "negatives", "fill_missing",
		"encoding", "separator", "decimal", "sheet", "dates"}, extra)...)
	f := d.Fields
	f.Require("file")
	var options table.Options
	f.Text("encoding", &options.Encoding)
	f.Text("separator", &options.Separator)
	f.Text("decimal", &options.Decimal)
	f.Text("sheet", &options.Sheet)
	f.Text("dates", &options.Dates)
	d.readQuery()
	if f.Err() != nil {
		return nil, node.Locate(f.Err())
	}
	path, err := f.Get("file").Path()
	if err == nil {
		d.File, err = series.Open(path, options)
	}
	if err != nil {
		return nil, f.Get("file").Locate(RemedyWithKeys(err))
	}
	series, err := d.File.Select(d.Query)
	if err != nil {
		return nil, node.Locate(err)
	}
	d.Query.From = series.Start
	d.Query.To = series.Date(series.Days - 1)
	return d, nil
}

// DataSection spells out a data section that is a path alone.
func DataSection(node *yamlfile.Node) *yamlfile.Node {
	if node != nil && node.Kind == yamlfile.KindText {
		return yamlfile.Map().With("file", node)
	}
	return node
}

func (d *Data) readQuery() {
	f := d.Fields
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
	q.From, q.To = date("from"), date("to")
	switch counts, err := choice(f.Get("counts"), "kind of counts", "", "daily", "cumulative"); counts {
	case "daily":
		q.Counts = series.Daily
	case "cumulative":
		q.Counts = series.Cumulative
	default:
		f.Check(err)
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
		query.To = whole.Date(min(whole.Days-1, DaysBetween(query.From, d.Query.To)+ahead))
	}
	series, err := d.File.Select(query)
	return series, d.node.Locate(err)
}

// Tree returns the section with its dates and an absolute path.
func (d *Data) Tree() *yamlfile.Node {
	path, _ := filepath.Abs(d.File.Paths[0]) // the file has been read
	return d.node.Without("file", "from", "to").With("file", yamlfile.Text(filepath.ToSlash(path))).
		With("from", yamlfile.Text(spell(d.Query.From))).With("to", yamlfile.Text(spell(d.Query.To)))
}

// Paths lists every file that a fit of a scenario to the data has read.
func (d *Data) Paths(s *scenario.Scenario) []string {
	paths := slices.Concat([]string{s.File}, d.File.Paths)
	for _, input := range s.Inputs {
		paths = append(paths, input.Path)
	}
	return paths
}

// DaysBetween counts the days from one midnight to another.
func DaysBetween(from, to time.Time) int {
	const secondsPerDay = 24 * 60 * 60
	return int((to.Unix() - from.Unix()) / secondsPerDay)
}

// spellOption writes an option of the case reader as its key under data.
func spellOption(option string) string {
	return map[string]string{
		"fill_missing": "fill_missing: true", "daily": "counts: daily", "cumulative": "counts: cumulative", "negatives": "negatives:",
		"dates": "dates:", "decimal": "decimal:", "encoding": "the key encoding", "separator": "the key separator", "sheet": "the key sheet",
	}[option]
}

// WithKeys returns a message of the case reader with its options as the keys of a fit file.
func WithKeys(message *fault.Error) *fault.Error {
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

// NoteData keeps warnings of the case reader with a scenario.
func NoteData(s *scenario.Scenario, warnings ...fault.Warning) {
	for _, warning := range warnings {
		Note(s, WithKeys(warning).Error())
	}
}

// flagsAsKeys holds the flags by which the readers of tables name their options.
var flagsAsKeys = strings.NewReplacer(" --dates ", " dates: ", " --decimal point", " decimal: point", " --decimal comma", " decimal: comma",
	" --decimal", " the key decimal", " --encoding", " the key encoding", " --separator", " the key separator", " --sheet", " the key sheet")

// withKeys rewords a message about the data for a fit file, where its flags are keys.
func withKeys(message string) string {
	if reworded := flagsAsKeys.Replace(message); reworded != message {
		return reworded + " (under data)"
	}
	return message
}

// RemedyWithKeys rewords a refusal of the data for a fit file.
func RemedyWithKeys(err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		bad = WithKeys(bad)
		bad.Remedy = withKeys(bad.Remedy)
		return bad
	}
	return err
}
