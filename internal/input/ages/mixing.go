package ages

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// Merged returns the contacts between some groups, each of which must be made of whole bands of the matrix. The census
// is the table of ages in its own bands. With N_a its people in band a,
//
//	C_AB = Σ_{a in A} N_a / N_A Σ_{b in B} C_ab
func (m Matrix) Merged(source Source, census Pyramid, groups Groups) ([][]float64, error) {
	if m.Labels == nil {
		var err error
		if m.Groups, err = guessBands(source, len(m.Contacts), census.Groups, groups); err != nil {
			return nil, err
		}
	}
	groupOf, _ := m.Into(groups)
	if groupOf == nil || len(slices.Compact(slices.Sorted(slices.Values(groupOf)))) < len(groups.Labels) {
		remedy := "give both the same groups"
		if !m.Named && !groups.Named && m.Bands[0].From == census.Bands[0].From {
			remedy = "merge the scenario's with ages: {groups: " + sharedLimits(m.Groups, census.Groups) + "}"
		}
		return nil, fault.At(source.Path, 0, fmt.Sprintf("the bands of the matrix (%v) do not make up the age groups (%v)", m.Groups, groups), remedy)
	}
	merged := square(len(groups.Labels))
	people := make([]float64, len(m.Bands))
	for a, row := range m.Contacts {
		group := groups.Bands[groupOf[a]]
		share := 1.0
		people[a] = census.In(group)
		if !groups.Named {
			share = census.Split(group, m.Bands)[a]
			people[a] = census.In(m.Bands[a])
		}
		for b, contacts := range row {
			merged[groupOf[a]][groupOf[b]] += share * contacts
		}
	}
	if nested, _ := census.Into(m.Groups); nested == nil && len(m.Bands) > len(groups.Bands) {
		source.warn("the matrix has finer bands than the table of ages, so the people in them were estimated to merge them", "")
	}
	warnIfTransposed(source, m.Contacts, people)
	return merged, nil
}

// guessBands gives a matrix without labels the bands of the table, or of its groups. Failing those, it takes a
// publisher's bands of that number, if the table's fit into them.
func guessBands(source Source, size int, table, groups Groups) (Groups, error) {
	switch size {
	case len(table.Labels):
		return table, nil
	case len(groups.Labels):
		return groups, nil
	}
	remedy := "give the age at which each of its bands begins, as `bands` [0, 20, 65]"
	for _, name := range slices.Sorted(maps.Keys(Published)) {
		bands := Published[name]
		if len(bands.Labels) != size {
			continue
		}
		if nested, _ := table.Into(bands); nested != nil {
			source.warn(fmt.Sprintf("the matrix has no labels, and was taken to have the bands %v", bands), "`bands` "+name+" confirms it", bandsOption)
			return bands, nil
		}
		remedy = fmt.Sprintf("if its bands are %v, add `bands` %s; else list the ages at which they begin", bands, name)
	}
	return Groups{}, fault.At(source.Path, 0,
		fmt.Sprintf("the matrix has %d bands without labels, and the table of ages has %d", size, len(table.Labels)), remedy, bandsOption)
}

// Imbalance returns how far contacts are from being reciprocal in a population: from 0, if every contact that one age
// reports is reported by the other too, to 1. With T_ab = N_a C_ab it is Σ |T_ab - T_ba| / Σ (T_ab + T_ba).
func Imbalance(contacts [][]float64, people []float64) float64 {
	var difference, total float64
	for a, row := range contacts {
		for b := range row {
			there := people[a] * contacts[a][b]
			back := people[b] * contacts[b][a]
			difference += math.Abs(there - back)
			total += there + back
		}
	}
	if total == 0 {
		return 0
	}
	return difference / total
}

// Reciprocal returns the contacts (N_a C_ab + N_b C_ba) / (2 N_a), whose imbalance is 0. An empty group keeps its row.
func Reciprocal(contacts [][]float64, people []float64) [][]float64 {
	balanced := square(len(contacts))
	for a, row := range contacts {
		copy(balanced[a], row)
		for b := range row {
			if people[a] > 0 {
				balanced[a][b] = (people[a]*contacts[a][b] + people[b]*contacts[b][a]) / (2 * people[a])
			}
		}
	}
	return balanced
}

// Transposed returns a matrix with its rows as columns.
func Transposed(contacts [][]float64) [][]float64 {
	turned := square(len(contacts))
	for a, row := range contacts {
		for b := range row {
			turned[b][a] = contacts[a][b]
		}
	}
	return turned
}

// warnIfTransposed warns of a matrix whose transpose is far nearer to being reciprocal. Nothing else would show the
// slip, since both have the same R0.
func warnIfTransposed(source Source, contacts [][]float64, people []float64) {
	const noticeable, farBetter = 0.02, 0.5
	given := Imbalance(contacts, people)
	turned := Imbalance(Transposed(contacts), people)
	if given > noticeable && turned < farBetter*given {
		source.warn(fmt.Sprintf("the matrix looks transposed: its imbalance in this population is %s, and that of its transpose %.1f%%", text.Percent(given), 100*turned),
			"a row must be the age of those who report the contacts; `transpose` turns the file's", fault.Option("transpose"))
	}
}
