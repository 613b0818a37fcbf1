package stochastic_test

import (
	"fmt"
	"math"
	"slices"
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

func TestAnEpidemicThatSweepsAVillageHasNotDiedOut(t *testing.T) {
	// The threshold is 3,400 for the network, and n^(2/3), but at least 20, for a village of n.
	for _, c := range []struct {
		village, infections float64
		extinct             bool
	}{{1500, 1480, false}, {1000, 101, false}, {1000, 99, true}, {60, 20, false}, {60, 19, true}} {
		s := &metapop.Scenario{
			Model: model(certainModel), Days: 3, Introductions: cases(1, 20),
			Initial:    []metapop.Initial{{Place: 1, Compartment: "R", Count: c.village - 20 - c.infections}},
			Parameters: []metapop.Setting{{Name: "beta", Value: 2, Places: []int{1}}},
		}
		if got := once(t, network([]float64{200_000, c.village}), stochastic.Options{}, s).Extinct; got != c.extinct {
			t.Errorf("with %g infections among %g, extinct is %v", c.infections, c.village, got)
		}
	}
}

func TestHalfOfThoseNotIntroducedAreAnOutbreak(t *testing.T) {
	// In each case fewer than N^(2/3) people are left to infect. Beside a city, only the place's own rule can hold.
	for _, c := range []struct {
		city, people, introduced, infections float64
		extinct                              bool
	}{
		{0, 30, 25, 5, false}, {0, 30, 25, 3, false}, {0, 30, 25, 2, true}, {0, 30, 30, 0, false}, {0, 2, 1, 1, false},
		{200_000, 1000, 950, 25, false}, {200_000, 1000, 950, 24, true}, {200_000, 30, 25, 5, true},
	} {
		s := &metapop.Scenario{
			Model: model(certainModel), Days: 3, Introductions: cases(1, c.introduced),
			Initial:    []metapop.Initial{{Place: 1, Compartment: "R", Count: c.people - c.introduced - c.infections}},
			Parameters: []metapop.Setting{{Name: "beta", Value: 2, Places: []int{1}}},
		}
		if got := once(t, network([]float64{c.city, c.people}), stochastic.Options{}, s).Extinct; got != c.extinct {
			t.Errorf("%+v: extinct is %v", c, got)
		}
	}
}

func TestFractionalSeedsAreRightOnAverage(t *testing.T) {
	const runs = 20_000
	// The last place is full, so only one of its two fractions may be rounded up.
	s := &metapop.Scenario{Model: builtin("seir"), Days: 1, Initial: []metapop.Initial{
		{Place: 0, Compartment: "I", Count: 0.4}, {Place: 1, Compartment: "I", Count: 0.4}, {Place: 2, Compartment: "I", Count: 0.2},
		{Place: 0, Compartment: "E", Count: 0.01}, {Place: 3, Compartment: "E", Count: 2.3}, {Place: 3, Compartment: "R", Count: 7.7},
	}}
	roundedUp := make([]float64, len(s.Initial))
	eachRun(t, byPlace(network([]float64{1000, 1000, 1000, 10}), stochastic.Options{}), s, 1, runs, func(r *stochastic.Realization) {
		if r.Row(0, 0)[2] != 1 || r.Row(4, 0)[0] != 0 || r.NotIntroduced != 0 {
			t.Fatalf("day 0 has %v in all, and %v in the full place", r.Row(0, 0), r.Row(4, 0))
		}
		for i, in := range s.Initial {
			roundedUp[i] += float64(r.Row(1+in.Place, 0)[slices.Index(s.Model.Compartments, in.Compartment)]) - math.Floor(in.Count)
		}
	})
	for i, in := range s.Initial {
		checkShare(t, fmt.Sprint("the chance of rounding up ", in.Count), roundedUp[i], runs, in.Count-math.Floor(in.Count))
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
