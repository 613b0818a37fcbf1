package ode

import (
	"math"
	"sort"
)

// breakLimit is the number of discontinuities past which no more are propagated. With several delays
// they multiply, and error control then does better alone.
const breakLimit = 4096

// discontinuity is a time at which the derivative of the given order jumps. It returns one order higher
// whenever a delayed argument passes it.
type discontinuity struct {
	time  float64
	order int
}

func (p *past) mark(t float64, order int) {
	if last := len(p.breaks) - 1; last >= 0 && t-p.breaks[last].time < instant {
		p.breaks[last].order = min(p.breaks[last].order, order)
		return
	}
	p.breaks = append(p.breaks, discontinuity{t, order})
}

// matters reports whether stepping over the next return of a discontinuity would lower the method's
// order. Others are stepped over, so that a fixed-step method keeps its even mesh where it can.
func (s *Solver) matters(b discontinuity) bool { return b.order+1 < s.options.Method.order() }

// passed returns the first discontinuity that matters on the way from one delayed argument to another.
// One at the start does not count, and one at the end does.
func (s *Solver) passed(from, to float64) (discontinuity, bool) {
	breaks := s.past.breaks
	direction := math.Copysign(1, to-from)
	i := sort.Search(len(breaks), func(i int) bool { return breaks[i].time > from+direction*instant })
	if direction < 0 {
		i--
	}
	for ; i >= 0 && i < len(breaks) && direction*(breaks[i].time-to) < instant; i += int(direction) {
		if s.matters(breaks[i]) {
			return breaks[i], true
		}
	}
	return discontinuity{}, false
}

// nextBreak notes the delayed arguments at the start of a step. It returns the next time at which
// constant delays bring back a discontinuity, or stop if that comes first.
func (s *Solver) nextBreak(stop float64) float64 {
	d := s.problem.Delay
	if d == nil {
		return stop
	}
	s.past.arguments = s.past.arguments[:0]
	for _, delay := range d.Delays(s.start, s.from) {
		s.past.arguments = append(s.past.arguments, s.start-delay)
		if !d.Constant {
			continue
		}
		if b, found := s.passed(s.start-delay, stop-delay); found && b.time+delay < stop-instant {
			stop = b.time + delay
		}
	}
	return stop
}

// tryUpToBreak tries the step to end, and returns where it ends. Varying delays show only afterwards
// that the step held a discontinuity. It is then taken again up to that point, which each round locates
// better.
func (s *Solver) tryUpToBreak(end float64) (float64, bool) {
	const rounds = 8
	converged := s.try(end)
	if s.problem.Delay == nil || s.problem.Delay.Constant {
		return end, converged
	}
	for i := 0; converged && i < rounds; i++ {
		earlier := s.firstBreak(end)
		if earlier == end {
			break
		}
		end = earlier
		converged = s.try(end)
	}
	return end, converged
}

// firstBreak returns the first time in the step on trial at which a delayed argument passes a
// discontinuity, or end.
func (s *Solver) firstBreak(end float64) float64 {
	for j, from := range s.past.arguments {
		argument := func(t float64) float64 {
			s.At(t, s.probe[:s.active])
			return t - s.problem.Delay.Delays(t, s.probe)[j]
		}
		to := argument(end)
		if b, found := s.passed(from, to); found && math.Abs(b.time-to) >= instant {
			direction := math.Copysign(1, to-from)
			end = crossing(func(t float64) float64 { return direction * (b.time - argument(t)) }, s.start, end)
		}
	}
	return end
}

// propagate records the discontinuities on which the latest step has landed.
func (s *Solver) propagate() {
	for j, delay := range s.problem.Delay.Delays(s.T, s.Y) {
		if b, found := s.passed(s.past.arguments[j], s.T-delay); found {
			s.stale = true
			if len(s.past.breaks) < breakLimit {
				s.past.mark(s.T, b.order+1)
			}
		}
	}
}
