package random

import (
	"math"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// seriesLimit is the highest probability whose hazard comes from hazardSeries. The first term left out is then under
// 2^-54 of the sum.
const seriesLimit = 0.2

// hazardSeries holds the coefficients of 2 atanh(z) / z in z², from the highest down.
var hazardSeries = [...]float64{2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}

// Hazard returns -log(1-p): the mean of a Poisson count that is above zero with probability p.
func Hazard(p float64) float64 {
	if p > seriesLimit {
		return -math.Log1p(-p)
	}
	// -log(1-p) = 2 atanh(z), with z = p / (2-p).
	z := p / (2 - p)
	return z * polynomial(hazardSeries[:], z*z)
}

// Hazards sets the [Hazard] of each probability, given one that none of them is above.
func Hazards(hazards, chances []float64, highest float64) {
	chances = chances[:len(hazards)]
	done := 0
	switch {
	case vector.AVX512:
		done = len(hazards)
		hazardsAVX512(hazards, chances)
	case vector.AVX2:
		done = vector.WholeFours(len(hazards))
		hazardsAVX2(hazards[:done], chances)
	}
	for i := done; i < len(hazards); i++ {
		hazards[i] = Hazard(chances[i])
	}
	for i := 0; highest > seriesLimit && i < done; i++ {
		if chances[i] > seriesLimit {
			hazards[i] = Hazard(chances[i])
		}
	}
}

// polynomial is Horner's rule, from the highest coefficient down.
func polynomial(coefficients []float64, x float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float64(sum*x) + c // the conversion forbids fusing
	}
	return sum
}
