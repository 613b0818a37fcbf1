package reproduction

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/compile"
)

// GenerationTime returns the share of a case's infections that fall 1, 2, 3 ... days after its own, to the nearest day,
// among so many susceptible people. Day 1 takes the first half day too. It is nil where R0 is 0 or not defined.
//
// New cases enter the states in the proportions e of the leading eigenvector of K = F V⁻¹. After τ days they are at
// exp(-V τ) e, and still have the sum of K exp(-V τ) e infections to cause.
func GenerationTime(sys *compile.System, parameters []float64, people float64, days int) []float64 {
	carriers, f, v := Linearize(sys, parameters, map[string]float64{sys.States[0]: people})
	if carriers == nil || !(spectralRadius(f, v) > 0) {
		return nil
	}
	var inverse, k, halfDay mat.Dense
	if inverse.Inverse(v) != nil {
		return nil
	}
	k.Mul(f, &inverse)
	k.Scale(1/spectralRadius(f, v), &k)
	cases := mat.NewVecDense(len(carriers), nil)
	for i := range carriers {
		cases.SetVec(i, 1)
	}
	// Averaging with the last iterate makes the power method converge where hosts and vectors alternate too.
	var next mat.VecDense
	for range 200 {
		next.MulVec(&k, cases)
		cases.AddVec(cases, &next)
		cases.ScaleVec(1/mat.Sum(cases), cases)
	}
	halfDay.Scale(-0.5, v)
	halfDay.Exp(mat.DenseCopyOf(&halfDay))
	toCome := func(halfDays int) float64 {
		for range halfDays {
			next.MulVec(&halfDay, cases)
			cases.CopyVec(&next)
		}
		next.MulVec(&k, cases)
		return mat.Sum(&next)
	}
	all := toCome(0)
	before := all
	toCome(1)
	weights := make([]float64, days)
	for day := range weights {
		after := toCome(2)
		weights[day] = max(0, before-after) / all
		before = after
	}
	return weights
}
