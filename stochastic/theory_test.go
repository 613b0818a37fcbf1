package stochastic_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// markerModel has cases who never recover and who mark others without making them infectious, so that
// every probability has a closed form.
const markerModel = `
name: marker
compartments: [S, I, M]
infected: [I, M]
parameters: {beta: 1}
transitions: [{from: S, to: M, rate: beta * I / N}]
`

func TestOneCaseDiesOutAsBranchingTheoryPredicts(t *testing.T) {
	t.Parallel()
	const beta, gamma, dt, runs = 1.2, 0.6, 0.5, 60_000
	// In each step a case infects Poisson(beta dt) people, and then recovers with probability gamma dt.
	want := 0.0
	for range 1000 {
		want = math.Exp(beta*dt*(want-1)) * (gamma*dt + (1-gamma*dt)*want)
	}
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 100, Introductions: cases(0, 1),
		Parameters: []metapop.Setting{{Name: "beta", Value: beta}, {Name: "gamma", Value: gamma}},
	}
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		runner := testenv.Must(stochastic.NewEngine(network([]float64{1e7}), options)).NewRunner()
		died := 0.0
		runner.Watch = func(day int, r *stochastic.Realization) bool { return !r.Extinct && r.Row(0, day)[1] < 25 }
		for run := range runs {
			if testenv.Must(runner.Run(t.Context(), s, 1, run)).Extinct {
				died++
			}
		}
		checkShare(t, "the chance of dying out", died, runs, want)
	})
}

func TestTheSamePeopleCommuteEveryDay(t *testing.T) {
	for _, commuters := range []int{50, stochastic.LargeLink} { // individuals, and counts
		n := network([]float64{2 * float64(commuters), 1e6}, [3]int{0, 1, commuters})
		s := &metapop.Scenario{
			Model: model(markerModel), Days: 12, Parameters: []metapop.Setting{{Name: "beta", Value: 60, Places: []int{1}}},
			Initial: []metapop.Initial{{Place: 0, Compartment: "I", Count: 1}},
			Interventions: []metapop.Intervention{
				{From: 3, Until: 6, Commuting: []metapop.LinkShare{{Links: []int{0}, Keep: 0.5}}},
				{From: 9, Until: 12, Commuting: []metapop.LinkShare{{Links: []int{0}, Keep: 0.5}}},
			},
		}
		bothSteppers(t, func(t *testing.T, options stochastic.Options) {
			// The case marks about 30 residents of the workplace on each day spent there.
			const runs = 2000
			patterns := map[string]float64{}
			eachRun(t, byPlace(n, options), s, 1, runs, func(r *stochastic.Realization) {
				pattern := ""
				for day := 1; day <= s.Days; day++ {
					pattern += string(".w"[min(r.Row(2, day)[5], 1)])
				}
				patterns[pattern]++
			})
			if len(patterns) != 3 {
				t.Errorf("the case's days at work follow these patterns: %v", patterns)
			}
			checkShare(t, "never at work", patterns["............"], runs, 0.5)
			checkShare(t, "always at work", patterns["wwwwwwwwwwww"], runs, 0.25)
			checkShare(t, "stopped by both restrictions", patterns["www...www..."], runs, 0.25)
		})
	}
}

func TestOccasionalTravellersInfectAndAreInfected(t *testing.T) {
	const q, runs = 0.2, 2000
	n := network([]float64{1e5, 3e5, 6e5})
	for _, keep := range []float64{1, 0.5, 0} {
		// Transmission is confined to place 1, and all the cases live in place 0.
		s := &metapop.Scenario{
			Model: model(markerModel), Days: 1, Travel: q, Introductions: cases(0, 1e4),
			Parameters:    []metapop.Setting{{Name: "beta", Value: 0, Places: []int{0, 2}}},
			Interventions: []metapop.Intervention{{Travel: []metapop.TripShare{{Origins: []int{0}, Destinations: []int{1}, Keep: keep}}}},
		}
		var local, visiting float64
		eachRun(t, byPlace(n, stochastic.Options{}), s, 1, runs, func(r *stochastic.Realization) {
			local += float64(r.Row(2, 1)[2])
			visiting += float64(r.Row(3, 1)[2])
		})
		from0 := keep * q * 3 / 9
		from2 := q * 3 / 4
		risk := 0.5 * 1e4 * from0 / (3e5*(1-q) + 1e5*from0 + 6e5*from2)
		wantLocal := 3e5 * (1 - q) * risk
		wantVisiting := 6e5 * from2 * risk
		testenv.Near(t, fmt.Sprint("infected residents, keeping ", keep), local/runs, wantLocal, 0.015*wantLocal)
		testenv.Near(t, fmt.Sprint("infected visitors, keeping ", keep), visiting/runs, wantVisiting, 0.015*wantVisiting)
	}
}

