package calibrate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// Interval is an estimate with its 95% interval.
type Interval struct {
	Estimate, Low, High float64
}

// mapped applies an increasing function to the estimate and its bounds.
func (i Interval) mapped(f func(float64) float64) Interval { return Interval(stats.Interval(i).Map(f)) }

// poissonDeviance is the 0.95 quantile of chi-squared with one degree of freedom: the rise in deviance
// at the ends of a profile interval.
const poissonDeviance = 3.841458820694124

// quasiDeviance is the same rise for counts whose variance is dispersion times their mean. The
// dispersion is itself estimated, so Student's t replaces the normal. The interval is never made
// narrower than Poisson's.
func quasiDeviance(dispersion float64, freedom int) float64 {
	t := distuv.StudentsT{Sigma: 1, Nu: float64(max(freedom, 1))}.Quantile(0.975)
	return max(poissonDeviance, dispersion*t*t)
}

// profileInterval is the likelihood-ratio interval of a concave log-likelihood l whose maximum is at best:
// the values x for which 2 (l(best) - l(x)) is below deviance.
func profileInterval(logLikelihood func(float64) float64, best, deviance float64) Interval {
	floor := logLikelihood(best) - deviance/2
	inside := func(x float64) bool { return logLikelihood(x) > floor }
	return Interval{best, boundary(best, -1, inside), boundary(best, 1, inside)}
}

// boundary finds where inside stops holding, on the side of from that step points to. It doubles the step
// until it is outside, and then bisects.
func boundary(from, step float64, inside func(float64) bool) float64 {
	for inside(from+step) && math.Abs(step) < 1e9 {
		step *= 2
	}
	return bisect(from, from+step, inside)
}

// bisect finds where inside, which holds at a and not at b, stops holding.
func bisect(a, b float64, inside func(float64) bool) float64 {
	const halvings = 90 // enough to take a bracket of 1e9 below the precision of a float64
	for range halvings {
		middle := (a + b) / 2
		if inside(middle) {
			a = middle
		} else {
			b = middle
		}
	}
	return (a + b) / 2
}

// pearsonDispersion estimates variance over mean from a fit of so many parameters, and gives its
// degrees of freedom:
//
//	dispersion = Σ (cases - fitted)² / fitted / (days - parameters)
//
// Days on which the fit allows no case say nothing about it.
func pearsonDispersion(cases, fitted []float64, parameters int) (dispersion float64, freedom int) {
	freedom = -parameters
	for day, mean := range fitted {
		if mean > 0 {
			dispersion += (cases[day] - mean) * (cases[day] - mean) / mean
			freedom++
		}
	}
	return dispersion / float64(max(freedom, 1)), freedom
}

// checkCounts refuses a series that is too short or holds something other than counts.
func checkCounts(counts []float64, leastDays int) error {
	if len(counts) < leastDays {
		return fault.New(fmt.Sprintf("the estimate needs at least %d days, and the series has %d", leastDays, len(counts)), "give more days")
	}
	for day, count := range counts {
		if !(count >= 0 && count <= 1e15) {
			return fault.New(fmt.Sprintf("day %d of the series has the count %g", day, count), "counts lie between 0 and 1e15")
		}
	}
	return nil
}
