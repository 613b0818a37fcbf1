package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// PartialRankCorrelations returns, for each input, the correlation of its ranks with the outcome's once the ranks of
// the other inputs are regressed out of both (PRCC). There is at least one input, and each has a value for each of
// the n outcomes.
//
// With Q the inverse of the k inputs' rank correlations, r their correlations with the outcome, and β = Q r:
//
//	PRCC_i = β_i / sqrt(β_i² + Q_ii (1 - r·β))
//
// The interval is that of Fisher's z = atanh PRCC, with the variance 1.06 / (n - k - 2) that Fieller, Hartley and
// Pearson (1957) give for ranks. The result is NaN where n ≤ k + 2, where the outcome or the input is constant, and
// where the other inputs determine this one.
func PartialRankCorrelations(inputs [][]float64, outcome []float64) []Interval {
	const (
		// ridge lets the matrix be inverted though some inputs determine others. Their Q_ii is then about 1 / ridge.
		ridge        = 1e-10
		maxInflation = 1e7
	)
	k := len(inputs)
	correlations := slices.Repeat([]Interval{Exact(math.NaN())}, k)
	freedom := float64(len(outcome) - k - 2)
	if freedom <= 0 {
		return correlations
	}
	y := unitRanks(outcome)
	x := mat.NewDense(k, len(outcome), nil)
	for i, input := range inputs {
		x.SetRow(i, unitRanks(input))
	}
	var among, inverse mat.SymDense
	among.SymOuterK(1, x)
	for i := range k {
		among.SetSym(i, i, among.At(i, i)+ridge)
	}
	var factors mat.Cholesky
	if floats.Norm(y, 2) == 0 || !factors.Factorize(&among) || factors.InverseTo(&inverse) != nil {
		return correlations
	}
	var r, beta mat.VecDense
	r.MulVec(x, mat.NewVecDense(len(y), y))
	beta.MulVec(&inverse, &r)
	unexplained := max(1-mat.Dot(&r, &beta), ridge)
	margin := normalQuantile * math.Sqrt(1.06/freedom)
	for i := range k {
		if inverse.At(i, i) > maxInflation {
			continue
		}
		b := beta.AtVec(i)
		z := math.Atanh(b / math.Sqrt(b*b+inverse.At(i, i)*unexplained))
		correlations[i] = Interval{z, z - margin, z + margin}.Map(math.Tanh)
	}
	return correlations
}

// unitRanks returns the ranks of some values, less their mean and scaled to length 1, so that the dot product of two
// is Spearman's correlation. Equal values share their mean rank. If all are equal, the result is all zeros.
func unitRanks(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	ranks := make([]float64, len(values))
	for i, value := range values {
		below, _ := slices.BinarySearch(sorted, value)
		upTo, _ := slices.BinarySearch(sorted, math.Nextafter(value, math.Inf(1)))
		ranks[i] = float64(below+upTo-len(values)) / 2
	}
	if length := floats.Norm(ranks, 2); length > 0 {
		floats.Scale(1/length, ranks)
	}
	return ranks
}