func TestMigrantsAndTransitionsShareOneMultinomial(t *testing.T) {
	const people = 1e7
	n := network([]float64{2 * people, 10, 10, 10}, [3]int{0, 1, 0.2 * people}, [3]int{0, 2, 0.4 * people}, [3]int{0, 3, 0.8 * people})
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 1, Introductions: cases(0, people), Migration: map[string]float64{"I": 0.5},
		Parameters:    []metapop.Setting{{Name: "beta", Value: 0}, {Name: "gamma", Value: 0.8}},
		Interventions: []metapop.Intervention{{Commuting: []metapop.LinkShare{{Links: []int{2}, Keep: 0.75}}}},
	}
	eachRun(t, byPlace(n, stochastic.Options{}), s, 1, 1, func(r *stochastic.Realization) {
		const stay = 1 - 0.4 - 0.15
		checkShare(t, "infectious at home", float64(r.Row(1, 1)[1]), people, stay*stay)
		for place, p := range []float64{0.025, 0.05, 0.075} {
			row := r.Row(2+place, 1)
			checkShare(t, "infectious abroad", float64(row[1]), people, p*0.6+stay*p)
			checkShare(t, "recovered abroad", float64(row[2]), people, p*0.4)
			if row[0] != 10 {
				t.Errorf("%d are susceptible in a place of 10, though only the infectious move", row[0])
			}
		}
	})
}

func TestAPlaceOfThreeBillionReachesTheFinalSizeOfTheory(t *testing.T) {
	s := &metapop.Scenario{
		Model: builtin("sir"), Days: 400, Introductions: cases(0, 1000),
		Parameters: []metapop.Setting{{Name: "beta", Value: 0.3}, {Name: "gamma", Value: 0.15}},
	}
	n := network([]float64{3e9, 3e9}, [3]int{0, 1, 1e9})
	eachRun(t, byPlace(n, stochastic.Options{StepsPerDay: 48}), s, 1, 1, func(r *stochastic.Realization) {
		testenv.Near(t, "the attack rate", float64(r.FinalSize)/6e9, 0.796812, 5e-4) // z = 1 - exp(-2z)
	})
}

func TestReinfectionsDoNotAddToTheFinalSize(t *testing.T) {
	s := &metapop.Scenario{Model: model(waningModel), Days: 400, Introductions: cases(0, 20)}
	n := network([]float64{900, 500}, [3]int{0, 1, stochastic.LargeLink}, [3]int{1, 0, 100})
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		eachRun(t, byPlace(n, options), s, 1, 3, func(r *stochastic.Realization) {
			if r.FinalSize != 1400 || r.Places[1].FinalSize != 500 {
				t.Errorf("the final size is %d of 1400, and %d of 500 in one place", r.FinalSize, r.Places[1].FinalSize)
			}
		})
	})
}

func TestIntroducedCasesCountWhereNobodyCanCatchTheInfection(t *testing.T) {
	s := &metapop.Scenario{
		Model: model("name: cohort\ncompartments: [S, I, R]\ninfected: [I]\ntransitions: [{from: I, to: R, rate: 0.5}]"),
		Days:  3, Introductions: cases(1, 7),
	}
	eachRun(t, byPlace(towns(), stochastic.Options{}), s, 1, 1, func(r *stochastic.Realization) {
		if r.FinalSize != 7 || r.Places[1].Arrival != 0 {
			t.Errorf("the final size is %d, and the arrival day %d", r.FinalSize, r.Places[1].Arrival)
		}
	})
}
