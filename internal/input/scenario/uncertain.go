package scenario

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/metapop"
)

// Uncertain is one value of a scenario that is drawn or estimated.
type Uncertain struct {
	// Name is that of its column in a table. Group is the group of places, where its entry has a value for each.
	Name, Group string

	role role
	// setting names the parameter or compartment, and says when and where the value holds.
	setting metapop.Setting
	// room has, for each place of an initial count, the people who can start in its compartment.
	room []float64
	// moved are the indices of introductions, and first is the earliest of their days.
	moved []int
	first int
}

// role tells what an uncertain value sets.
type role int

const (
	// setsParameter is a parameter, for a period and in some places.
	setsParameter role = iota
	// setsBackground is one of a parameter's many values by time or group. The scenario's own for a period or for some
	// places still hold.
	setsBackground
	// setsNothing is a value whose period a shift has left no day.
	setsNothing
	setsCount
	setsVariable
	setsDay
)

// IsDay tells the day of an introduction from other values.
func (u Uncertain) IsDay() bool { return u.role == setsDay }

// IsInitial tells the value of a compartment or variable on day 0 from other values.
func (u Uncertain) IsInitial() bool { return u.role == setsCount || u.role == setsVariable }

// From returns the first day on which the value holds.
func (u Uncertain) From() int { return u.setting.From }

// Ages returns those for whom the value holds.
func (u Uncertain) Ages() metapop.AgeSet { return u.setting.Ages }

// isUnlimited reports whether a setting holds always and everywhere.
func isUnlimited(setting metapop.Setting) bool {
	return setting.Period == metapop.Period{} && setting.Places == nil && setting.Ages.All()
}

func sameTarget(a, b metapop.Setting) bool {
	return a.Name == b.Name && a.Period == b.Period && slices.Equal(a.Places, b.Places) && a.Ages == b.Ages
}

// repeats reports whether two uncertain values set the same thing. Initial counts add up, and so never do.
func (u Uncertain) repeats(other Uncertain) bool {
	return u.role != setsCount && u.role != setsNothing && sameTarget(u.setting, other.setting) ||
		slices.ContainsFunc(u.moved, func(i int) bool { return slices.Contains(other.moved, i) })
}

// Assign returns a copy of a scenario with a value for each uncertain one.
func Assign(base *metapop.Scenario, uncertain []Uncertain, values []float64) *metapop.Scenario {
	s := *base
	s.Parameters = assignParameters(base.Parameters, uncertain, values)
	s.Initial = assignInitial(base, uncertain, values)
	s.Introductions = slices.Clone(s.Introductions)
	for i, u := range uncertain {
		for _, at := range u.moved {
			s.Introductions[at].Day += int(values[i]) - u.first
		}
	}
	return &s
}

// assignParameters orders the settings so that the more particular come later, and so hold: first those for everywhere
// and always, then the background, then the others. A value takes the place of the scenario's own for the same days
// and places.
func assignParameters(own []metapop.Setting, uncertain []Uncertain, values []float64) []metapop.Setting {
	settings := slices.Clone(own)
	var background []metapop.Setting
	for i, u := range uncertain {
		u.setting.Value = values[i]
		switch u.role {
		case setsBackground:
			background = append(background, u.setting)
		case setsParameter:
			if at := slices.IndexFunc(own, func(old metapop.Setting) bool { return sameTarget(old, u.setting) }); at >= 0 {
				settings[at] = u.setting
			} else {
				settings = append(settings, u.setting)
			}
		}
	}
	unlimited := slices.DeleteFunc(slices.Clone(settings), func(s metapop.Setting) bool { return !isUnlimited(s) })
	return slices.Concat(unlimited, background, slices.DeleteFunc(settings, isUnlimited))
}

// assignInitial replaces the scenario's own values in the places of the uncertain ones. A count is shared among its
// places in proportion to their people, and counts in one place add up, as far as it has room.
func assignInitial(base *metapop.Scenario, uncertain []Uncertain, values []float64) []metapop.Initial {
	type cell struct {
		place int
		name  string
		ages  metapop.AgeSet
	}
	var drawn []metapop.Initial
	indexOf := map[cell]int{}
	taken := map[cell]float64{}
	for i, u := range uncertain {
		if !u.IsInitial() {
			continue
		}
		people := floats.Sum(u.room)
		for k, place := range u.setting.Places {
			at := cell{place, u.setting.Name, u.setting.Ages}
			if _, known := indexOf[at]; !known {
				indexOf[at] = len(drawn)
				drawn = append(drawn, metapop.Initial{Place: place, Compartment: at.name, Ages: at.ages})
			}
			if u.role == setsVariable {
				drawn[indexOf[at]].Count = values[i]
			} else if people > 0 {
				source := cell{place: place, ages: at.ages}
				count := max(min(values[i]*(u.room[k]/people), u.room[k]-taken[source]), 0)
				drawn[indexOf[at]].Count += count
				taken[source] += count
			}
		}
	}
	if drawn == nil {
		return base.Initial
	}
	drawnAges := map[cell][]metapop.AgeSet{}
	for _, in := range drawn {
		at := cell{place: in.Place, name: in.Compartment}
		drawnAges[at] = append(drawnAges[at], in.Ages)
	}
	var kept []metapop.Initial
	for _, in := range base.Initial {
		if rest, remains := withoutAges(base.Ages, in, drawnAges[cell{place: in.Place, name: in.Compartment}]); remains {
			kept = append(kept, rest)
		}
	}
	return append(kept, drawn...)
}

// withoutAges returns the part of an initial count that is of none of some ages, and whether there is one.
func withoutAges(table *metapop.Ages, in metapop.Initial, excluded []metapop.AgeSet) (metapop.Initial, bool) {
	if excluded == nil {
		return in, true
	}
	rest := slices.DeleteFunc(slices.Collect(in.Ages.Among(table.Count())), func(age int) bool {
		return slices.ContainsFunc(excluded, func(set metapop.AgeSet) bool { return set.Has(age) })
	})
	if len(rest) == 0 {
		return in, false
	}
	kept := metapop.SelectAges(rest...)
	in.Count *= shareAlsoAged(table, in.Place, in.Ages, kept)
	in.Ages = kept
	return in, true
}
