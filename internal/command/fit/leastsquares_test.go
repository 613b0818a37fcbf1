package fit

import (
	"math"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

func TestOnlyADipBelowOnePersonBetweenTwoWavesIsATrough(t *testing.T) {
	for want, curves := range map[bool][][]float64{true: {{5, 200, 0.5, 300}}, false: {{0, 200, 3, 300}, {200, 0.5, 20}, {0.1, 50}}} {
		for _, people := range curves {
			if hasTrough(people) != want {
				t.Errorf("%v: want %v", people, want)
			}
		}
	}
}

// In a vast population sir grows at beta - gamma = 0.3 a day, and n steps a day multiply the infected by (1 + 0.3/n)^n.
func TestTheStepsOfAFittedScenarioKeepItsGrowthJustWithinTheError(t *testing.T) {
	s := &metapop.Scenario{Model: testenv.Must(metapop.Builtin("sir")), Days: 15, Initial: []metapop.Initial{{Compartment: "I", Count: 1000}}}
	solver := testenv.Must(deterministic.NewSolver(testenv.Must(mobility.Single(1e9)), deterministic.Options{}))
	steps := float64(stepsToFollow(s.Model, testenv.Must(solver.Solve(t.Context(), s))))
	testenv.Near(t, "the shortfall", 1-math.Pow(1+0.3/steps, 15*steps)/math.Exp(0.3*15), stepError, 0.02*stepError)
}
