package odmatrix

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/components"
	"github.com/pendolo/pendolo/internal/text"
)

// finalPlaces returns the places inside the area, sorted by ID, after merging those that a zone joins
// and those that share a value of the column by. It also returns the new index of each old place.
func (j *joiner) finalPlaces(by string) (places []Place, index []int32, err error) {
	sets := j.joinedSets()
	if by != "" {
		if sets, err = j.regroup(sets, by); err != nil {
			return nil, nil, err
		}
	}
	slices.SortFunc(sets, func(a, b placeSet) int { return cmp.Compare(a.id, b.id) })
	index = make([]int32, len(j.places))
	for i, set := range sets {
		for _, member := range set.members {
			index[member] = int32(i)
		}
		places = append(places, j.merge(set))
	}
	return places, index, nil
}

// placeSet is some places that become one.
type placeSet struct {
	id, name string
	members  []int
}

// joinedSets returns the places that zones tie together, and each other place alone. A set counts as
// inside the area if any of it is.
func (j *joiner) joinedSets() []placeSet {
	joined := components.Of(len(j.places), func(yield func(int, int) bool) {
		for _, z := range j.zones {
			for _, place := range z.places {
				if !yield(place, z.places[0]) {
					return
				}
			}
		}
	})
	var sets []placeSet
	for _, set := range joined {
		if !slices.ContainsFunc(set, func(i int) bool { return j.inside[i] }) {
			continue
		}
		ids := make([]string, len(set))
		names := make([]string, len(set))
		for k, i := range set {
			ids[k] = j.places[i].ID
			names[k] = j.places[i].Name
		}
		sets = append(sets, placeSet{strings.Join(ids, "+"), strings.Join(names, " + "), set})
	}
	return sets
}

// regroup joins the sets that have the same value in a column.
func (j *joiner) regroup(sets []placeSet, by string) ([]placeSet, error) {
	column, err := checkColumn(j.places, by)
	if err != nil {
		return nil, err
	}
	members := map[string][]int{}
	for _, set := range sets {
		value := j.places[set.members[0]].cell(column)
		if value == "" {
			return nil, fault.New(fmt.Sprintf("%s has no %s", text.Label(set.id, set.name), column), "fill it in, or leave the place out")
		}
		if slices.ContainsFunc(set.members, func(i int) bool { return j.places[i].cell(column) != value }) {
			return nil, fault.New(fmt.Sprintf("the zone %s lies in more than one %s", set.name, column), "give it one place in the alias table")
		}
		members[value] = append(members[value], set.members...)
	}
	sets = nil
	for value, group := range members {
		slices.Sort(group)
		sets = append(sets, placeSet{value, value, group})
	}
	return sets, nil
}

// merge sums the people of a set, keeps the cells on which its places agree, and puts it at their centre
// of population.
func (j *joiner) merge(set placeSet) Place {
	first := j.places[set.members[0]]
	first.ID = set.id
	first.Name = set.name
	if len(set.members) == 1 {
		return first
	}
	merged := Place{ID: set.id, Name: set.name, Columns: maps.Clone(first.Columns)}
	weights := 0.0
	for _, i := range set.members {
		place := &j.places[i]
		merged.Population += place.Population
		maps.DeleteFunc(merged.Columns, func(column, value string) bool { return place.Columns[column] != value })
		for compartment, count := range place.Initial {
			if merged.Initial == nil {
				merged.Initial = map[string]float64{}
			}
			merged.Initial[compartment] += count
		}
		if place.Located {
			weight := 1e-9 // of a place whose population is 0 or unknown
			if place.Population > 0 {
				weight = place.Population
			}
			weights += weight
			merged.Lat += weight * place.Lat
			merged.Lon += weight * place.Lon
		}
	}
	merged.Located = weights > 0
	if merged.Located {
		merged.Lat /= weights
		merged.Lon /= weights
	}
	return merged
}
