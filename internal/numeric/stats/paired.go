// Package stats gives means over realizations with their errors. Above all it compares two ensembles whose
// realizations share their random numbers: the difference within a pair varies far less than either of its
// members, so its interval is the narrower.
package stats

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is a mean with its 95% confidence interval. What is unknown is NaN, and null in JSON: the bounds
// for a single value, and the mean too for none.
type Interval struct {
	Mean, Low, High float64
}

// Exact returns a value that has no sampling error.
func Exact(value float64) Interval { return Interval{value, math.NaN(), math.NaN()} }

// Differences returns a[i] - b[i] for each pair.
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

// Sample gathers values one at a time, by Welford's method. The zero value holds none.
type Sample struct {
	Count int
	// The mean is kept as a sum, which is exact for counts of people.
	sum, squares float64
}

// Add takes in one value.
func (s *Sample) Add(value float64) {
	before := s.sum / float64(max(s.Count, 1))
	s.Count = s.Count + 1
	s.sum = s.sum + value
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

// Bounded reports whether the interval is known.
func (i Interval) Bounded() bool { return !math.IsNaN(i.Low) }

// ExcludesZero reports whether the mean differs from zero by more than chance.
func (i Interval) ExcludesZero() bool { return i.Low > 0 || i.High < 0 }

type nullable struct {
	Mean *float64 `json:"mean"`
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
}

// MarshalJSON writes an object with the keys mean, low and high.
func (i Interval) MarshalJSON() ([]byte, error) {
	orNull := func(x float64) *float64 {
		if math.IsNaN(x) {
			return nil
		}
		return &x
	}
	return json.Marshal(nullable{orNull(i.Mean), orNull(i.Low), orNull(i.High)})
}

// UnmarshalJSON reads what [Interval.MarshalJSON] writes.
func (i *Interval) UnmarshalJSON(data []byte) error {
	orNaN := func(x *float64) float64 {
		if x == nil {
			return math.NaN()
		}
		return *x
	}
	var read nullable
	err := json.Unmarshal(data, &read)
	*i = Interval{orNaN(read.Mean), orNaN(read.Low), orNaN(read.High)}
	return err
}
