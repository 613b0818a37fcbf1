package ode

import "fmt"

// Method is an integration scheme.
type Method uint8

// The methods. Only the first adapts its step.
const (
	DormandPrince Method = iota
	Euler
	RK4
	Midpoint
	Trapezoid
)

func (m Method) order() int { return [...]int{5, 1, 4, 2, 2}[m] }

// Options choose the method and its accuracy.
type Options struct {
	Method Method
	// Step is the step of a fixed-step method. For the adaptive one it is a ceiling, unless zero.
	Step float64
	// RelTol and AbsTol bound the error of each component in each adaptive step. They also end the
	// iterations of implicit steps.
	RelTol, AbsTol float64
	// MaxSteps, unless zero, limits the steps tried between Start and the end.
	MaxSteps int
}

// Problem is the system y' = f(t, y), from t = 0.
type Problem struct {
	// Derivative sets all of dy.
	Derivative func(t float64, y, dy []float64)
	// Controlled is the number of leading components whose error is controlled. Zero means all.
	Controlled int
	// Integrals is the number of trailing components that Derivative never reads. They cost less.
	Integrals int
	// Delay is nil unless Derivative calls [Solver.Past].
	Delay *Delay
	// NextStop, unless nil, returns the first time after t on which a step must end, or +Inf.
	NextStop func(t float64) float64
	// Switches is nil unless Derivative has modes.
	Switches Switches
}

// Delay describes how a system uses its past.
type Delay struct {
	// From and To bound the components that are remembered.
	From, To int
	// History fills out with the components from the given one on, at a time up to 0.
	History func(t float64, from int, out []float64)
	// Delays returns the delays in force, always in the same order. It serves only to land steps on
	// discontinuities, so it may leave delays out at some cost in steps.
	Delays func(t float64, y []float64) []float64
	// Constant says that the delays change only at a Restart.
	Constant bool
}

// Switches are the modes of a system whose derivative jumps. A mode holds for a whole step, so that
// each step sees a smooth system, and the step is cut where the mode ends.
type Switches interface {
	// Margin is negative where some mode no longer holds.
	Margin(t float64, y []float64) float64
	// Settle chooses modes that hold.
	Settle(t float64, y []float64)
}

// Cause says why a solver stopped.
type Cause string

// The causes of failure.
const (
	Stiff     Cause = "the steps have become too small to get on"
	Exploded  Cause = "the solution is no longer finite"
	Diverged  Cause = "the iteration of an implicit step does not converge"
	Exhausted Cause = "the limit on steps is reached"
)

// Failure is a solver's error. The solver's Y holds the state at Time.
type Failure struct {
	Cause Cause
	Time  float64
	// Component is the one that gave most trouble.
	Component int
}

func (f *Failure) Error() string { return fmt.Sprintf("%s at t = %.6g", f.Cause, f.Time) }
