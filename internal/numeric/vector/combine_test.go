package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSumsOfRowsEqualTheirFormulaAndWriteNoFurther(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	numbers := func(n int) (values []float64) {
		for range n {
			values = append(values, rng.NormFloat64())
		}
		return values
	}
	for name := range EachInstructionSet {
		for n := range 80 {
			stride := n + 2
			weights := numbers(1 + n%5)
			table := numbers(len(weights) * stride)
			base := numbers(n)
			var sparse Sparse
			sparse.EndRow() // the first row is empty
			for k := range weights {
				sparse.Add(k, k)
			}
			sparse.EndRow()
			combined, product := numbers(2*stride), numbers(2*stride)
			wantCombined, wantProduct := slices.Clone(combined), slices.Clone(product)
			for i := range n {
				var shifted, sum float64
				for k, weight := range weights {
					shifted += float64(weight * table[k*stride+2+i])
					sum += float64(weight * table[k*stride+i])
				}
				wantCombined[i] = base[i] + float64(0.3*shifted)
				wantProduct[i] = 0
				wantProduct[stride+i] = sum
			}
			Combine(combined[:n], base, 0.3, weights, slices.Collect(slices.Chunk(table, stride)), 2)
			sparse.Multiply(product, weights, table, stride, n)
			if !slices.Equal(combined, wantCombined) || !slices.Equal(product, wantProduct) {
				t.Errorf("%s: the sums of %d numbers are wrong", name, n)
			}
		}
	}
}
