package stochastic_test

import (
	"maps"
	"testing"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// restlessModel is awkwardModel without its variable: spontaneous and competing exits from S, two targets, rates that
// depend on the place and on time, a flow, and infection from outside.
const restlessModel = `
name: restless
compartments: [S, V, I, R]
infected: [I]
parameters: {beta: 1.0, gamma: 0.25}
transitions:
  - {from: S, to: V, rate: 0.02 + 0.001 * t}
  - {from: S, to: I, flow: beta * S * I / N / (1 + I / N)}
  - {from: V, to: S, rate: 0.1 * S / N}
  - {from: V, to: I, rate: 0.4 * beta * I / N + 0.002}
  - {from: I, to: R, rate: gamma * (1 - I / N)}
`

// lineageScenarios are those on which the other steppers are compared, as far as they have lineages, and some more.
func lineageScenarios() map[string]*metapop.Scenario {
	scenarios := comparedScenarios()
	scenarios["awkward"].Model = model(restlessModel)
	more := map[string]*metapop.Scenario{
		"restless travel": {Model: model(restlessModel), Travel: 0.3},
		"sis travel":      {Model: builtin("sis"), Parameters: []metapop.Setting{{Name: "beta", Value: 2}, {Name: "gamma", Value: 1.5}}, Travel: 0.5},
	}
	for _, s := range more {
		s.Days = 14
		s.Introductions = cases(0, 20)
	}
	maps.Copy(scenarios, more)
	return scenarios
}

func draw(t *testing.T, engine *stochastic.Engine, s *metapop.Scenario, seed uint64, runs int) (values sample) {
	eachRun(t, engine, s, seed, runs, func(r *stochastic.Realization) { values.add(statistics(r)) })
	return values
}

func withScaledBeta(s *metapop.Scenario, factor float64) *metapop.Scenario {
	scaled := *s
	scaled.Interventions = append([]metapop.Intervention{{Scale: map[string]float64{"beta": factor}}}, s.Interventions...)
	return &scaled
}

func TestTheLineageStepperAgreesWithThePlainOne(t *testing.T) {
	const runs = 500
	for name, s := range lineageScenarios() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			steps := 2
			if name == "sir" || name == "sis travel" {
				steps = 4
			}
			plain := draw(t, byPlace(towns(), stochastic.Options{Plain: true, StepsPerDay: steps}), s, 1, runs)
			engine := byPlace(towns(), stochastic.Options{Lineage: true, StepsPerDay: steps})
			checkAlike(t, draw(t, engine, s, 2, runs), plain)
			checkAlike(t, draw(t, engine.HandOverAt(150), s, 3, runs), plain)
		})
	}
}

func TestTheLineageStepperAgreesWithAgesWeekendsStagesAndCampaigns(t *testing.T) {
	const runs = 300
	scenarios := agedScenarios()
	delete(scenarios, "migration")
	scenarios["awkward"].Model = model(restlessModel)
	scenarios["awkward"].Model.Erlang = map[string]int{"I": 2}
	for name, s := range scenarios {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			draw := func(engine *stochastic.Engine, seed uint64) (values sample) {
				eachRun(t, engine, s, seed, runs, func(r *stochastic.Realization) { values.add(statisticsByAge(r, s)) })
				return values
			}
			plain := draw(byPlace(villages(), stochastic.Options{Plain: true}), 1)
			engine := byPlace(villages(), stochastic.Options{Lineage: true})
			checkAlike(t, draw(engine, 2), plain)
			checkAlike(t, draw(engine.HandOverAt(90), 3), plain)
		})
	}
}
