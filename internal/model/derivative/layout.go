package derivative

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/model/presence"
)

// builder writes out a model for every group of people.
type builder struct {
	Spec
	model  *compile.System
	inputs inputs
	err    error

	places    []int
	commuting bool
	groups    []group
	// homes is the place of each group by night.
	homes []int
	// counted are the compartments whose entries an output uses.
	counted []int
	// own is, by place, its first state: its variables come first, then its counts of entries.
	own    map[int]int
	states int
}

func (b *builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func entriesInto(compartment string) string { return measure.EntriesInto(compartment).String() }

// layOut numbers the states: place by place, the compartments of each group, the variables, and the counts of entries.
// The restrictions of the given segments split the groups into bands.
func (b *builder) layOut(segments []segment) {
	b.groups = nil
	b.counted = nil
	b.states = 0
	b.places = b.Alone
	if b.places == nil {
		for p := range b.Network.Places() {
			b.places = append(b.places, p)
		}
	}
	compartments := b.model.Model.Compartments
	b.commuting = b.Alone == nil && b.Scenario.Migration == nil && len(b.Network.Links()) > 0 && len(compartments) > 0
	for c, name := range compartments {
		if slices.ContainsFunc(b.Outputs, func(o Output) bool { return slices.Contains(o.Expression.Names(), entriesInto(name)) }) {
			b.counted = append(b.counted, c)
		}
	}
	b.own = map[int]int{}
	census := presence.WithoutCommuting(b.Network)
	if b.commuting {
		census = presence.New(b.Network)
	}
	for _, p := range b.places {
		for g := range census.GroupsOf(p) {
			edges := bandEdges(g, segments)
			for i, high := range edges[1:] {
				b.groups = append(b.groups, group{Group: g, low: edges[i], high: high, first: b.states})
				b.states += len(compartments)
			}
		}
		b.own[p] = b.states
		b.states += len(b.model.Variables) + len(b.counted)
	}
	b.homes = b.atHome()
}

// within returns those of some places (nil means all) that are simulated.
func (b *builder) within(places []int) []int {
	if places == nil {
		return b.places
	}
	return slices.DeleteFunc(slices.Clone(places), func(p int) bool { return !slices.Contains(b.places, p) })
}

// stayers returns the group of those who spend the day at home in a place.
func (b *builder) stayers(place int) group {
	return b.groups[slices.IndexFunc(b.groups, func(g group) bool { return g.Home == place })]
}

func (b *builder) entryState(place, counted int) int {
	return b.own[place] + len(b.model.Variables) + counted
}

func (b *builder) entryStates() (states []int) {
	for _, p := range b.places {
		for i := range b.counted {
			states = append(states, b.entryState(p, i))
		}
	}
	return states
}

// statesOf returns the states that sum to a compartment, a variable or N among those who are in some
// places, given the site of each group. It reports false for any other name.
func (b *builder) statesOf(name string, places, sites []int) (states []int, ok bool) {
	if v := slices.Index(b.model.Variables, name); v >= 0 {
		for _, p := range places {
			states = append(states, b.own[p]+v)
		}
		return states, true
	}
	for c, compartment := range b.model.Model.Compartments {
		if name != compartment && name != "N" {
			continue
		}
		ok = true
		for i, g := range b.groups {
			if slices.Contains(places, sites[i]) {
				states = append(states, g.first+c)
			}
		}
	}
	return states, ok || name == "N"
}

// jump is an introduction: it moves people from the states of the first compartment, those of a place's
// stayers first, to the states that lie offset further on.
type jump struct {
	day, offset int
	count       float64
	from        []int
}

func (b *builder) jumps() (jumps []jump) {
	for _, in := range b.Scenario.Introductions {
		if slices.Contains(b.places, in.Place) {
			compartments := b.model.Model.Compartments
			from, _ := b.statesOf(compartments[0], []int{in.Place}, b.homes)
			jumps = append(jumps, jump{in.Day, slices.Index(compartments, in.Compartment), in.Count, from})
		}
	}
	return jumps
}
