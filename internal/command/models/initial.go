package models

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// InitialR0 returns R0 at a scenario's initial state, with everyone mixed in one place, from the next-generation matrix
// over its ages. The parameters and contacts are those of day 0. What recurs on weekdays is averaged over the week.
// It is nil where R0 is not defined, or where the parameters or contacts differ by place.
func InitialR0(s *scenario.Scenario) (*float64, error) {
	if len(s.Model.Infected) == 0 {
		return nil, nil
	}
	sys, err := compile.New(s.Model)
	if err != nil {
		return nil, err
	}
	census, err := presence.WithoutCommuting(s.Network).ByAge(s.Ages)
	if err != nil {
		return nil, err
	}
	var days []reproduction.Population
	var people []map[string]float64
	for _, variant := range onEachWeekday(s.Scenario) {
		timeline := schedule.New(s.Network)
		if err := timeline.Start(variant, sys); err != nil {
			return nil, err
		}
		noTrigger := func(compile.Measure, []int) float64 { return math.Inf(-1) }
		if _, err := timeline.Dawn(0, noTrigger); err != nil {
			return nil, err
		}
		if differsByPlace(timeline, census) {
			return nil, nil
		}
		if people == nil {
			people = initialPeople(s, census, sys, timeline)
		}
		day := reproduction.Population{Mixing: timeline.DailyMixing(0)}
		for age := range census.Ages {
			day.Groups = append(day.Groups, reproduction.AgeGroup{Parameters: timeline.ParametersOf(0, age), People: people[age]})
		}
		days = append(days, day)
	}
	at := reproduction.AtShares
	if census.Places() == 1 {
		at = reproduction.R0
	}
	if r0, defined := at(sys, days...); defined {
		return &r0, nil
	}
	return nil, nil
}

// onEachWeekday returns the scenario with day 0 on each day of the week. If that changes nothing, it returns only itself.
func onEachWeekday(s *metapop.Scenario) (variants []*metapop.Scenario) {
	const daysPerWeek = 7
	if !slices.ContainsFunc(s.Interventions, func(v metapop.Intervention) bool { return v.Every != nil && v.Contains(0) }) {
		return []*metapop.Scenario{s}
	}
	for weekday := range daysPerWeek {
		variant := *s
		variant.Interventions = nil
		for _, v := range s.Interventions {
			if v.Every == nil || slices.Contains(v.Every, weekday) {
				v.Every = nil
				variant.Interventions = append(variant.Interventions, v)
			}
		}
		variants = append(variants, &variant)
	}
	return variants
}

func differsByPlace(timeline *schedule.Timeline, census *presence.AgeCensus) bool {
	for place := range census.Places() {
		for _, daytime := range []bool{true, false} {
			if !slices.Equal(timeline.Mixing(place, daytime), timeline.Mixing(0, daytime)) {
				return true
			}
		}
		for age := range census.Ages {
			if !slices.Equal(timeline.ParametersOf(place, age), timeline.ParametersOf(0, age)) {
				return true
			}
		}
	}
	return false
}

// initialPeople sums each compartment of day 0 over the places, for each age.
func initialPeople(s *scenario.Scenario, census *presence.AgeCensus, sys *compile.System, timeline *schedule.Timeline) []map[string]float64 {
	type entry struct {
		cell        int
		compartment string
	}
	given := map[entry]float64{}
	for _, in := range s.Initial {
		for age, share := range census.Shares(in.Place, in.Ages) {
			given[entry{census.Cell(in.Place, age), in.Compartment}] += in.Count * share
		}
	}
	people := make([]map[string]float64, census.Ages)
	for age := range people {
		people[age] = map[string]float64{}
	}
	for p, place := range s.Network.Places() {
		for age, share := range census.Shares(p, metapop.AgeSet{}) {
			rest := place.Population * share
			for c, name := range slices.Backward(s.Model.Compartments) {
				count, known := given[entry{census.Cell(p, age), name}]
				switch {
				case known:
				case sys.History[name] != nil:
					count = share * onDayZero(sys.History[name], sys, timeline.ParametersOf(p, age))
				case c == 0:
					count = max(rest, 0)
				}
				people[age][name] += count
				rest -= count
			}
		}
	}
	first := s.Model.Compartments[0]
	for _, in := range s.Introductions {
		for age, share := range census.Shares(in.Place, in.Ages) {
			if in.Day == 0 {
				moved := min(in.Count*share, people[age][first])
				people[age][first] -= moved
				people[age][in.Compartment] += moved
			}
		}
	}
	return people
}

func onDayZero(history *expr.Node, sys *compile.System, parameters []float64) float64 {
	return history.Eval(func(name string) float64 {
		if i := slices.Index(sys.Parameters, name); i >= 0 {
			return parameters[i]
		}
		return 0
	})
}
