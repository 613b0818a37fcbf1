package stochastic_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/stochastic"
)

func TestDescribeAgreesWithSortingInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		highest := rapid.SampledFrom([]int64{1, 20, 1e12}).Draw(t, "highest")
		values := rapid.SliceOfN(rapid.Int64Range(-1, highest), 2, 400).Draw(t, "values")
		var sorted []float64
		for _, value := range slices.Sorted(slices.Values(values)) {
			sorted = append(sorted, float64(value))
		}
		got := stochastic.Describe(values)
		var want stochastic.Summary
		want.Mean, want.SD = stat.MeanStdDev(sorted, nil)
		near := func(a, b float64) bool { return testenv.Within(a, b, 1e-12*float64(highest)) }
		for i, level := range []float64{0.025, 0.25, 0.5, 0.75, 0.975} {
			rank, share := math.Modf(level * float64(len(sorted)-1))
			want.Quantiles[i] = (1-share)*sorted[int(rank)] + share*sorted[int(rank)+1]
		}
		if !near(got.Mean, want.Mean) || !near(got.SD, want.SD) || !slices.EqualFunc(got.Quantiles[:], want.Quantiles[:], near) {
			t.Fatalf("got %v, want %v", got, want)
		}
		if again := stochastic.Describe(rapid.Permutation(values).Draw(t, "shuffled")); again != got {
			t.Fatalf("got %v, but %v in another order", got, again)
		}
	})
}
