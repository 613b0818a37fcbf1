package deterministic_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

func equation(derivative, history string, days int) *metapop.Scenario {
	return &metapop.Scenario{Model: parse("equations: {y: \"" + derivative + "\"}\nhistory: {y: \"" + history + "\"}"), Days: days}
}

func TestEachMethodShowsItsOrder(t *testing.T) {
	epidemic := outbreak(builtin("sir"), 12, 100)
	epidemic.Parameters = []metapop.Setting{{Name: "beta", Value: 0.6}}
	for name, c := range map[string]struct {
		network  *mobility.Network
		scenario *metapop.Scenario
		want     float64
	}{
		"ODE":                 {single(0), equation("y * (1 - y)", "0.1", 4), 1 / (1 + 9*math.Exp(-4))},
		"DDE":                 {single(0), equation("exp(1) * lag(y, 1)", "exp(t)", 4), math.Exp(4)},
		"delay off the mesh":  {single(0), equation("-y + exp(-0.35) / 2 * lag(y, 0.7)", "exp(-t / 2)", 4), math.Exp(-2)},
		"commuting by halves": {towns(1), epidemic, solve(t, towns(1), epidemic, deterministic.Options{RelTol: 1e-14}).Row(0, 12)[0]},
	} {
		for method, order := range map[deterministic.Method]float64{
			deterministic.Euler: 1, deterministic.Midpoint: 2, deterministic.Trapezoid: 2, deterministic.RK4: 4, deterministic.DormandPrince: 5,
		} {
			errorAt := func(step float64) float64 {
				options := deterministic.Options{Method: method, Step: step, RelTol: 1e-12, AbsTol: 1e-12}
				if method == deterministic.DormandPrince {
					options.RelTol = 0.1
					options.AbsTol = 1000 // so that the ceiling sets every step
				}
				return math.Abs(solve(t, c.network, c.scenario, options).Row(0, c.scenario.Days)[0] - c.want)
			}
			step := map[float64]float64{1: 1.0 / 128, 2: 1.0 / 8, 4: 1.0 / 8, 5: 1.0 / 4}[order]
			if got := math.Log2(errorAt(step)/errorAt(step/4)) / 2; !(got > order-0.2 && got < order+0.5) {
				t.Errorf("%s: %s has order %.2f, want %v", name, method, got, order)
			}
		}
	}
}

func TestDelaysOfEveryKindMatchClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		scenario *metapop.Scenario
		want     float64
	}{
		// By the method of steps, y is 1 - 2t up to 0.7, and gains (t - 0.7)^2 and (t - 0.9)^2 from there.
		"two constant":        {equation("-lag(y, 0.7) - lag(y, 0.9)", "1", 1), -1 + 0.09 + 0.01},
		"far below the step":  {equation("-exp(-0.0001) / 10 * lag(y, 0.001)", "exp(-t / 10)", 30), math.Exp(-3)},
		"zero":                {equation("-lag(y, 0)", "1", 3), math.Exp(-3)},
		"vanishing at first":  {equation("y / 2 + exp(t / 2) / 2 * lag(y, t / 2)", "1", 3), math.Exp(3)},
		"vanishing again":     {equation("-exp(-sin(t)^2) * lag(y, sin(t)^2)", "exp(-t)", 7), math.Exp(-7)},
		"state-dependent":     {equation("cos(t) * lag(y, t - y + 2)", "1", 10), 1 + math.Sin(10)},
		"lag within a lag":    {equation("1 + lag(y, 1 + (t - lag(y, 1))) - (t - 2)", "t", 5), 5},
		"varying, with kinks": {equation("lag(y, t / 2 + 1)", "1", 6), 1 + 2 + 4 + 4},
		"state and kinks":     {equation("0.95 * lag(y, t - (y - 2) / 0.95)", "1", 2), 3 - math.Log(4*math.Exp(-0.9)-1)},
	} {
		t.Run(name, func(t *testing.T) {
			for method, share := range map[deterministic.Method]float64{deterministic.DormandPrince: 1e-7, deterministic.RK4: 1e-6, deterministic.Trapezoid: 1e-3} {
				options := deterministic.Options{Method: method}
				if method != deterministic.DormandPrince {
					options.Step = 0.013
				}
				near(t, string(method), total(solve(t, single(0), c.scenario, options), "y", c.scenario.Days), c.want, share, 0)
			}
		})
	}
}

func TestJumpOfTheStateReturnsAfterTheDelay(t *testing.T) {
	scenario := equation("lag(y, 1.5)", "0", 4)
	scenario.Initial = []metapop.Initial{{Compartment: "y", Count: 1}}
	s := solve(t, single(0), scenario, deterministic.Options{})
	near(t, "y(4)", total(s, "y", 4), 1+2.5+0.5, 1e-12, 0)
	if s.Steps > 20 {
		t.Errorf("%d steps: the jumps were not landed on", s.Steps)
	}
}

