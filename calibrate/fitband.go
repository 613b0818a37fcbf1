package calibrate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// bound returns an end of a band about an estimate. distance is half the band's width, and negative for its lower end.
//
// The errors of a count are skewed: it can be twice its estimate, but not below 0. So the band keeps the width that the
// linear approximation gives, but is symmetric in log(1 + x): (1 + low) (1 + high) = (1 + estimate)². A narrow band
// hardly changes.
func (c Curve) bound(estimate, distance float64) float64 {
	if c.signed || distance == 0 {
		return estimate + distance
	}
	if math.IsInf(distance, -1) {
		return min(0, estimate)
	}
	return max(math.Hypot(1+estimate, distance)+distance-1, min(0, estimate))
}

// Quantiles returns those of the sum of the curve's values on some consecutive days. They agree with the
// bands. The errors of the model add up from day to day, and the noise does so as far as it is correlated.
func (c Curve) Quantiles(days []int, levels []float64) []float64 {
	var estimate, modelError, noiseVariance, carried float64
	for _, day := range days {
		half := (c.Band[day].High - c.Band[day].Low) / 2
		if c.Band[day].Low <= 0 && !c.signed {
			// The band was cut at 0, so its width follows from its upper end.
			high := 1 + c.Band[day].High
			half = (high - (1+c.Band[day].Estimate)*(1+c.Band[day].Estimate)/high) / 2
		}
		own := half
		if day < len(c.modelError) {
			own = min(half, c.modelError[day])
		}
		noise := math.Sqrt(half*half - own*own)
		estimate += c.Band[day].Estimate
		modelError += own
		noiseVariance += noise * (noise + 2*carried)
		carried = c.Correlation * (carried + noise)
	}
	standardError := math.Sqrt(modelError*modelError+noiseVariance) / distuv.UnitNormal.Quantile(0.975)
	quantiles := make([]float64, len(levels))
	for i, level := range levels {
		quantiles[i] = c.bound(estimate, standardError*distuv.UnitNormal.Quantile(level))
	}
	return quantiles
}
