package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// results applies every function to slices of n numbers, which lie inside longer ones.
func results(n int) (all []float64) {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	numbers := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(rng.IntN(5)) * rng.Float64()
		}
		return values
	}
	a := numbers(3 * n)
	b := numbers(n * n)
	counts := make([]int64, n)
	for i := range counts {
		counts[i] = rng.Int64N(1<<41) - 1<<40
	}
	for _, apply := range []func(to []float64){
		func(to []float64) { Add(to[:n], a, b) },
		func(to []float64) { Sub(to[:n], a, b) },
		func(to []float64) { Mul(to[:n], a, b) },
		func(to []float64) { Div(to[:n], a, b) },
		func(to []float64) { Share(to[:n], a, b) },
		func(to []float64) { to[n] = Scale(to[:n], a, 0.3) },
		func(to []float64) { to[n] = Scale(to[:n], a, -0.3) },
		func(to []float64) { AddCounts(to[:n], counts, -1) },
		func(to []float64) {
			sums := slices.Concat(counts, counts)
			Fold(sums[:n], slices.Repeat(counts, 3))
			AddCounts(to[:2*n], sums, 1)
		},
		func(to []float64) {
			words := make([]uint64, n+8)
			for i := range words {
				words[i] = uint64(i) | -rng.Uint64N(2)
			}
			for i, word := range slices.Concat(DropAllOnes(words[:n]), words[n:]) {
				to[i] = float64(word)
			}
		},
		func(to []float64) { Transform(to[:3*n], a, b, n) },
	} {
		to := numbers(3*n + 16)
		apply(to)
		all = append(all, to...)
	}
	return all
}

func TestTheAssemblyGivesThePortableBitsAndWritesNoFurther(t *testing.T) {
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	for n := 1; n < 40; n++ {
		var portable []float64
		for name := range EachInstructionSet {
			got := results(n)
			if portable == nil {
				portable = got
			}
			if !slices.EqualFunc(got, portable, sameBits) {
				t.Errorf("the twin for %s differs on %d numbers", name, n)
			}
		}
	}
}

func TestScaleFindsTheLargestAndFlagsWhatIsNoChance(t *testing.T) {
	for last, want := range map[float64]float64{1: 6, 5: 10, -1e-30: math.Inf(1), math.NaN(): math.Inf(1)} {
		for name := range EachInstructionSet {
			for _, values := range [][]float64{{0, 3, last}, {last, 0, 0, 0, 0, 0, 0, 0, 3}} {
				if got := Scale(make([]float64, len(values)), values, 2); got != want {
					t.Errorf("%s: of %g, the largest is %g, want %g", name, values, got, want)
				}
			}
		}
	}
}

func TestTransformTakesTheMatrixByColumns(t *testing.T) {
	got := make([]float64, 4)
	Transform(got, []float64{1, 0, 1, 10}, []float64{1, 2, 3, 4}, 2)
	if want := []float64{1, 2, 31, 42}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
