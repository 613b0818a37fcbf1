package derivative

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/metapop"
)

// builder writes out a model for every group of people.
type builder struct {
	Spec
	// model holds the equations of one age.
	model *compile.System
	// doses is the plan of the scenario's campaigns, by the cells of the census.
	doses  *campaign.Plan
	census *presence.AgeCensus
	inputs inputs
	err    error

	places    []int
	commuting bool
	groups    []group
	// homes is the place of each group by night.
	homes []int
	// counted are the compartments whose entries an output uses.
	counted []int
	// own is, by place, its first state: its variables come first, then the counts of entries at each age.
	own    map[int]int
	states int
}

// cell is the people of one age in one place.
type cell struct {
	place, age int
}

// allAges is the selection of every age.
var allAges metapop.AgeSet

func (b *builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func entriesInto(compartment string) string { return measure.EntriesInto(compartment).String() }

// countPeople divides those who are simulated into groups and ages.
func (b *builder) countPeople() (err error) {
	b.places = b.Alone
	if b.places == nil {
		for p := range b.Network.Places() {
			b.places = append(b.places, p)
		}
	}
	b.commuting = b.Alone == nil && b.Scenario.Migration == nil && len(b.Network.Links()) > 0 && len(b.model.States) > 0
	census := presence.WithoutCommuting(b.Network)
	if b.commuting {
		census = presence.New(b.Network)
	}
	b.census, err = census.ByAge(b.Scenario.Ages)
	return err
}

// layOut numbers the states: place by place, those of each group, the variables, and the counts of entries.
// The restrictions of the given segments split the groups into bands.
func (b *builder) layOut(segments []segment) {
	b.groups = nil
	b.counted = nil
	b.states = 0
	for c, name := range b.model.Model.Compartments {
		if slices.ContainsFunc(b.Outputs, func(o Output) bool { return slices.Contains(o.Expression.Names(), entriesInto(name)) }) {
			b.counted = append(b.counted, c)
		}
	}
	b.own = map[int]int{}
	for _, p := range b.places {
		for g := range b.census.GroupsOf(p) {
			for age, people := range b.census.AgesOf(g) {
				g.People = people
				edges := bandEdges(g, age, segments)
				for i, high := range edges[1:] {
					b.groups = append(b.groups, group{Group: g, age: age, low: edges[i], high: high, first: b.states})
					b.states += len(b.model.States)
				}
			}
		}
		b.own[p] = b.states
		b.states += len(b.model.Variables) + len(b.counted)*b.census.Ages
	}
	b.homes = b.atHome()
}

// residents returns the people of a cell on day 0. Without ages, they need not be a whole number.
func (b *builder) residents(c cell) float64 {
	if b.Scenario.Ages == nil {
		return b.Network.Places()[c.place].Population
	}
	return float64(b.Scenario.Ages.Residents[c.place][c.age])
}

// share returns a cell's part of a count that some ages of its place divide.
func (b *builder) share(c cell, ages metapop.AgeSet) float64 {
	for age, share := range b.census.Shares(c.place, ages) {
		if age == c.age {
			return share
		}
	}
	return 0
}

// within returns those of some places (nil means all) that are simulated.
func (b *builder) within(places []int) []int {
	if places == nil {
		return b.places
	}
	return slices.DeleteFunc(slices.Clone(places), func(p int) bool { return !slices.Contains(b.places, p) })
}

// stayers returns the group of those who spend the day at home in a cell.
func (b *builder) stayers(c cell) group {
	return b.groups[slices.IndexFunc(b.groups, func(g group) bool { return g.home() == c })]
}

func (b *builder) entryState(c cell, counted int) int {
	return b.own[c.place] + len(b.model.Variables) + c.age*len(b.counted) + counted
}

// entriesOf returns the states that count the entries into a counted compartment, in some places and ages.
func (b *builder) entriesOf(counted int, places []int, ages metapop.AgeSet) (states []int) {
	for _, p := range places {
		for age := range ages.Among(b.census.Ages) {
			states = append(states, b.entryState(cell{p, age}, counted))
		}
	}
	return states
}

func (b *builder) entryStates() (states []int) {
	for i := range b.counted {
		states = append(states, b.entriesOf(i, b.places, allAges)...)
	}
	return states
}

// statesOf returns the states that sum to one of the model's states, a variable or N among those of some ages who are
// in some places, given the site of each group. It reports false for any other name.
func (b *builder) statesOf(name string, places []int, ages metapop.AgeSet, sites []int) (states []int, ok bool) {
	if v := slices.Index(b.model.Variables, name); v >= 0 {
		for _, p := range places {
			states = append(states, b.own[p]+v)
		}
		return states, true
	}
	for offset, state := range b.model.States {
		if name != state && name != "N" {
			continue
		}
		ok = true
		for i, g := range b.groups {
			if ages.Has(g.age) && slices.Contains(places, sites[i]) {
				states = append(states, g.first+offset)
			}
		}
	}
	return states, ok || name == "N"
}

// residentsIn is [builder.statesOf] by residence, where a compartment stands for all of its states.
func (b *builder) residentsIn(name string, places []int, ages metapop.AgeSet) (states []int, ok bool) {
	compartment := slices.Index(b.model.Model.Compartments, name)
	if compartment < 0 {
		return b.statesOf(name, places, ages, b.homes)
	}
	for state, c := range b.model.CompartmentOf {
		if c == compartment {
			more, _ := b.statesOf(b.model.States[state], places, ages, b.homes)
			states = append(states, more...)
		}
	}
	return states, true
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
		if !slices.Contains(b.places, in.Place) {
			continue
		}
		for age, share := range b.census.Shares(in.Place, in.Ages) {
			from, _ := b.statesOf(b.model.States[0], []int{in.Place}, metapop.SelectAges(age), b.homes)
			jumps = append(jumps, jump{in.Day, slices.Index(b.model.States, in.Compartment), in.Count * share, from})
		}
	}
	return jumps
}
