package deterministic_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

// The expected peaks are scipy's at rtol 1e-13.
func TestPeaksAreLocatedBetweenSteps(t *testing.T) {
	const population = 10_040_000
	for _, c := range []struct {
		model              string
		cases, time, share float64
	}{{"sir", 20, 47.90005229045, 0.4034269077285}, {"seir", 1, 118.618951259, 0.3167736887034}} {
		s := solve(t, single(population), outbreak(builtin(c.model), 400, c.cases), deterministic.Options{})
		peak := s.Peaks[slices.Index(s.Measures, "I")]
		near(t, c.model+"'s peak time", peak.Time, c.time, 1e-7, 0)
		near(t, c.model+"'s peak", peak.Value/population, c.share, 1e-8, 0)

		left := total(s, "S", 400)
		near(t, "log(S0/S)", math.Log((population-c.cases)/left), 4*(1-left/population), 1e-7, 0)
		near(t, "the final size", s.Groups[0].FinalSize, population-left, 1e-12, 0)
	}
}

func TestLinearDelayHasItsExactValue(t *testing.T) {
	model := parse(`equations: {y: "-lag(y, 1)"}` + "\nhistory: {y: 1}")
	s := solve(t, single(0), &metapop.Scenario{Model: model, Days: 10}, deterministic.Options{})
	near(t, "y(10)", total(s, "y", 10), 10493.0/518400, 1e-7, 0)
}

func TestMidpointRuleIsUnstableBetweenMeshPointsAndTrapezoidIsNot(t *testing.T) {
	scenario := &metapop.Scenario{Model: parse(`equations: {y: "-50 * y + 40 * lag(y, 1)"}` + "\nhistory: {y: 1}"), Days: 10}
	for _, c := range []struct {
		method            deterministic.Method
		step, want, share float64
	}{
		{deterministic.DormandPrince, 0, 0.1073741824, 1e-7},
		{deterministic.Midpoint, 1 / 10.0, 0.1072, 5e-4},
		{deterministic.Midpoint, 1 / 12.5, 1.158, 5e-4},
		{deterministic.Trapezoid, 1 / 10.0, 0.1073741824, 0.02},
		{deterministic.Trapezoid, 1 / 12.5, 0.1073741824, 0.02},
	} {
		t.Run(fmt.Sprint(c.method, c.step), func(t *testing.T) {
			s := solve(t, single(0), scenario, deterministic.Options{Method: c.method, Step: c.step})
			near(t, "y(10)", total(s, "y", 10), c.want, c.share, 0)
		})
	}
}

func reference(t *testing.T, name string) [][]string {
	file := testenv.Must(os.Open(testenv.Shared(t, "reference/"+name)))
	defer file.Close()
	return testenv.Must(csv.NewReader(file).ReadAll())[1:]
}

func number(text string) float64 { return testenv.Must(strconv.ParseFloat(text, 64)) }

func TestScalarDelayEquationsMatchTheReference(t *testing.T) {
	// Time runs at half speed, which makes whole days of the reference's half units.
	model := func(derivative, history string, a float64) *metapop.Model {
		return parse(fmt.Sprintf("parameters: {a: %v, pi: %v}\nequations: {y: \"(%s) / 2\"}\nhistory: {y: %q}", a, math.Pi, derivative, history))
	}
	logistic := func(a float64) *metapop.Model { return model("a * y * (1 - lag(y, 2))", "0.1", a) }
	wave := func(a float64) *metapop.Model {
		return model("a * y - pi / 2 * exp(a) * lag(y, 2)", "exp(a * t / 2) * sin(pi * t / 4)", a)
	}
	models := map[string]*metapop.Model{
		"eq1.1.3": model("-lag(y, 2)", "1", 0), "eq2.3.1-lambda-50": model("-50 * y + 40 * lag(y, 2)", "1", 0),
		"logistic-a0.3": logistic(0.3), "logistic-a1.4": logistic(1.4), "logistic-a1.7": logistic(1.7),
		"eq2.2.1-a-0.5": wave(-0.5), "eq2.2.1-a0": wave(0), "eq2.2.1-a0.5": wave(0.5),
		"mackey-glass": model("0.2 * lag(y, 40) / (1 + lag(y, 40)^10) - 0.1 * y", "0.5", 0),
	}
	solutions := map[string]*deterministic.Solution{}
	for _, row := range slices.Backward(reference(t, "dde-scalar.csv")) {
		name := row[0]
		day := int(2 * number(row[1]))
		if solutions[name] == nil {
			solutions[name] = solve(t, single(0), &metapop.Scenario{Model: models[name], Days: day}, deterministic.Options{})
		}
		near(t, name+" at "+row[1], total(solutions[name], "y", day), number(row[3]), 1e-6, 1)
	}
	if len(solutions) != len(models) {
		t.Errorf("the reference has %d cases, want %d", len(solutions), len(models))
	}
}

func si2r2(t *testing.T, sigma float64) *deterministic.Solution {
	return solve(t, single(1_001_100), &metapop.Scenario{
		Model: builtin("si2r2"), Days: 120, Parameters: []metapop.Setting{{Name: "sigma", Value: sigma}},
		Initial: []metapop.Initial{{Compartment: "I1", Count: 1000}, {Compartment: "I2", Count: 100}},
	}, deterministic.Options{})
}

// The expected states are deSolve's.
func TestSi2r2WithAndWithoutItsSwitchTripping(t *testing.T) {
	for sigma, want := range map[float64][]float64{
		0.01: {3646.1804509459, 5033.06028788311, 29724.6927948219, 805569.251766321, 157126.814700028},
		0.05: {39395.7998344204, 0.136154721657495, 50365.6088481512, 464063.679402506, 447274.775760204},
	} {
		s := si2r2(t, sigma)
		for i := range want {
			near(t, s.Measures[i], s.Row(0, 120)[i], want[i], 1e-7, 0)
		}
		if s.Steps > 500 {
			t.Errorf("%d steps: the switch chatters", s.Steps)
		}
	}
}

func TestSi2r2MatchesTheReferenceOnEveryDay(t *testing.T) {
	solutions := map[string]*deterministic.Solution{"smooth": si2r2(t, 0.01), "switch": si2r2(t, 0.05)}
	for _, row := range reference(t, "si2r2-trajectory.csv") {
		for i, want := range row[2:] {
			near(t, fmt.Sprint(row[:2], i), solutions[row[0]].Row(0, int(number(row[1])))[i], number(want), 1e-6, 0)
		}
	}
}