func TestSwitchesAreLocatedAndSlideWithoutChatter(t *testing.T) {
	for name, c := range map[string]struct {
		scenario *metapop.Scenario
		want     float64
	}{
		"crossing":          {equation("y < 2 ? y : 0.5", "1", 3), 2 + (3-math.Ln2)/2},
		"pulse in time":     {equation("t > 20.25 and t <= 21.5 ? 2 : 0", "0", 50), 2.5},
		"sliding":           {equation("y > 1 ? -3 : 1", "2", 10), 1},
		"sliding, then off": {equation("y > 1 ? -3 : 4 - t", "2", 6), 1 - 2},
		"moving threshold":  {equation("y > sin(t) ? -2 : 2", "1", 10), math.Sin(10)},
	} {
		t.Run(name, func(t *testing.T) {
			s := solve(t, single(0), c.scenario, deterministic.Options{})
			near(t, "y", total(s, "y", c.scenario.Days), c.want, 1e-6, 0)
			if s.Steps > 200 {
				t.Errorf("%d steps", s.Steps)
			}
		})
	}
}

func TestStepsLandOnChangesOfParameters(t *testing.T) {
	scenario := &metapop.Scenario{
		Model: parse("parameters: {speed: 1}\nequations: {y: speed}"), Days: 10,
		Parameters: []metapop.Setting{{Name: "speed", Value: 5, From: 3, Until: 4}},
	}
	s := solve(t, single(0), scenario, deterministic.Options{Method: deterministic.Euler, Step: 0.7})
	near(t, "y(10)", total(s, "y", 10), 14, 1e-14, 0)
}

func TestImplicitMethodsSolveWhatIsTooStiffForTheOthers(t *testing.T) {
	scenario := equation("-1e7 * (y - cos(t)) - sin(t)", "1", 3)
	for _, method := range []deterministic.Method{deterministic.Trapezoid, deterministic.Midpoint} {
		s := solve(t, single(0), scenario, deterministic.Options{Method: method, Step: 0.01})
		near(t, string(method), total(s, "y", 3), math.Cos(3), 1e-4, 0)
	}
}

func TestFailuresGiveTheTimeTheStateAndARemedy(t *testing.T) {
	backwards := outbreak(builtin("sir"), 10, 10)
	backwards.Parameters = []metapop.Setting{{Name: "gamma", Value: -0.1}}
	fast := outbreak(builtin("sir"), 100, 10)
	fast.Parameters = []metapop.Setting{{Name: "gamma", Value: 50}}
	for name, c := range map[string]struct {
		scenario *metapop.Scenario
		options  deterministic.Options
		want     []string
	}{
		"stiff":          {equation("-1e7 * (y - cos(t))", "1", 3), deterministic.Options{}, []string{"stiff", "at day 0.00", "y = 0.99", "`method` trapezoid"}},
		"singular":       {equation("y^2", "1", 3), deterministic.Options{}, []string{"explodes", "at day 1,", "y = "}},
		"undefined":      {equation("log(-y)", "1", 3), deterministic.Options{}, []string{"undefined", "at day 0,", "y = 1"}},
		"unstable":       {fast, deterministic.Options{Method: deterministic.RK4}, []string{"explodes", "day ", "`method` trapezoid"}},
		"future":         {equation("lag(y, 1 - t)", "1", 3), deterministic.Options{}, []string{"lag(y, ...)", "cannot be negative"}},
		"negative rate":  {backwards, deterministic.Options{}, []string{"from I to R runs backwards", "gamma"}},
		"too many cases": {outbreak(builtin("sir"), 10, 2000), deterministic.Options{}, []string{"2000 cases", "1000 people"}},
		"unknown method": {fast, deterministic.Options{Method: "rk5"}, []string{`"rk5"`, "rk4"}},
		"negative step":  {fast, deterministic.Options{Step: -1}, []string{"step is -1"}},
	} {
		solver, err := deterministic.NewSolver(single(1000), c.options)
		if err == nil {
			_, err = solver.Solve(t.Context(), c.scenario)
		}
		for _, want := range c.want {
			if !fault.Is(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q in it", name, err, want)
			}
		}
	}
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solver := testenv.Must(deterministic.NewSolver(towns(1), deterministic.Options{}))
	last := 0
	solver.Watch = func(day int) {
		last = day
		if day == 5 {
			cancel()
		}
	}
	if _, err := solver.Solve(ctx, outbreak(builtin("sir"), 100, 10)); !errors.Is(err, context.Canceled) || last != 5 {
		t.Errorf("got %v after day %d", err, last)
	}
}
