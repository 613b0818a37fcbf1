package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Quantile returns the quantile at a level from 0 to 1 of sorted values, or NaN for none. It interpolates
// at the position level × (n - 1), which is R's default: definition 7 of Hyndman and Fan (1996).
func Quantile[T int | int64 | float64](sorted []T, level float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	position := level * float64(len(sorted)-1)
	below := int(position)
	fraction := position - float64(below)
	if fraction == 0 {
		return float64(sorted[below])
	}
	return float64(sorted[below]) + float64(sorted[below+1]-sorted[below])*fraction
}

// Central returns the median and the central 95% of some values, in any order.
func Central(values []float64) Interval {
	sorted := slices.Sorted(slices.Values(values))
	return Interval{Quantile(sorted, 0.5), Quantile(sorted, 0.025), Quantile(sorted, 0.975)}
}

// Weighted is a sample whose members have weights, such as the particles of a posterior.
type Weighted struct{ sorted, weights []float64 }

// NewWeighted copies a sample that is not empty. Nil weights are all equal.
func NewWeighted(values, weights []float64) Weighted {
	w := Weighted{slices.Clone(values), slices.Clone(weights)}
	stat.SortWeighted(w.sorted, w.weights)
	return w
}

// Quantile returns the least value at which the cumulative share of the weight reaches the level (definition 1 of
// Hyndman and Fan). It does not interpolate, so a quantile of whole days is a whole day.
func (w Weighted) Quantile(level float64) float64 {
	return stat.Quantile(level, stat.Empirical, w.sorted, w.weights)
}

// Central returns the median and the central 95%.
func (w Weighted) Central() Interval {
	return Interval{w.Quantile(0.5), w.Quantile(0.025), w.Quantile(0.975)}
}
