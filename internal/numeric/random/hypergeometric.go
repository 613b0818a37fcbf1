package random

import "slices"

const (
	// fewDraws is the largest sample that is cheaper to draw person by person.
	fewDraws = 48
	// negligible is the weight, relative to the mode's, at which a tail is cut. What lies beyond is rarer than a float64
	// can tell from never.
	negligible = 0x1p-56
)

// Hypergeometric draws the number of marked people in a sample taken without replacement. It inverts
// the distribution, in a time proportional to its standard deviation.
func (s *Stream) Hypergeometric(people, marked, sample int64) int64 {
	low := max(0, sample+marked-people)
	high := min(marked, sample)
	if low == high {
		return low
	}
	if high <= fewDraws { // the distribution is symmetric in marked and sample
		return s.drawFromUrn(people, max(marked, sample), high)
	}
	all := float64(people)
	m := float64(marked)
	n := float64(sample)
	mode := min(max(int64((n+1)*(m+1)/(all+2)), low), high)
	k, total := s.tabulate(low, mode, high, func(k float64) float64 {
		return (m - k) * (n - k) / ((k + 1) * (all - m - n + k + 1))
	})
	u := s.Float64() * total
	for _, weight := range s.weights[:len(s.weights)-1] {
		u -= weight
		if u < 0 {
			break
		}
		k++
	}
	return k
}

// drawFromUrn takes a sample one person at a time, and counts the marked.
func (s *Stream) drawFromUrn(people, marked, sample int64) (found int64) {
	for range sample {
		found += oneIfPositive(marked - found - int64(Below(s.Uint64(), uint64(people))))
		people--
	}
	return found
}

// tabulate sets the weights of a unimodal distribution on [low, high], given ratio(k) = P(k+1) / P(k).
// It returns the value of the first weight, and their sum.
func (s *Stream) tabulate(low, mode, high int64, ratio func(k float64) float64) (least int64, total float64) {
	s.weights = s.weights[:0]
	least = mode
	total = 1
	for weight := 1.0; least > low && weight > negligible; least-- {
		weight /= ratio(float64(least - 1))
		s.weights = append(s.weights, weight)
		total += weight
	}
	slices.Reverse(s.weights)
	s.weights = append(s.weights, 1)
	weight := 1.0
	for k := mode; k < high && weight > negligible; k++ {
		weight *= ratio(float64(k))
		s.weights = append(s.weights, weight)
		total += weight
	}
	return least, total
}
