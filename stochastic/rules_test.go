package stochastic_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// These tests hold the rules that both steppers share, and that a comparison between them thus cannot check.

// once returns the first realization of a scenario, with each place as a group.
func once(t *testing.T, n *mobility.Network, options stochastic.Options, s *metapop.Scenario) *stochastic.Realization {
	t.Helper()
	r, err := byPlace(n, options).NewRunner().Run(t.Context(), s, 1, 0)
	testenv.NoError(t, err)
	return r
}

// certainModel infects everyone in the next step where beta is 2, and they recover in the step after.
const certainModel = `
compartments: [S, I, R]
infected: [I]
parameters: {beta: 0}
transitions: [{from: S, to: I, rate: beta}, {from: I, to: R, rate: 2}]
`

func TestAnOutbreakStartsAtTheTwoThirdsPowerOfThePopulation(t *testing.T) {
	// Among 1,000 people that is 100 infections, not counting the 50 introduced.
	for infections, extinct := range map[float64]bool{99: true, 101: false} {
		s := &metapop.Scenario{
			Model: model(certainModel), Days: 3, Introductions: cases(0, 50),
			Initial:    []metapop.Initial{{Compartment: "R", Count: 950 - infections}},
			Parameters: []metapop.Setting{{Name: "beta", Value: 2}},
		}
		r := once(t, network([]float64{1000}), stochastic.Options{}, s)
		if r.Extinct != extinct || r.FinalSize != 50+int64(infections) {
			t.Errorf("after %g infections, extinct is %v, and the final size %d", infections, r.Extinct, r.FinalSize)
		}
	}
}

func TestThePeakDayIsTheFirstOfAPlateau(t *testing.T) {
	s := &metapop.Scenario{
		Model: model(markerModel), Days: 9, Parameters: []metapop.Setting{{Name: "beta", Value: 0}},
		Introductions: []metapop.Introduction{{Compartment: "I", Count: 5, Day: 3}},
	}
	if r := once(t, towns(), stochastic.Options{}, s); r.PeakDay != 3 || r.Peak != 5 {
		t.Errorf("the peak is %d on day %d", r.Peak, r.PeakDay)
	}
}

func TestATriggerOnIncidenceSeesOnlyTheLastDay(t *testing.T) {
	n := network([]float64{100, 100}, [3]int{0, 1, 10})
	s := &metapop.Scenario{
		Model: model(certainModel), Days: 9, Parameters: []metapop.Setting{{Name: "beta", Value: 2}},
		Interventions: []metapop.Intervention{{
			When: &metapop.Trigger{Measure: "incidence", Above: 50}, Commuting: []metapop.LinkShare{{Links: []int{0}}},
		}},
	}
	if lost := once(t, n, stochastic.Options{}, s).CommuterDaysLost; lost != 10 {
		t.Errorf("%d commuter-days are lost, want those of one day", lost)
	}
}

func TestCappedExitsKeepTheirProportions(t *testing.T) {
	s := &metapop.Scenario{Days: 1, Model: model(`
compartments: [S, I, R]
infected: [I]
transitions: [{from: S, to: I, rate: 3 * S / N}, {from: S, to: R, rate: 9 * S / N}]
`)}
	r := once(t, network([]float64{1e6}), stochastic.Options{}, s)
	checkShare(t, "the share of the first exit", float64(r.Row(0, 1)[1]), 1e6, 0.25)
}

func TestMigrationThatDoesNotFitBesideTheTransitionsIsFlagged(t *testing.T) {
	n := network([]float64{100, 100}, [3]int{0, 1, 100})
	for gamma, capped := range map[float64]bool{0.9: false, 1.1: true} {
		s := &metapop.Scenario{
			Model: builtin("sir"), Days: 1, Introductions: cases(0, 50), Migration: map[string]float64{"I": 1},
			Parameters: []metapop.Setting{{Name: "gamma", Value: gamma}},
		}
		if got := once(t, n, stochastic.Options{}, s).Capped; got != capped {
			t.Errorf("with gamma = %g, capped is %v", gamma, got)
		}
	}
}

func TestAVariableStartsFromItsHistoryAndFollowsItsEquation(t *testing.T) {
	s := &metapop.Scenario{Days: 10, Model: model(`
compartments: [S, I]
infected: [I]
transitions: [{from: S, to: I, rate: 0.01 * W}]
equations: {W: 1}
history: {W: 2}
`)}
	r := once(t, network([]float64{1e8}), stochastic.Options{StepsPerDay: 48}, s)
	testenv.Near(t, "the share still in S", float64(r.Row(0, 10)[0])/1e8, math.Exp(-0.01*(2*10+10*10/2)), 1e-3)
}

func TestAShareHoldsInTotalOverLinksOfOnePerson(t *testing.T) {
	populations := []float64{1000}
	var links [][3]int
	for work := 1; work <= 200; work++ {
		populations = append(populations, 10)
		links = append(links, [3]int{0, work, 1})
	}
	n := network(populations, links...)
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 1,
		Interventions: []metapop.Intervention{{Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.4}}}},
	}
	eachRun(t, byPlace(n, stochastic.Options{}), s, 1, 20, func(r *stochastic.Realization) {
		testenv.Near(t, "the commuters at home", float64(r.CommuterDaysLost), 120, 3)
	})
}

func TestWaitsPastTheCalendarsHorizonAreGeometric(t *testing.T) {
	// Everyone in place 0 is an individual commuter, and most wait longer than the 32 days that are drawn ahead.
	const gamma, people = 0.01, 100 * 500
	populations := []float64{people}
	var links [][3]int
	for work := 1; work <= 100; work++ {
		populations = append(populations, 1)
		links = append(links, [3]int{0, work, 500})
	}
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 100, Introductions: cases(0, people),
		Parameters: []metapop.Setting{{Name: "beta", Value: 0}, {Name: "gamma", Value: gamma}},
	}
	r := once(t, network(populations, links...), stochastic.Options{}, s)
	for _, day := range []int{10, 32, 33, 100} {
		checkShare(t, fmt.Sprint("the share still ill on day ", day), float64(r.Row(0, day)[1]), people, math.Pow(1-gamma/2, float64(2*day)))
	}
}
