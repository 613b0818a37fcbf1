package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
)

// maxMultiplierRows limits a table of multipliers, since engines look at every phase on every day.
const maxMultiplierRows = 100_000

var multiplierTableKeys = slices.Concat(schema.Keys{
	schema.Required("file", schema.Path, "The table. Each row holds until the next for the same places."),
	schema.Optional("columns", schema.MapOf(schema.Text), "The header of the column for each meaning: date, day, place, commuting, travel, a parameter or a setting of contact."),
	DatesKey,
}, TableKeys)

// multiplierTable reads multipliers over time. Each row holds from its day until the next row for the same places.
type multiplierTable struct {
	*table.Reader
	s       *Scenario
	options table.Options
	// columns maps what a column means to its number. The meanings are day or date, perhaps a way to name
	// places, and what is multiplied.
	columns           map[string]int
	timeKey, placeKey string
	multiplied        []string
	rows              []multiplierRow
	dates             []string
	areas             [][]int
	areaOfName        map[string]int
}

type multiplierRow struct {
	line, area, day int
	multipliers
}

// readMultiplierTable gives the policy its phases, and its areas if the table names places. The node is a
// path, or a map with the path under file.
func (s *Scenario) readMultiplierTable(node *yamlfile.Node, p *policy, constant multipliers) error {
	t := &multiplierTable{s: s, columns: map[string]int{}, areaOfName: map[string]int{}}
	f := asMap(node, "file").Object(multiplierTableKeys)
	t.options = readTableOptions(f)
	if f.Err() != nil {
		return f.Err()
	}
	path, err := s.Input(f.Get("file"))
	if err != nil {
		return err
	}
	if err := t.read(path, f.Get("columns"), constant); err != nil {
		return fault.Rewrite(err, optionsAsKeys("table"))
	}
	for _, warning := range t.Warnings() {
		s.AddWarnings(optionsAsKeys("table")(warning))
	}
	if _, named := t.columns["travel"]; named && s.Travel == 0 {
		s.warnOfNoTravel(f.Get("file"))
	}
	return t.schedule(p)
}

func (t *multiplierTable) read(path string, mapping *yamlfile.Node, constant multipliers) (err error) {
	if t.Reader, err = table.Open(path, t.options); err != nil {
		return err
	}
	defer t.Close()
	if err := t.findColumns(mapping); err != nil {
		return err
	}
	for t.Next() {
		if err := t.readRow(constant); err != nil {
			return err
		}
	}
	switch {
	case t.Err() != nil:
		return t.Err()
	case len(t.rows) == 0:
		return fault.At(path, 0, "the table has no rows", "add one for each day on which a multiplier changes")
	case t.timeKey == "date":
		return t.datesToDays()
	}
	return nil
}

// findColumns takes the columns that the mapping names or, without one, every column by its header.
func (t *multiplierTable) findColumns(mapping *yamlfile.Node) error {
	times := []string{"date", "day"}
	places := append([]string{"place", "node", "id"}, t.s.Network.Columns()...)
	multiplied := []string{"commuting", "travel"}
	for _, parameter := range t.s.Model.Parameters {
		multiplied = append(multiplied, parameter.Name)
	}
	for _, setting := range t.s.settingNames() {
		if !slices.Contains(multiplied, setting) {
			multiplied = append(multiplied, setting)
		}
	}
	if err := t.assign(slices.Concat(times, places, multiplied), mapping); err != nil {
		return err
	}
	present := func(meanings []string) []string {
		return slices.DeleteFunc(meanings, func(meaning string) bool {
			_, found := t.columns[meaning]
			return !found
		})
	}
	times = present(times)
	places = present(places)
	t.multiplied = present(multiplied)
	switch {
	case len(times) != 1:
		return fault.At(t.Path, t.HeaderLine, "the table needs one column of time", "call it date or day, or choose it with columns: {date: NAME}")
	case len(places) > 1:
		return fault.At(t.Path, t.HeaderLine, "the table names places twice, by "+strings.Join(places, " and "), "keep one, or choose with the key columns")
	case len(t.multiplied) == 0:
		return fault.At(t.Path, t.HeaderLine, "the table has no multipliers", "add a column called commuting, travel or as a parameter")
	}
	t.timeKey = times[0]
	t.placeKey = strings.Join(places, "")
	return nil
}

