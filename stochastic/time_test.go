package stochastic_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// flowModel moves people to V at a flow of a million times an expression. The rest of the model's text follows it.
func flowModel(flow, rest string) *metapop.Model {
	return model(fmt.Sprintf(`
compartments: [S, I, V]
infected: [I]
parameters: {opens: 10}
transitions: [{from: S, to: V, flow: "1e6 * (%s)"}]
%s`, flow, rest))
}

// millions returns those in V in a group on a day. Their standard deviation is a thousandth of the square root.
func millions(r *stochastic.Realization, group, day int) float64 {
	return float64(r.Row(group, day)[2]) / 1e6
}

func TestAFlowThatDependsOnTimeMovesItsIntegral(t *testing.T) {
	for flow, want := range map[string]float64{
		"t > 10 and t < 11 ? 1 : 0":       1,
		"t >= 10 and t <= 11 ? 1 : 0":     1,
		"floor(t) == 10 ? 1 : 0":          1,
		"t > 12 ? 1 : 0":                  3,
		"t <= 2.2 ? 1 : 0":                2.2,
		"t > 10.3 and t < 10.31 ? 90 : 0": 0.9,
		"abs(t - opens - 0.1) < 0.05":     0.1,
		"t - floor(t) < 1/3":              5,
		"max(0, t - 13.1)":                1.9 * 1.9 / 2,
		"10 * exp(-((t - 7.2) / 0.05)^2)": 0.5 * math.Sqrt(math.Pi),
		"1 + sin(40 * t)":                 15 + (1-math.Cos(600))/40,
	} {
		for _, steps := range []int{2, 6} {
			r := once(t, network([]float64{1e9}), stochastic.Options{StepsPerDay: steps}, &metapop.Scenario{Model: flowModel(flow, ""), Days: 15})
			testenv.Near(t, fmt.Sprintf("the integral of %s at %d steps", flow, steps), millions(r, 0, 15), want, 0.005*math.Sqrt(want))
		}
	}
}

func TestAPulseFollowsTheParametersOfItsPlaceAndDay(t *testing.T) {
	s := &metapop.Scenario{
		Model: flowModel("t > opens and t < opens + 0.1 ? 10 : 0", ""), Days: 15,
		Parameters: []metapop.Setting{
			{Name: "opens", Value: 3.05, Places: []int{1}}, {Name: "opens", Value: 12.3, From: 12},
		},
	}
	r := once(t, network([]float64{1e9, 1e9}), stochastic.Options{}, s)
	for day, want := range map[int][2]float64{3: {0, 0}, 4: {0, 1}, 11: {1, 1}, 13: {2, 2}} {
		for place := range want {
			testenv.Near(t, fmt.Sprintf("place %d on day %d", place, day), millions(r, 1+place, day), want[place], 0.006)
		}
	}
}

func TestVariablesFollowTheirEquationsHoweverFast(t *testing.T) {
	for equations, want := range map[string]float64{
		"equations: {W: 1}\nhistory: {W: 2}":                             2 + 3,
		"equations: {W: -W / 2}\nhistory: {W: 8}":                        8 * math.Exp(-1.5),
		"equations: {W: 5 * (t - W)}":                                    3 - 0.2,
		"equations: {W: 1e9 * (t - W)}":                                  3,
		"equations: {W: 1e6 * (4 - W^2)}":                                2,
		"equations: {W: 4 * W * (1 - W)}\nhistory: {W: 1e-5}":            1 / (1 + 99999*math.Exp(-12)),
		"equations: {W: sqrt(W) + 1e-3}":                                 2.2720, // t/2 = u - c log(1 + u/c), with W = u² and c = 0.001
		"equations: {W: 20 * U, U: 20 * (2 - W)}\nhistory: {W: 3}":       2 + math.Cos(60),
		`equations: {W: "t > 1.1 and t < 1.2 ? 10 : 0"}`:                 1,
		`equations: {W: "W < 1.3 ? 1 : -1"}`:                             1.3,
		"equations: {W: 1e9 * (U - W), U: -1e3 * U}\nhistory: {U: 1e12}": 0,
	} {
		// The flow reads W once, in the step that starts on day 3.
		s := &metapop.Scenario{Model: flowModel("t > 3 and t < 3.5 ? 2 * W : 0", equations), Days: 4}
		r := once(t, network([]float64{1e9, 0}), stochastic.Options{}, s)
		testenv.Near(t, "W(3) under "+equations, millions(r, 0, 4), want, 0.005*math.Sqrt(want))
	}
}

func TestAVariableThatLeavesTheNumbersIsReported(t *testing.T) {
	for _, equations := range []string{"equations: {W: W^2}\nhistory: {W: 1}", "equations: {W: log(W)}", "equations: {W: sqrt(2 - t)}"} {
		s := &metapop.Scenario{Model: flowModel("W > 0 ? 1e-9 : 0", equations), Days: 4}
		_, err := byPlace(network([]float64{100}), stochastic.Options{}).NewRunner().Run(t.Context(), s, 1, 0)
		if !fault.Is(err) || !strings.Contains(err.Error(), "W = ") {
			t.Errorf("%s gives %v", equations, err)
		}
	}
}

// waterModel spreads through a variable that follows the cases within hours.
const waterModel = `
compartments: [S, I, R]
infected: [I]
parameters: {decay: 5}
transitions:
  - {from: S, to: I, rate: 0.4 * W / (W + N)}
  - {from: I, to: R, rate: 0.2}
equations: {W: decay * (I - W)}
`

func TestAnEpidemicThroughAFastVariableAgreesWithTheEquations(t *testing.T) {
	n := network([]float64{6e8, 4e8}, [3]int{0, 1, 1e8})
	s := &metapop.Scenario{Model: model(waterModel), Days: 200, Initial: []metapop.Initial{{Compartment: "I", Count: 1e6}}}
	solver := testenv.Must(deterministic.NewSolver(n, deterministic.Options{}))
	want := testenv.Must(solver.Solve(t.Context(), s)).Groups[0]
	got := once(t, n, stochastic.Options{}, s)
	testenv.Near(t, "the attack rate", float64(got.FinalSize)/1e9, want.FinalSize/1e9, 0.01)
	testenv.Near(t, "the peak day", float64(got.PeakDay), float64(want.PeakDay), 2)
}
