package scenario

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

var introduceKey = schema.Optional("introduce", schema.OneOrMore(schema.Object(introductionKeys)), "Cases that appear in some places on some day.")

var introductionKeys = slices.Concat(PlaceKeys, schema.Keys{
	schema.Required("compartment", schema.Text, "The compartment that the cases enter."),
	schema.Required("count", schema.Number, "The people in each of the places."),
	schema.Optional("day", schema.Day, "The day whose state includes them, or its date. Default: 0."),
	AgesKey,
})

// readIntroductions reads the key introduce, and refuses more cases than a place has people.
func (state initialState) readIntroductions() error {
	type when struct{ place, day int }
	taken := map[when]float64{}
	for _, item := range state.given.Get("introduce").List() {
		one, places, err := state.readIntroduction(item)
		if err != nil {
			return err
		}
		for _, place := range places {
			one.Place = place
			state.warnIfShare(item, one.Compartment, one.Count, []int{place})
			at := when{one.Place, one.Day}
			taken[at] += one.Count
			room := state.Network.Places()[one.Place].Population
			if one.Day == 0 {
				room = state.room(one.Place, "")
			}
			if taken[at] > room*(1+roundingTolerance) {
				return item.Locate(state.tooMany(fmt.Sprintf("%.10g cases cannot be introduced on day %d", taken[at], one.Day), []int{one.Place}, room))
			}
			if aged := state.ResidentsAged(place, one.Ages); one.Count > aged*(1+roundingTolerance) {
				return item.Locate(state.tooMany(fmt.Sprintf("%.10g cases of these ages cannot be introduced", one.Count), []int{place}, aged))
			}
			state.Introductions = append(state.Introductions, one)
		}
	}
	return nil
}

// readIntroduction returns an introduction, and the places each of which gets it.
func (s *Scenario) readIntroduction(node *yamlfile.Node) (metapop.Introduction, []int, error) {
	var one metapop.Introduction
	f := node.Object(introductionKeys)
	f.Text("compartment", &one.Compartment)
	var err error
	one.Count, err = readHeadcount(f.Get("count"))
	f.Check(err)
	if day := f.Get("day"); day != nil {
		one.Day, err = s.Day(day)
		f.Check(err)
	}
	one.Ages, err = s.SelectAges(f)
	f.Check(err)
	places, err := s.Places(f)
	f.Check(err)
	if n := len(s.Network.Places()); places == nil && n > 1 {
		f.Check(fault.New(fmt.Sprintf("the introduction names none of the %d places", n),
			"give a place's id or name, such as "+s.Network.Places()[s.largestPlace()].Name))
	}
	f.Check(s.check(node, metapop.Scenario{Introductions: []metapop.Introduction{one}}))
	return one, s.orAll(places), f.Err()
}

func (s *Scenario) largestPlace() int {
	largest := 0
	places := s.Network.Places()
	for i := range places {
		if places[i].Population > places[largest].Population {
			largest = i
		}
	}
	return largest
}

// Seeded reports whether an epidemic can start: someone is infected or introduced, or the model has a
// history or no infected compartments to wait for.
func (s *Scenario) Seeded() bool {
	infected := func(i metapop.Initial) bool { return i.Count > 0 && slices.Contains(s.Model.Infected, i.Compartment) }
	return len(s.Introductions) > 0 || slices.ContainsFunc(s.Initial, infected) || len(s.Model.History) > 0 || len(s.Model.Infected) == 0
}

// WarnIfUnseeded records a warning unless the scenario is [Scenario.Seeded].
func (s *Scenario) WarnIfUnseeded() {
	if !s.Seeded() {
		s.Warn(s.given, "nobody is infected on day 0 or introduced later", "add cases with `introduce`, or the key initial", fault.Option("introduce"))
	}
}
