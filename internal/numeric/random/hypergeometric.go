package random

// Hypergeometric draws the number of marked people in a sample taken without replacement. It inverts
// the distribution, in a time proportional to its standard deviation.
func (s *Stream) Hypergeometric(people, marked, sample int64) int64 {
	low := max(0, sample+marked-people)
	high := min(marked, sample)
	if low == high {
		return low
	}
	all := float64(people)
	m := float64(marked)
	n := float64(sample)
	mode := min(max(int64((n+1)*(m+1)/(all+2)), low), high)
	k, total := s.builder.tabulate(low, mode, high, func(k float64) float64 {
		return (m - k) * (n - k) / ((k + 1) * (all - m - n + k + 1))
	})
	u := s.Float64() * total
	for _, weight := range s.builder.weights[:len(s.builder.weights)-1] {
		u -= weight
		if u < 0 {
			break
		}
		k++
	}
	return k
}
