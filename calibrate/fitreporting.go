package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/derivative"
	"github.com/pendolo/pendolo/internal/model/observe"
)

func (r *Reporting) check() error {
	if r == nil {
		return nil
	}
	invalid := func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }
	switch {
	case r.Share == 0 || slices.ContainsFunc(slices.Concat([]float64{r.Share}, r.Delay, r.Weekdays), invalid):
		return fault.New("the share, the chances of delay or the factors of weekdays are out of range", "give finite numbers from 0, and a share above it")
	case r.Weekdays != nil && len(r.Weekdays) != observe.Week || r.Delay != nil && len(r.Delay) == 0 || r.Period < 1:
		return fault.New("the reporting is incomplete", "give a period from 1, seven factors or none, and some chances of delay or none")
	}
	return nil
}

// reportingSystem is a system of equations whose outputs are the quantities of some observations.
type reportingSystem struct {
	equations    *derivative.System
	observations []Observation
}

// reportingSolver gives what each observation expects, with its derivatives. Reporting is linear in the quantity, so
// both are the same weighted sum over days.
type reportingSolver struct {
	*derivative.Solver
	observations []Observation
	slopes       []float64
}

// NewSolver is [derivative.System.NewSolver].
func (s *reportingSystem) NewSolver(free []int, tolerance float64) *reportingSolver {
	return &reportingSolver{s.equations.NewSolver(free, tolerance), s.observations, make([]float64, len(free))}
}

// Value returns the expected value of an observation in the latest solve.
func (s *reportingSolver) Value(observation, day int) (value float64) {
	reporting := s.observations[observation].Reporting
	if reporting == nil {
		return s.Solver.Value(observation, day)
	}
	for source, weight := range observe.Reporting(*reporting).Terms(day) {
		value += weight * s.Solver.Value(observation, source)
	}
	return value
}

// Slopes returns the derivatives of [reportingSolver.Value], which are valid until the next call.
func (s *reportingSolver) Slopes(observation, day int) []float64 {
	reporting := s.observations[observation].Reporting
	if reporting == nil {
		return s.Solver.Slopes(observation, day)
	}
	clear(s.slopes)
	for source, weight := range observe.Reporting(*reporting).Terms(day) {
		floats.AddScaled(s.slopes, weight, s.Solver.Slopes(observation, source))
	}
	return s.slopes
}
