package series

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

const jhu = "Johns Hopkins CSSE, CC BY 4.0"

// jhuMeasures each have a file of their own, whose name tells which.
var jhuMeasures = []string{"confirmed", "deaths", "recovered"}

// readWide reads a table with a row for each place and a column for each date. The field of places is the user's, or nil.
func (f *File) readWide(places *field) error {
	g := f.grid
	l := &f.layout
	measure := "cases"
	if g.named("Country/Region") != nil {
		f.publisher = jhu
		measure = jhuMeasure(g.path)
	}
	counts := g.fields[slices.IndexFunc(g.fields, func(f *field) bool { return isDate(f.name) || parsesAsDate(f.name) }):]
	l.free = l.free[:len(g.fields)-len(counts)]
	if last := counts[len(counts)-1]; table.IsTotal(last.name) {
		f.note(g.headerLine, "skipped a column of totals", "")
		counts = counts[:len(counts)-1]
	}
	order := f.options.Table.Dates
	days, _, err := f.parseDays(namesOf(counts), false, false, order)
	if err != nil && order == "" && f.publisher == jhu {
		days, _, err = f.parseDays(namesOf(counts), false, false, "mdy")
	}
	if err != nil {
		return fault.Locate(err, fault.Position{File: g.path, Line: g.headerLine})
	}
	f.days = sortedDistinct(days)
	if places == nil && g.named(slices.Concat(placeNames...)...) == nil {
		places = l.likeliestPlaces()
	}
	f.findPlaces(places, g.whole())
	l.findStrata(g.whole().by(l.placeFields()...), 1)
	fractional := 0
	for _, count := range counts {
		if count.isFractional() {
			fractional++
		}
	}
	f.columns = []column{{name: measure, path: g.path, fractional: 2*fractional > len(counts)}}
	for record, p := range f.placesOfRecords() {
		for i, day := range days {
			r := row{day: day, line: g.lines[record], record: record, values: make([]float64, 1)}
			r.set(0, counts[i].at(record))
			p.rows = append(p.rows, r)
		}
	}
	// The rows have the numbers now, and only labels are looked up later.
	g.fields = slices.Clone(g.fields[:slices.Index(g.fields, counts[0])])
	return nil
}

// likeliestPlaces returns the first field of text that differs among the rows, unless it says what they count. If
// none differs, it is the first field of text, or nil.
func (l *layout) likeliestPlaces() *field {
	at := slices.IndexFunc(l.free, func(f *field) bool { return f.isText() && len(f.values) > 1 })
	if at < 0 {
		at = slices.IndexFunc(l.free, (*field).isText)
	}
	if at < 0 || l.free[at].holdsMeasures() {
		return nil
	}
	return l.free[at]
}

func jhuMeasure(path string) string {
	for _, measure := range jhuMeasures {
		if strings.Contains(strings.ToLower(filepath.Base(path)), measure) {
			return measure
		}
	}
	return jhuMeasures[0]
}

// addCompanions adds the other measures from the files that JHU publishes beside this one. They are
// extras, so one that cannot be read gives a note.
func (f *File) addCompanions() {
	folder, name := filepath.Split(f.Paths[0])
	for _, measure := range jhuMeasures {
		path := folder + strings.Replace(name, f.columns[0].name, measure, 1)
		if _, err := os.Stat(path); err != nil || path == f.Paths[0] {
			continue
		}
		companion, err := read(path, f.options)
		if err != nil {
			f.Notes = append(f.Notes, LeftOut(measure, err))
		} else if companion.publisher == jhu {
			f.join(companion)
		}
	}
}

// join adds a companion's one column. A cell of it that is no number counts as missing.
func (f *File) join(companion *File) {
	f.Paths = append(f.Paths, companion.Paths[0])
	f.columns = append(f.columns, column{name: companion.columns[0].name, path: companion.Paths[0]})
	for key, p := range f.byName {
		for i := range p.rows {
			value := math.NaN()
			if twin := companion.byName[key]; twin != nil {
				if at, found := (&track{rows: twin.rows}).search(p.rows[i].day); found {
					value = twin.rows[at].values[0]
				}
			}
			p.rows[i].values = append(p.rows[i].values, value)
		}
	}
}
