package deterministic_test

import (
	"math"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

func TestNoPulseInTimeIsSteppedOver(t *testing.T) {
	for pulse, want := range map[string]float64{
		"t > 10 and t < 11":                              1,
		"not t < 39.5":                                   0.5,
		"floor(t) == 30":                                 1,
		"floor(t * 100) == 3057":                         0.01,
		"abs(t - 10.13) < 0.001":                         0.002,
		"(t - 20.6)^2 < 1e-4":                            0.02,
		"t - floor(t) > 0.6 and t - floor(t) < 0.61":     0.4,
		"sin(6.283185307179586 * t) > cos(0.1)":          40 * 0.1 / math.Pi,
		"exp(-((t - 30.57) / 0.005)^2)":                  0.005 * math.Sqrt(math.Pi),
		"max(0, 1 - 100 * abs(t - 7.07))":                0.01,
		"tanh((t - 5.1) * 1e3) - tanh((t - 5.15) * 1e3)": 0.1,
	} {
		for _, step := range []float64{0, 20} {
			s := solve(t, single(0), equation("1e5 * ("+pulse+")", "0", 40), deterministic.Options{Step: step})
			testenv.Near(t, pulse, total(s, "y", 40)/1e5, want, 1e-6*want)
			if s.Warnings != nil {
				t.Errorf("%s: %q", pulse, s.Warnings)
			}
		}
	}
}

func TestPulseFollowsTheParametersOfEachPlace(t *testing.T) {
	model := parse(`compartments: [S, V]
infected: []
parameters: {noon: 3.6}
transitions: [{from: S, to: V, rate: "abs(t - noon) < 0.01 ? 10 : 0"}]`)
	for _, migration := range []map[string]float64{nil, {}} {
		scenario := &metapop.Scenario{Model: model, Days: 8, Migration: migration}
		scenario.Parameters = []metapop.Setting{{Name: "noon", Value: 5.8, Places: []int{1}}}
		near(t, "V", total(solve(t, towns(1), scenario, deterministic.Options{}), "V", 8), 7800*(1-math.Exp(-0.2)), 1e-7, 0)
	}
}

func TestEqualityOfAStateDrawsAWarningUnlessWithZero(t *testing.T) {
	for derivative, want := range map[string]int{"y == 5 ? 0 : 1": 1, "y == 0 ? 0 : 1": 0, "floor(y) == 50 ? 0 : 1": 0} {
		if got := solve(t, single(0), equation(derivative, "1.5", 2), deterministic.Options{}).Warnings; len(got) != want {
			t.Errorf("%s: %q", derivative, got)
		}
	}
}
