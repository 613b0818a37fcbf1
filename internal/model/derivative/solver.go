package derivative

import (
	"math"
	"slices"
)

// Solver solves a system again and again in the same storage. It belongs to one goroutine.
type Solver struct {
	plain, full, latest *pass
}

// NewSolver returns a solver that can differentiate with respect to the free unknowns. It is fastest if
// they come in the order in which they begin to act. The tolerance bounds the relative error of a step.
func (s *System) NewSolver(free []int, tolerance float64) *Solver {
	return &Solver{plain: s.newPass(nil, tolerance), full: s.newPass(free, tolerance)}
}

// Solve computes the outputs up to a day, given the value of every unknown.
func (s *Solver) Solve(unknowns []float64, days int, derivatives bool) error {
	s.latest = s.plain
	if derivatives {
		s.latest = s.full
	}
	if err := s.latest.run(unknowns, days); err != nil || !s.latest.switched {
		return err
	}
	return s.difference(slices.Clone(unknowns), days)
}

// Value returns an output of the latest solve.
func (s *Solver) Value(output, day int) float64 { return s.latest.day(day)[output] }

// Slopes returns the derivatives of an output, if the latest solve had them, one to a free unknown.
func (s *Solver) Slopes(output, day int) []float64 {
	lanes := len(s.full.free)
	return s.full.day(day)[len(s.full.outputs.bySource)+output*lanes:][:lanes]
}

// difference replaces the derivatives by central differences. It serves when a comparison in the model
// has changed its outcome: the time of that change moves with the unknowns, which no expression shows.
func (s *Solver) difference(unknowns []float64, days int) error {
	for lane, i := range s.full.free {
		x := unknowns[i]
		step := math.Sqrt(s.plain.tolerance) * max(math.Abs(x), 1e-3)
		// Rates and counts mean nothing below zero.
		points := [2]float64{x - step, x + step}
		if x >= 0 {
			points[0] = max(0, points[0])
		}
		for side, point := range points {
			unknowns[i] = point
			if err := s.plain.run(unknowns, days); err != nil {
				return err
			}
			for day := range days + 1 {
				for output, value := range s.plain.day(day) {
					slope := &s.Slopes(output, day)[lane]
					if side == 0 {
						*slope = value
					} else {
						*slope = (value - *slope) / (points[1] - points[0])
					}
				}
			}
		}
		unknowns[i] = x
	}
	return nil
}
