package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Differences returns a[i] - b[i] for each pair. Where two ensembles share their random numbers, these vary
// less than either member, so the interval of their mean is the narrower.
func Differences(a, b []float64) []float64 {
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = a[i] - b[i]
	}
	return differences
}

// Mean returns the mean of some values with its interval: see [Sample.Interval].
func Mean(values []float64) Interval {
	var sample Sample
	for _, value := range values {
		sample.Add(value)
	}
	return sample.Interval()
}

// Sample gathers values one at a time, by the method of Welford (1962). The zero value holds none.
type Sample struct {
	Count int
	// The mean is kept as a sum, which is exact for counts of people.
	sum float64
	// squares is the sum of squared deviations from the mean.
	squares float64
}

// Add takes in one value.
func (s *Sample) Add(value float64) {
	before := s.sum / float64(max(s.Count, 1))
	s.Count++
	s.sum += value
	s.squares += (value - before) * (value - s.sum/float64(s.Count))
}

// Mean is NaN for no values.
func (s *Sample) Mean() float64 { return s.sum / float64(s.Count) }

// SD is the standard deviation, or NaN for fewer than two values.
func (s *Sample) SD() float64 {
	if s.Count < 2 {
		return math.NaN()
	}
	return math.Sqrt(s.variance())
}

// SE is the standard error of the mean, or NaN for fewer than two values.
func (s *Sample) SE() float64 { return s.SD() / math.Sqrt(float64(s.Count)) }

// Interval returns the mean with Student's interval, mean ± t sd / sqrt(n).
func (s *Sample) Interval() Interval {
	n := float64(s.Count)
	mean := s.Mean()
	if n < 2 {
		return Exact(mean)
	}
	margin := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * math.Sqrt(s.variance()/n)
	return Interval{mean, mean - margin, mean + margin}
}

func (s *Sample) variance() float64 { return max(s.squares, 0) / float64(s.Count-1) }
