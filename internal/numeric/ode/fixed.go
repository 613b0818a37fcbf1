package ode

import "gonum.org/v1/gonum/floats"

// fixedStep takes one step of a fixed-step method, or a shorter one up to stop, and returns its end.
func (s *Solver) fixedStep(stop float64) (float64, error) {
	node := s.origin + float64(s.taken+1)*s.options.Step
	end := node
	if end > stop-instant {
		end = stop
	}
	end, converged := s.tryUpToBreak(end)
	switch {
	case !s.finite(s.k[0]), converged && !s.finite(s.to):
		return 0, s.fail(Exploded)
	case !converged:
		return 0, s.fail(Diverged)
	case end > node-instant:
		s.taken++
	}
	return end, nil
}

func (s *Solver) euler() {
	floats.AddScaledTo(s.to, s.from, s.width, s.k[0])
	s.problem.Derivative(s.start+s.width, s.to, s.k[6])
}

// rk4 takes a step of the classical Runge-Kutta method.
func (s *Solver) rk4() {
	f := s.problem.Derivative
	t := s.start
	h := s.width
	k := &s.k
	f(t+h/2, floats.AddScaledTo(s.stage, s.from, h/2, k[0]), k[1])
	f(t+h/2, floats.AddScaledTo(s.stage, s.from, h/2, k[1]), k[2])
	f(t+h, floats.AddScaledTo(s.stage, s.from, h, k[2]), k[3])
	for i, v := range s.from {
		s.to[i] = v + h/6*(k[0][i]+2*(k[1][i]+k[2][i])+k[3][i])
	}
	f(t+h, s.to, k[6])
}

// implicit takes a step of the midpoint or the trapezoid rule. Both solve z = base + h/2 f(t, z):
//
//	midpoint:  base = y,             t = start + h/2, and the step ends at 2z - y
//	trapezoid: base = y + h/2 f(y),  t = start + h,   and the step ends at z
func (s *Solver) implicit() bool {
	h := s.width
	z := s.stage
	slope := s.k[1]
	t := s.start + h/2
	base := s.from
	if s.options.Method == Trapezoid {
		t = s.start + h
		base = floats.AddScaledTo(s.k[2], s.from, h/2, s.k[0])
	}
	copy(z, s.from)
	if !s.solveStage(t, base, z, slope) {
		return false
	}
	floats.AddScaledTo(z[s.active:], base[s.active:], h/2, slope[s.active:])
	copy(s.to, z)
	if s.options.Method == Midpoint {
		floats.Add(s.to, floats.SubTo(z, z, s.from))
	}
	s.problem.Derivative(s.start+h, s.to, s.k[6])
	return true
}
