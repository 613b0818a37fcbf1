package ages

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/mobility"
)

// placeHeaders are the usual headers of a column of places. Codes come before names, which may repeat.
var placeHeaders = []string{"id", "place", "node", "code", "codice comune", "pro_com", "pro_com_t", "itter107", "geoid", "fips", "geo", "name", "comune"}

// areas finds the places of a network that the rows of a table are about: one place, or a group such as a province.
type areas struct {
	// column is -1 if the table names no places.
	column int
	// places has those of each area, and labels its name in messages.
	places [][]int
	labels []string
	// byKey is nil if every row is about the whole network, which is then area 0.
	byKey map[string]int
	// isSummed tells that the whole network is made of several places of the table.
	isSummed bool
	// unknown has the cells that name no area.
	unknown labelSet
}

// ambiguous stands for a name that several places have.
const ambiguous = -2

// findAreas looks for a column of places, or else for one that the nodes table has too. The network may be nil.
func (r *rows) findAreas(network *mobility.Network) (*areas, error) {
	a := &areas{column: -1, places: [][]int{nil}, labels: []string{"the population"}}
	usual := placeHeaders
	if network != nil {
		usual = slices.Concat(usual, network.Columns())
	}
	column, err := r.column("place", usual...)
	a.column = column
	if column < 0 {
		return a, err
	}
	cells := r.Sample(column)
	a.isSummed = len(slices.Compact(slices.Clone(cells))) > 1
	if network == nil {
		return a, nil
	}
	// The cells decide what they are: ids or names, or the values of a column such as province.
	best := areasOfPlaces(network)
	for _, name := range network.Columns() {
		grouped := areasOfColumn(network, name)
		more := grouped.matches(cells) - best.matches(cells)
		if more > 0 || more == 0 && text.Fold(name) == text.Fold(r.Header[column]) {
			best = grouped
		}
	}
	// One place takes in all the rows, and a column such as area may just name the whole network.
	namesWhole := len(network.Places()) == 1 || !slices.Contains(placeHeaders, text.Fold(r.Header[column])) && !a.isSummed
	if namesWhole && r.source.Columns["place"] == nil && best.matches(cells) == 0 {
		return a, nil
	}
	best.column = column
	return best, nil
}

func areasOfPlaces(network *mobility.Network) *areas {
	a := &areas{byKey: map[string]int{}}
	for i, place := range network.Places() {
		a.places = append(a.places, []int{i})
		a.labels = append(a.labels, text.Label(place.ID, place.Name))
		if _, taken := a.byKey[text.Key(place.Name)]; taken {
			a.byKey[text.Key(place.Name)] = ambiguous
		} else if place.Name != "" {
			a.byKey[text.Key(place.Name)] = i
		}
	}
	for i, place := range network.Places() {
		a.byKey[text.Key(place.ID)] = i
	}
	// Ids such as 1 and 01 have the same key, so an id as it is spelt comes first.
	for i, place := range network.Places() {
		a.byKey[place.ID] = i
	}
	return a
}

func areasOfColumn(network *mobility.Network, column string) *areas {
	labels, groupOf, _ := network.Groups(column) // the network has the column
	a := &areas{places: make([][]int, len(labels)), labels: labels, byKey: map[string]int{}}
	for place, group := range groupOf {
		a.places[group] = append(a.places[group], place)
		a.byKey[text.Key(labels[group])] = group
	}
	return a
}

func (a *areas) lookUp(cell string) (area int, found bool) {
	area, found = a.byKey[cell]
	if !found {
		area, found = a.byKey[text.Key(cell)]
	}
	return area, found
}

func (a *areas) matches(cells []string) (count int) {
	for _, cell := range cells {
		if _, found := a.lookUp(cell); found {
			count++
		}
	}
	return count
}

// of returns the area of the current row, or -1 if it is a total or is not in the network.
func (a *areas) of(r *rows) (int, error) {
	cell := r.Text(a.column)
	area, found := a.lookUp(cell)
	switch {
	case !found && table.IsTotal(cell):
		return -1, nil
	case a.byKey == nil:
		return 0, nil
	case !found:
		a.unknown.add(cell)
		return -1, nil
	case area == ambiguous:
		return -1, r.Fault(a.column, fmt.Sprintf("several places are called %.40q", cell), "name places by their ids")
	}
	return area, nil
}

// checkSomeKnown warns of the table's places that the network lacks, and refuses a table that has no others.
func (a *areas) checkSomeKnown(source Source, someKnown bool) error {
	unknown := a.unknown.labels
	switch {
	case unknown == nil:
	case !someKnown:
		return fault.At(source.Path, 0, fmt.Sprintf("the network has none of the table's places, such as %.40q", unknown[0]), "use the ids of the nodes table")
	default:
		source.warn(fmt.Sprintf("left out the rows of %s that the network lacks, such as %.40q", text.Plural(len(unknown), "place"), unknown[0]), "")
	}
	return nil
}
