package lineage

import (
	"math"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestLogarithmIsThatOfTheStandardLibrary(t *testing.T) {
	for i := range 10_000 {
		x := math.Pow(key(1).child(i).unit(), float64(1+i%5))
		testenv.Near(t, "the logarithm", logarithm(x), math.Log(x), 1e-15*max(1, -math.Log(x)))
	}
}

func TestASplitRateAddsUpToTheRate(t *testing.T) {
	infected := []string{"I", "A"}
	value := func(name string) float64 { return map[string]float64{"I": 3, "A": 5, "N": 70, "t": 2}[name] }
	for rate, hasRest := range map[string]bool{
		"0.3 * (I + 0.5 * A) / N":            false,
		"(1 + I / N) * I / (N - A)":          false,
		"A * exp(-I / N) + I * I":            false,
		"t < 3 ? I / N : (I + A) / (2 * N)":  false,
		"(I + 0.1) * (1 - 0.2) / N + 0.0001": true,
		"I - A":                              true,
	} {
		node := testenv.Must(expr.Parse(rate))
		parts := splitRate(node, func(name string) int { return slices.Index(infected, name) })
		total := parts.rest.Eval(value)
		for state, coefficient := range parts.coefficients {
			total += coefficient.Eval(value) * value(infected[state])
		}
		testenv.Near(t, rate, total, node.Eval(value), 1e-12)
		if parts.rest.Is(0) == hasRest {
			t.Errorf("%s has the rest %v", rate, parts.rest)
		}
	}
}