// assign fills t.columns from the key columns, which may be nil.
func (t *multiplierTable) assign(meanings []string, mapping *yamlfile.Node) error {
	if mapping == nil {
		return t.assignByHeader(meanings)
	}
	entries, err := mapping.Map()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		header, err := entry.Value.Text()
		if err == nil && !slices.Contains(meanings, entry.Key) {
			err = fault.New(fmt.Sprintf("a column cannot stand for %.60q", entry.Key), fault.Suggest(entry.Key, meanings))
		}
		if err == nil {
			t.columns[entry.Key], err = t.Pick(header)
		}
		if err != nil {
			return entry.Value.Locate(err)
		}
	}
	return nil
}

// assignByHeader gives each column the meaning that its header names.
func (t *multiplierTable) assignByHeader(meanings []string) error {
	for column, header := range t.Header {
		i := slices.Index(meanings, header)
		if i < 0 {
			i = slices.IndexFunc(meanings, func(meaning string) bool { return t.Column(meaning) == column })
		}
		if i < 0 {
			return fault.At(t.Path, t.HeaderLine, fmt.Sprintf("the column %.60q is no time, place or parameter", header),
				fault.Suggest(header, meanings)+" (the key columns picks and renames columns)")
		}
		if _, repeated := t.columns[meanings[i]]; repeated {
			return fault.At(t.Path, t.HeaderLine, fmt.Sprintf("two columns are called %q", header), "keep one")
		}
		t.columns[meanings[i]] = column
	}
	return nil
}

func (t *multiplierTable) readRow(constant multipliers) (err error) {
	if len(t.rows) == maxMultiplierRows {
		return t.Fault(-1, fmt.Sprintf("the table has more than %d rows", maxMultiplierRows), "use larger groups of places, or a row a week")
	}
	row := multiplierRow{line: t.Line(), multipliers: constant}
	row.scale = maps.Clone(constant.scale)
	row.contacts = maps.Clone(constant.contacts)
	for _, meaning := range t.multiplied {
		if err := t.multiply(&row.multipliers, meaning); err != nil {
			return err
		}
	}
	if row.area, err = t.area(); err != nil {
		return err
	}
	column := t.columns[t.timeKey]
	if t.timeKey == "date" {
		t.dates = append(t.dates, t.Text(column))
	} else {
		day, err := t.Number(column)
		if err != nil {
			return err
		}
		row.day = int(day)
		if float64(row.day) != day {
			return t.Fault(column, fmt.Sprintf("%g is no whole day", day), "round it")
		}
	}
	t.rows = append(t.rows, row)
	return nil
}

func (t *multiplierTable) multiply(m *multipliers, meaning string) error {
	column := t.columns[meaning]
	factor, err := t.Number(column)
	switch {
	case err != nil:
		return err
	case factor < 0:
		return t.Fault(column, fmt.Sprintf("the multiplier is %g", factor), "give the share that remains: a change of -30% is 0.7")
	case factor > 1 && (meaning == "commuting" || meaning == "travel"):
		return t.Fault(column, fmt.Sprintf("the share kept is %g", factor), "give a number from 0 to 1: movement can only be cut")
	case meaning == "commuting":
		m.commuting *= factor
	case meaning == "travel":
		m.travel *= factor
	case t.s.Model.HasParameter(meaning):
		multiply(m.scale, meaning, factor)
	default:
		multiply(m.contacts, meaning, factor)
	}
	return nil
}

// area returns the number of the places that the row is about.
func (t *multiplierTable) area() (int, error) {
	if t.placeKey == "" {
		return 0, nil
	}
	name := t.Text(t.columns[t.placeKey])
	if area, seen := t.areaOfName[name]; seen {
		return area, nil
	}
	column := t.placeKey
	if column == "place" {
		column = "node"
	}
	places, err := t.s.Network.Select(column, name)
	if err != nil {
		return 0, fault.Locate(err, fault.Position{File: t.Path, Line: t.Line()})
	}
	// The same places may be spelt in several ways.
	area := slices.IndexFunc(t.areas, func(known []int) bool { return known[0] == places[0] })
	if area < 0 {
		area = len(t.areas)
		t.areas = append(t.areas, places)
	}
	t.areaOfName[name] = area
	return area, nil
}

func (t *multiplierTable) datesToDays() error {
	dates, bad, err := table.ParseDates(t.dates, t.options.Dates)
	if err != nil {
		return fault.Locate(err, fault.Position{File: t.Path, Line: t.rows[bad].line})
	}
	for i, date := range dates {
		if t.rows[i].day, err = t.s.Day(yamlfile.Text(text.ISODate(date))); err != nil {
			return fault.Locate(err, fault.Position{File: t.Path, Line: t.rows[i].line})
		}
	}
	return nil
}
