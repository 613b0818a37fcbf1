package deterministic_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

const vaccination = `compartments: [S, I, R]
infected: [I]
transitions:
  - {from: S, to: I, rate: 0.4 * I / N}
  - {from: I, to: R, rate: 0.1}
  - {from: S, to: R, flow: "t > 30 ? 200 : 0"}`

// splittingError returns the largest error of any compartment, place and day, as a share of that compartment's peak.
func splittingError(t *testing.T, scenario *metapop.Scenario, step float64) (worst float64) {
	exact := solve(t, towns(10), scenario, deterministic.Options{Groups: eachTown})
	solver := testenv.Must(deterministic.NewSolver(towns(10), deterministic.Options{Groups: eachTown, Step: step}))
	split := testenv.Must(solver.SolveBySplitting(t.Context(), scenario))
	if len(split.Warnings) != 1 {
		t.Fatalf("the warnings are %q", split.Warnings)
	}
	split.Warnings = nil
	checkInvariants(t, split, len(scenario.Model.Compartments), 78_000)
	for c := range scenario.Model.Compartments {
		for group := range exact.Groups {
			for day := range scenario.Days + 1 {
				worst = max(worst, math.Abs(split.Row(group, day)[c]-exact.Row(group, day)[c])/max(exact.Peaks[c].Value, 1))
			}
		}
	}
	return worst
}

func TestSplittingApproachesOneSystemAsItsStepShrinks(t *testing.T) {
	delayed := outbreak(builtin("si2r2"), 90, 100)
	delayed.Parameters = []metapop.Setting{{Name: "sigma", Value: 0.08}}
	delayed.Migration = map[string]float64{"S": 0.1, "I1": 0.1, "R1": 0.1}
	emptied := outbreak(parse(vaccination), 60, 10)
	emptied.Migration = map[string]float64{"S": 0.1, "I": 0.1, "R": 0.1}
	emptied.Interventions = []metapop.Intervention{cut(10, 20, 0.4)}
	emptied.Introductions = append(emptied.Introductions, metapop.Introduction{Place: 1, Compartment: "I", Count: 50, Day: 5})
	for name, scenario := range map[string]*metapop.Scenario{"si2r2": delayed, "vaccination": emptied} {
		coarse := splittingError(t, scenario, 0)
		fine := splittingError(t, scenario, 1.0/32)
		t.Logf("%s: %.2g at 8 a day, and %.2g at 32", name, coarse, fine)
		testenv.Near(t, name+"'s error", coarse, 0, 1e-5)
		testenv.Near(t, name+"'s error at a quarter of the step", fine, 0, coarse/3)
	}
}

// In a ring of unequal places, each runs out of susceptibles at a time of its own.
func TestStepsGrowInProportionToThePlacesUnderMigrationWithSwitches(t *testing.T) {
	const places, days = 300, 36
	var nodes []odmatrix.Place
	var flows []odmatrix.Flow
	for i := range places {
		nodes = append(nodes, odmatrix.Place{ID: strconv.Itoa(i), Population: float64(300 + 2*i)})
		for j := 1; j <= 100; j++ {
			flows = append(flows, odmatrix.Flow{Origin: strconv.Itoa(i), Destination: strconv.Itoa((i + j) % places), Count: 1})
		}
	}
	scenario := outbreak(parse(vaccination), days, 10)
	scenario.Migration = map[string]float64{"S": 0.1, "I": 0.1, "R": 0.1}
	solver := testenv.Must(deterministic.NewSolver(testenv.Must(mobility.New(nodes, flows)), deterministic.Options{}))
	watched := 0
	solver.Watch = func(int) { watched++ }
	s := testenv.Must(solver.Solve(t.Context(), scenario))
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "migrate 8 times a day") || watched != days+1 || s.Steps > 15*places*days {
		t.Errorf("%d steps, %d days watched, and the warnings %q", s.Steps, watched, s.Warnings)
	}
	near(t, "the population", floats.Sum(s.Row(0, days)[:3]), places*(300+places-1), 1e-12, 0)
}
