package ages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/apportion"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/mobility"
)

var (
	ageHeaders = []string{"age", "ages", "age group", "age band", "age class", "agegrp", "group name", "lower age limit", "età", "eta1",
		"fascia anagrafica", "classe età", "band", "group"}
	peopleHeaders = []string{"population", "people", "residents", "totale", "total", "totale popolazione", "popolazione", "pop", "count", "value", "obs_value", "n"}
)

// Residents is a table of the people of each age.
type Residents struct {
	Groups
	path  string
	areas *areas
	// people has a row for each area, and lines has the first line of each.
	people [][]float64
	lines  []int
}

// ReadResidents reads a table with a column for each band, or with a row for each age, and perhaps for each place.
// Without a network it adds up all places.
func ReadResidents(source Source, network *mobility.Network) (*Residents, error) {
	r, err := source.open(slices.Concat(ageHeaders, placeHeaders)...)
	if err != nil {
		return nil, err
	}
	defer r.close()
	layout, err := r.findResidents(network)
	if err != nil {
		return nil, err
	}
	t := &Residents{path: source.Path, areas: layout.areas}
	t.people = make([][]float64, len(t.areas.places))
	t.lines = make([]int, len(t.areas.places))
	repeats := false
	for r.next() {
		area, err := t.areas.of(r)
		if err != nil {
			return nil, err
		}
		if area < 0 {
			continue
		}
		t.lines[area] = cmp.Or(t.lines[area], r.Line())
		err = layout.readRow(r, func(label int, people float64) {
			for len(t.people[area]) <= label {
				t.people[area] = append(t.people[area], 0)
			}
			repeats = repeats || t.people[area][label] > 0
			t.people[area][label] += people
		})
		if err != nil {
			return nil, err
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	if err := t.areas.checkSomeKnown(source, t.Total() > 0); err != nil {
		return nil, err
	}
	if t.Total() == 0 {
		return nil, fault.At(t.path, 0, "the table has nobody in it", "check the file")
	}
	if repeats {
		if err := r.checkStrata("age", t.areas); err != nil {
			return nil, err
		}
	}
	return t, t.sortAges(source, layout.labels.labels)
}

// residentsLayout tells where a table has its ages and its people.
type residentsLayout struct {
	areas *areas
	// age is the column of the ages, or -1 if each column of people is a band.
	age    int
	people []int
	labels labelSet
}

func (r *rows) findResidents(network *mobility.Network) (l *residentsLayout, err error) {
	l = &residentsLayout{}
	if l.age, err = r.column("age", ageHeaders...); err != nil {
		return nil, err
	}
	if l.areas, err = r.findAreas(network); err != nil {
		return nil, err
	}
	if l.age < 0 && len(r.Header) == 2 && l.areas.column < 0 && !slices.ContainsFunc(r.Sample(0), func(cell string) bool { return !isBand(cell) }) &&
		(r.Headless || !isBand(r.Header[1])) {
		l.age = 0
		r.used[0] = true
	}
	if l.age < 0 {
		return l, l.findBandColumns(r)
	}
	if l.people, err = r.columns("people", peopleHeaders...); l.people == nil && err == nil {
		l.people = r.onlyNumbers()
		if l.people == nil {
			err = r.lacks("people")
		}
	}
	return l, err
}

// findBandColumns takes the columns whose headers are bands. If none is, the groups have names, and it takes every
// column of numbers.
func (l *residentsLayout) findBandColumns(r *rows) error {
	hasBands := slices.ContainsFunc(r.Header, isBand)
	for column, header := range r.Header {
		isGroup := isBand(header) || !hasBands && r.HoldsNumbers(column) && !isTotal(header) && r.Column("population") != column
		if isGroup && !r.used[column] {
			if l.labels.add(header) < len(l.people) {
				return r.headerFault(fmt.Sprintf("two columns are called %q", header), "keep one")
			}
			r.used[column] = true
			l.people = append(l.people, column)
		}
	}
	if l.people == nil || r.Headless || !hasBands && r.Has("lat", "latitude") {
		return r.headerFault("the table has no ages ("+r.Describe()+")",
			"give it a column for each band, such as 0-4, or name its column of ages with `columns` {age: HEADER}", columnsOption)
	}
	return nil
}

func (l *residentsLayout) readRow(r *rows, add func(label int, people float64)) error {
	if l.age < 0 {
		for label, column := range l.people {
			people, err := r.sum(column)
			if err != nil {
				return err
			}
			add(label, people)
		}
		return nil
	}
	label := r.Text(l.age)
	if _, known := l.labels.index[label]; !known {
		switch {
		case isTotal(label):
			return nil
		case len(l.labels.labels) == Open:
			return r.Fault(l.age, fmt.Sprintf("the table has more than %d ages", Open), "name the column of ages with `columns` {age: HEADER}", columnsOption)
		case len(l.labels.labels) > 0 && isBand(l.labels.labels[0]) && !isBand(label) && r.source.Bands.Labels == nil:
			return fault.Locate(notABand(label), fault.Position{File: r.Path, Line: r.Line()})
		}
	}
	people, err := r.sum(l.people...)
	add(l.labels.add(label), people)
	return err
}

// population returns the residents of some places, or of all for nil.
func population(network *mobility.Network, places []int) (people float64) {
	if places == nil {
		places = upTo(len(network.Places()))
	}
	for _, place := range places {
		people += network.Places()[place].Population
	}
	return people
}

// sortAges reads the labels, and puts every row in their order.
func (t *Residents) sortAges(source Source, labels []string) error {
	groups, groupOf, err := source.groups(labels)
	if err != nil {
		return err
	}
	if source.Bands.Labels == nil && areRowNumbers(labels) && len(labels) < fewestSingleYears {
		if len(labels) != len(mistryBands.Labels) {
			return fault.At(t.path, 0, fmt.Sprintf("the ages %v look like the numbers of rows", groups),
				"give the age at which each begins, as `bands` [0, 20, 65]", bandsOption)
		}
		groups = mistryBands
		source.warn(fmt.Sprintf("the ages are numbered, and were taken for the bands of Mistry et al.: %v", groups), "`bands` gives others", bandsOption)
	}
	if first := groups.Bands[0]; first.From > 0 {
		source.warn(fmt.Sprintf("the table has nobody aged %v", Band{0, first.From}), "")
	}
	t.Groups = groups
	for area, row := range t.people {
		t.people[area] = make([]float64, len(labels))
		for label, people := range row {
			t.people[area][groupOf[label]] = people
		}
	}
	return nil
}

// Total returns all the people of the table.
func (t *Residents) Total() (people float64) {
	for _, row := range t.people {
		people += floats.Sum(row)
	}
	return people
}

// ByPlace returns the whole people of each age in each place of a network. A row that is about several places gives
// each its shares. A row about one place must add up to its population, unless it holds shares.
//
// With scale, every row gives only shares, and the few places that have none get those of the whole table.
func (t *Residents) ByPlace(network *mobility.Network, scale bool) (residents [][]int64, warnings []fault.Warning, err error) {
	residents = make([][]int64, len(network.Places()))
	whole := make([]float64, len(t.Labels))
	for _, row := range t.people {
		floats.Add(whole, row)
	}
	var empty, misfits []int
	for area, places := range t.areas.places {
		if places == nil {
			places = upTo(len(residents))
		}
		row := t.people[area]
		total := floats.Sum(row)
		people := population(network, places)
		areShares := math.Abs(total-1) < 0.005 || math.Abs(total-100) < 0.5 && t.areas.byKey == nil
		if total == 0 && people > 0 {
			empty = append(empty, area)
			row = whole
		} else if len(places) == 1 && math.Abs(total-people) > 0.5 && !areShares && !scale {
			misfits = append(misfits, area)
		}
		for _, place := range places {
			residents[place] = Apportion(row, int64(network.Places()[place].Population), place)
		}
	}
	const scaleRemedy = "use tables of the same year, or take only the shares from this one with ages: {scale: true}"
	if empty != nil {
		cause := "the table has no ages for " + t.areas.labels[empty[0]] + andOthers(empty)
		switch {
		case 2*len(empty) > len(t.people):
			return nil, nil, fault.At(t.path, 0, cause, "use the ids of the nodes table, or a table without places, whose shares then hold everywhere")
		case !scale:
			return nil, nil, fault.At(t.path, 0, cause, scaleRemedy)
		}
		warnings = append(warnings, fault.Warn(t.path, 0, cause+", so the shares of the whole table hold there", ""))
	}
	if misfits != nil {
		area := misfits[0]
		return nil, nil, fault.At(t.path, t.lines[area], fmt.Sprintf("the ages of %s add up to %s people, but %s live there%s", t.areas.labels[area],
			text.Count(floats.Sum(t.people[area])), text.Count(population(network, t.areas.places[area])), andOthers(misfits)), scaleRemedy)
	}
	return residents, warnings, nil
}

// andOthers ends a message about the first of some areas.
func andOthers(areas []int) string {
	if len(areas) == 1 {
		return ""
	}
	return fmt.Sprintf(" (likewise %s)", text.Plural(len(areas)-1, "other place"))
}

// Apportion shares whole people, or doses, in proportion to some weights. Whole weights that add up to them stay as they are.
// Consecutive turns round different shares up.
func Apportion(weights []float64, population int64, turn int) []int64 {
	people := make([]int64, len(weights))
	var sum int64
	for i, weight := range weights {
		people[i] = int64(weight)
		sum += people[i]
	}
	if sum == population && float64(sum) == floats.Sum(weights) {
		return people
	}
	if population == 0 {
		return make([]int64, len(weights))
	}
	return apportion.Weighted(slices.Repeat([]int64{population}, len(weights)), weights, population, turn)
}
