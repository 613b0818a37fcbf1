package calibrate_test

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

func TestRatesAndSeedsByAgeAreRecoveredFromCasesByAge(t *testing.T) {
	network := testenv.Must(mobility.Single(100_000))
	young := metapop.SelectAges(0)
	old := metapop.SelectAges(1)
	known := metapop.Scenario{Model: testenv.Must(metapop.Builtin("sir")), Days: 40, Initial: []metapop.Initial{{Compartment: "I", Count: 10}},
		Ages: &metapop.Ages{Labels: []string{"young", "old"}, Residents: [][]int64{{30_000, 70_000}},
			Contacts: []metapop.Contacts{{Matrix: [][]float64{{8, 4}, {2, 5}}}}},
	}
	truth := known
	truth.Parameters = []metapop.Setting{{Name: "beta", Value: 0.3, Ages: young}, {Name: "beta", Value: 0.5, Ages: old}}
	truth.Initial = []metapop.Initial{{Compartment: "I", Count: 40, Ages: young}, {Compartment: "I", Count: 7, Ages: old}}
	solver := testenv.Must(deterministic.NewSolver(network, deterministic.Options{}))
	solution := testenv.Must(solver.Solve(t.Context(), &truth))
	problem := calibrate.FitProblem{Network: network, Scenario: &known, Unknowns: []calibrate.Unknown{
		{Name: "beta", Ages: young, High: 2}, {Name: "beta", Ages: old, High: 2}, {Name: "I", Ages: young, High: 500},
	}}
	for age := range 2 {
		cases := calibrate.Observation{Expression: "new_I", Ages: metapop.SelectAges(age)}
		for day := range known.Days + 1 {
			cases.Values = append(cases.Values, solution.AgeRow(0, age, day)[slices.Index(solution.Measures, "new_I")])
		}
		problem.Observations = append(problem.Observations, cases)
	}
	size := solution.Groups[0].FinalSize

	result := testenv.Must(calibrate.Fit(t.Context(), problem, calibrate.FitOptions{Seed: 1, Workers: 1}))
	for i, want := range []float64{0.3, 0.5, 40} {
		testenv.Near(t, problem.Unknowns[i].Name, result.Estimates[i].Estimate, want, 1e-4*want)
	}
	testenv.Near(t, "the fitted scenario's final size", testenv.Must(solver.Solve(t.Context(), result.Scenario)).Groups[0].FinalSize, size, 1e-5*size)
}
