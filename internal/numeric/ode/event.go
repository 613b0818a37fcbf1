package ode

import (
	"math"
	"slices"
)

// watchInterval is the longest time for which switches go unchecked within a step.
const watchInterval = 0.5

// firstEvent returns the first time in the latest step at which a mode has ended.
func (s *Solver) firstEvent(end float64) (float64, bool) {
	if s.problem.Switches == nil {
		return 0, false
	}
	margin := func(t float64) float64 {
		s.At(t, s.probe[:s.active])
		return s.problem.Switches.Margin(t, s.probe)
	}
	for before := s.start; before < end; {
		after := min(before+watchInterval, end)
		if margin(after) < 0 {
			return crossing(margin, before, after), true
		}
		before = after
	}
	return 0, false
}

// crossing returns a point just past where f turns negative between low and high. It uses the Illinois
// variant of false position, and bisects when that makes no headway.
func crossing(f func(float64) float64, low, high float64) float64 {
	above := max(f(low), 0)
	below := f(high)
	side := 0 // the sign of the latest value
	for i := 0; high-low > 4e-16*max(math.Abs(high), 1); i++ {
		x := low + (high-low)*above/(above-below)
		if !(low < x && x < high) || i%4 == 3 {
			x = (low + high) / 2
		}
		if value := f(x); value < 0 {
			if side < 0 {
				above /= 2
			}
			high = x
			below = value
			side = -1
		} else {
			if side > 0 {
				below /= 2
			}
			low = x
			above = value
			side = 1
		}
	}
	return high
}

// Stops are times on which steps must end, in order.
type Stops []float64

// Add merges more times in.
func (s *Stops) Add(times []float64) {
	*s = append(*s, times...)
	slices.Sort(*s)
	*s = slices.Compact(*s)
}

// Next serves as [Problem.NextStop].
func (s *Stops) Next(t float64) float64 {
	i, found := slices.BinarySearch(*s, t)
	if found {
		i++
	}
	if i == len(*s) {
		return math.Inf(1)
	}
	return (*s)[i]
}
