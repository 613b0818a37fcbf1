package stochastic_test

import (
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/stochastic"
)

// BenchmarkFirstWeeks is for profiles of the lineage stepper, beside the fast one.
func BenchmarkFirstWeeks(b *testing.B) {
	n, _, s := census(b, "lombardy", 45)
	s.Introductions = cases(testenv.Must(n.Find("098019")), 10)
	for name, options := range map[string]stochastic.Options{"fast": {}, "lineage": {Lineage: true}} {
		runner := testenv.Must(stochastic.NewEngine(n, options)).NewRunner()
		b.Run(name, func(b *testing.B) {
			for run := 0; b.Loop(); run++ {
				testenv.Must(runner.Run(b.Context(), s, 1, run))
			}
		})
	}
}
