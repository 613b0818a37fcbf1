package stochastic_test

import (
	"testing"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

const waningModel = `
name: waning
compartments: [S, E, I, H, R]
infected: [E, I, H]
parameters: {beta: 1.1, gamma: 0.3}
transitions:
  - {from: S, to: E, rate: beta * I / N}
  - {from: E, to: I, rate: 0.6}
  - {from: I, to: H, rate: 0.2 * gamma}
  - {from: I, to: R, rate: 0.8 * gamma}
  - {from: H, to: R, rate: 0.2}
  - {from: R, to: S, rate: 0.25}
`

// awkwardModel has what the fast stepper finds hardest: spontaneous and competing exits from S, rates
// of the infected that depend on the place, a flow, a variable, time, and S itself in a rate.
const awkwardModel = `
name: awkward
compartments: [S, V, I, R]
infected: [I]
parameters: {beta: 1.0, gamma: 0.25}
transitions:
  - {from: S, to: V, rate: 0.02 + 0.001 * t}
  - {from: S, to: I, flow: beta * S * I / N / (1 + alarm)}
  - {from: V, to: S, rate: 0.1 * S / N}
  - {from: V, to: I, rate: 0.4 * beta * I / N}
  - {from: I, to: R, rate: gamma * (1 - I / N)}
equations: {alarm: I / N - 0.2 * alarm}
`

func comparedScenarios() map[string]*metapop.Scenario {
	all := everyLink(towns())
	quick := []metapop.Setting{{Name: "beta", Value: 0.9}, {Name: "gamma", Value: 0.3}}
	cut := func(from, until int, keep float64) metapop.Intervention {
		return metapop.Intervention{From: from, Until: until, Commuting: []metapop.LinkShare{{Links: all, Keep: keep}}}
	}
	triggered := cut(0, 0, 0.2)
	triggered.When = &metapop.Trigger{Measure: "incidence", Window: 2, Per: 1000, Above: 80, Lasts: 3, Places: []int{0}}
	triggered.Scale = map[string]float64{"beta": 0.5, "gamma": 1.5}
	triggered.Places = []int{0, 2}
	scenarios := map[string]*metapop.Scenario{
		"sir":          {Model: builtin("sir"), Parameters: quick},
		"seir":         {Model: builtin("seir"), Parameters: quick},
		"waning":       {Model: model(waningModel)},
		"awkward":      {Model: model(awkwardModel), Interventions: []metapop.Intervention{cut(3, 9, 0.4)}},
		"restrictions": {Model: model(waningModel), Interventions: []metapop.Intervention{cut(3, 12, 0.7), cut(6, 9, 0.3), cut(14, 16, 0)}},
		"triggered":    {Model: builtin("sir"), Parameters: quick, Interventions: []metapop.Intervention{triggered}},
		"travel":       {Model: builtin("seir"), Parameters: quick, Travel: 0.1},
		"explosive":    {Model: builtin("sir"), Parameters: []metapop.Setting{{Name: "beta", Value: 4}, {Name: "gamma", Value: 0.3}}},
		"initial state": {
			Model: builtin("sir"), Parameters: quick,
			Initial: []metapop.Initial{{Place: 0, Compartment: "R", Count: 300}, {Place: 2, Compartment: "I", Count: 11}},
		},
	}
	for _, s := range scenarios {
		s.Days = 20
		s.Introductions = cases(0, 20)
	}
	return scenarios
}

func statistics(r *stochastic.Realization) (values []float64) {
	for group, outcome := range r.Groups {
		values = append(values, float64(outcome.Arrival), float64(outcome.PeakDay), float64(outcome.Peak), float64(outcome.FinalSize))
		for day := 2; day <= r.Days(); day += 6 {
			row := r.Row(group, day)
			for _, people := range row[:len(row)/2] {
				values = append(values, float64(people))
			}
		}
	}
	return values
}

func TestTheSteppersAgreeInDistribution(t *testing.T) {
	const runs = 4000
	for name, s := range comparedScenarios() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			draw := func(s *metapop.Scenario, plain bool, seed uint64) (values sample) {
				options := stochastic.Options{Plain: plain}
				if name == "sir" {
					options.StepsPerDay = 4
				}
				eachRun(t, byPlace(towns(), options), s, seed, runs, func(r *stochastic.Realization) { values.add(statistics(r)) })
				return values
			}
			plain := draw(s, true, 1)
			checkAlike(t, draw(s, false, 2), plain)
			wrong := *s
			wrong.Interventions = append([]metapop.Intervention{{Scale: map[string]float64{"beta": 1.02}}}, s.Interventions...)
			checkErrorShows(t, draw(&wrong, false, 2), plain)
		})
	}
}
