package models

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/model/schedule"
)

// InitialR0 returns R0 at a scenario's initial state, under the parameters of day 0, with everyone mixed in one place.
// It is nil where R0 is not defined, or where the parameters differ by place or by age.
func InitialR0(s *scenario.Scenario) (*float64, error) {
	if s.Ages != nil || len(s.Model.Infected) == 0 {
		return nil, nil
	}
	sys, err := compile.New(s.Model)
	if err != nil {
		return nil, err
	}
	timeline := schedule.New(s.Network)
	if err := timeline.Start(s.Scenario, sys); err != nil {
		return nil, err
	}
	noTrigger := func(compile.Measure, []int) float64 { return math.Inf(-1) }
	if _, err := timeline.Dawn(0, noTrigger); err != nil {
		return nil, err
	}
	parameters := timeline.Parameters(0)
	for place := range s.Network.Places() {
		if !slices.Equal(timeline.Parameters(place), parameters) {
			return nil, nil
		}
	}
	at := reproduction.AtShares
	if len(s.Network.Places()) == 1 {
		at = reproduction.At
	}
	if r0, defined := at(sys, parameters, initialPeople(s, sys, parameters)); defined {
		return &r0, nil
	}
	return nil, nil
}

// initialPeople sums each compartment of day 0 over the places.
func initialPeople(s *scenario.Scenario, sys *compile.System, parameters []float64) map[string]float64 {
	type cell struct {
		place       int
		compartment string
	}
	given := map[cell]float64{}
	for _, in := range s.Initial {
		given[cell{in.Place, in.Compartment}] += in.Count
	}
	onDayZero := func(name string) float64 {
		if i := slices.Index(sys.Parameters, name); i >= 0 {
			return parameters[i]
		}
		return 0
	}
	people := map[string]float64{}
	for p, place := range s.Network.Places() {
		rest := place.Population
		for c, name := range slices.Backward(s.Model.Compartments) {
			count, known := given[cell{p, name}]
			switch {
			case known:
			case sys.History[name] != nil:
				count = sys.History[name].Eval(onDayZero)
			case c == 0:
				count = max(rest, 0)
			}
			people[name] += count
			rest -= count
		}
	}
	first := s.Model.Compartments[0]
	for _, in := range s.Introductions {
		if in.Day == 0 {
			moved := min(in.Count, people[first])
			people[first] -= moved
			people[in.Compartment] += moved
		}
	}
	return people
}
