package series

import (
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/text"
)

const protezioneCivile = "Dipartimento della Protezione Civile, CC BY 4.0"

var (
	// placeNames go from the smallest kind of place to the largest.
	placeNames = [][]string{
		{"place", "location", "area", "area_name", "name", "luogo", "location_name"},
		{"commune", "comune", "municipality", "county", "Admin2", "district"},
		{"denominazione_provincia", "province", "provincia", "Province/State"},
		{"denominazione_regione", "region", "regione", "state"},
		{"country", "Country/Region", "countriesAndTerritories"},
	}
	codeNames = []string{"id", "code", "codice_provincia", "sigla_provincia"}
	// calendarNames are fields that repeat a part of the date.
	calendarNames = []string{"day", "week", "month", "year", "weekday"}
)

// layout says what each field of a grid holds.
type layout struct {
	// names go from the place to the largest one that holds it. codes are other names of the place.
	names, codes []*field
	// splitByCode tells that places share a name, and differ in their first code.
	splitByCode bool
	// country holds all the places, if the publisher has only one.
	country string
	// rowID numbers the rows.
	rowID *field
	// vintage has the date on which each row was published.
	vintage *field
	// strata split the people of a place, as by age or sex.
	strata []*field
	// free are the fields that have no meaning yet. In the end, the numbers among them are the counts.
	free []*field
}

// take removes fields from the free ones.
func (l *layout) take(fields ...*field) {
	l.free = slices.DeleteFunc(l.free, func(f *field) bool { return slices.Contains(fields, f) })
}

// isCode reports whether a field is an identifier by its name, or by zeros in front of its numbers.
func (f *field) isCode() bool {
	words := strings.FieldsFunc(strings.ToLower(f.name), func(r rune) bool { return strings.ContainsRune("_ -.", r) })
	for _, word := range words {
		if slices.Contains([]string{"id", "uid", "objectid", "code", "codice", "fips", "zip", "postcode"}, word) {
			return true
		}
	}
	return strings.HasSuffix(f.name, "Id") || strings.HasSuffix(f.name, "ID") && !f.mentions("covid") || slices.ContainsFunc(f.values, func(v value) bool {
		short, digits := text.Code(v.text)
		return digits && short != v.text
	})
}

// countsUp reports whether the rows are numbered in order from 0 or 1. A few numbers may be gone.
func (f *field) countsUp() bool {
	for record := 1; record < len(f.cells); record++ {
		if !(f.at(record).number >= f.at(record-1).number+1) {
			return false
		}
	}
	const leastRows = 4
	rows := len(f.cells)
	return rows >= leastRows && f.at(0).number <= 1 && f.at(rows-1).number <= 1.25*float64(rows)
}

// findRowID looks for a field that is different on nearly every row, and so names no place and counts no people.
func (l *layout) findRowID(byDate partition) {
	if byDate.count < 2 {
		return
	}
	for at, f := range l.free {
		// In a real line list, a few ids are there twice.
		if 100*len(f.values) < 99*len(f.cells) || f.holdsCases() {
			continue
		}
		if f.name == "" || f.is("name", "caseid", "caseno", "patient", "patientid") || f.isCode() || at == 0 && byDate.repeats() > 0 && f.countsUp() {
			l.rowID = f
			l.take(f)
			return
		}
	}
}

// findPlaces finds the fields that name the places. The user's choice may be nil.
func (f *File) findPlaces(chosen *field, byDate partition) {
	g := f.grid
	l := &f.layout
	for _, synonyms := range placeNames {
		if name := g.named(synonyms...); slices.Contains(l.free, name) {
			l.names = append(l.names, name)
		}
	}
	if chosen != nil {
		l.choose(chosen, g)
	}
	l.take(l.names...)
	for _, name := range codeNames {
		if code := g.named(name); slices.Contains(l.free, code) && (chosen == nil || g.whole().by(chosen).determines(code)) {
			l.codes = append(l.codes, code)
		}
	}
	l.take(l.codes...)
	if g.named("stato") != nil && g.named("totale_casi") != nil {
		f.publisher = protezioneCivile
		l.country = "Italy"
		if region := g.named("codice_regione"); l.codes == nil && region != nil {
			l.codes = []*field{region}
		}
		return
	}
	if l.names == nil && l.codes != nil {
		l.names = []*field{l.codes[0]}
	}
	if l.names == nil {
		return
	}
	l.findRelatives(g.whole().by(l.names...))
	if l.codes != nil {
		l.splitByCode = !byDate.by(l.names...).determines(l.codes[0])
	}
}

// choose makes a field the place, and keeps as its larger places those that hold it.
func (l *layout) choose(chosen *field, g *grid) {
	if at := slices.Index(l.names, chosen); at >= 0 {
		l.names = l.names[at:]
		return
	}
	byPlace := g.whole().by(chosen)
	larger := slices.DeleteFunc(l.names, func(f *field) bool { return len(f.values) == byPlace.count || !byPlace.determines(f) })
	l.names = append([]*field{chosen}, larger...)
}

// findRelatives adds the fields that go with the place, whatever they are called: one with a value for each place
// is another name, and one that groups the places is a larger place.
func (l *layout) findRelatives(byPlace partition) {
	for _, f := range slices.Clone(l.free) {
		isLabel := f.isText() && !f.holdsDates() && !f.isDemographic() && !f.is(coordinates...)
		if !isLabel && !f.isCode() || f.holdsCases() || !byPlace.determines(f) {
			continue
		}
		largest := l.names[len(l.names)-1]
		switch {
		case len(f.values) == byPlace.count && (byPlace.count > 1 || f.isCode() || f.mentions("name")):
			l.codes = append(l.codes, f)
			if isLabel && l.names[0].mostly(func(v value) bool { return !math.IsNaN(v.number) }) {
				// Results and messages show the name rather than the number.
				l.codes[len(l.codes)-1] = l.names[0]
				l.names[0] = f
			}
		case isLabel && len(f.values) > 1 && len(f.values) < len(largest.values) && (partition{largest.cells, len(largest.values)}).determines(f):
			l.names = append(l.names, f)
		default:
			continue
		}
		l.take(f)
	}
}

// placeFields are those that tell the places apart.
func (l *layout) placeFields() []*field {
	if l.splitByCode {
		return append(slices.Clone(l.names), l.codes[0])
	}
	return l.names
}

// holdsCases goes by the field's name.
func (f *field) holdsCases() bool { return slices.Contains(caseKeys, f.key) }

// counts returns the free fields that may count people. Empty ones are among them, since they may be observed.
func (l *layout) counts() (counts []*field) {
	for _, f := range l.free {
		isLabel := f.isText() || f.name == "" || f.isDemographic() || f.is(calendarNames...) || f.is(coordinates...) || f.holdsDates()
		if f.holdsCases() || !isLabel {
			counts = append(counts, f)
		}
	}
	return counts
}
