package ode

import (
	"errors"
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

// Package deterministic tests the methods on whole models. These tests cover what it does not reach.

var tight = Options{RelTol: 1e-10, AbsTol: 1e-12}

var oscillator = Problem{Derivative: func(_ float64, y, dy []float64) { dy[0], dy[1] = y[1], -y[0] }}

func TestDenseOutputIsAsAccurateAsTheSteps(t *testing.T) {
	var s Solver
	s.Start(oscillator, tight, []float64{0, 1})
	worst := 0.0
	before := 0.0
	between := make([]float64, 1)
	peakTime := 0.0
	peak := 0.0
	err := s.Advance(t.Context(), 6, func() {
		at := before + 0.37*(s.T-before)
		s.At(at, between)
		worst = max(worst, math.Abs(between[0]-math.Sin(at)))
		before = s.T
		if at, value := s.Highest([]Span{{0, 2}}); value > peak {
			peakTime, peak = at, value
		}
	})
	if err != nil || s.T != 6 || !testenv.Within(worst, 0, 1e-9) {
		t.Errorf("at %v the error is %v: %v", s.T, worst, err)
	}
	if !testenv.Within(peakTime, math.Pi/4, 1e-7) || !testenv.Within(peak, math.Sqrt2, 1e-9) {
		t.Errorf("sin + cos peaks at %v with %v", peakTime, peak)
	}
}

func TestPastSlopeIsTheDerivativeOfThePast(t *testing.T) {
	// The first component is exp(t). The second integrates its slope of a day before.
	var s Solver
	delays := []float64{1}
	s.Start(Problem{
		Derivative: func(t float64, y, dy []float64) { dy[0] = y[0]; s.PastSlope(t-1, 0, dy[1:]) },
		Delay: &Delay{
			To: 1, Constant: true, Delays: func(float64, []float64) []float64 { return delays },
			History: func(t float64, _ int, out []float64) { out[0] = math.Exp(t) },
		},
	}, Options{RelTol: 1e-8, AbsTol: 1e-8}, []float64{1, math.Exp(-1)})
	if err := s.Advance(t.Context(), 3, nil); err != nil || !testenv.Within(s.Y[1], math.Exp(2), 1e-5) {
		t.Errorf("got %v, want %v: %v", s.Y[1], math.Exp(2), err)
	}
}

func TestLimitOnStepsStopsTheSolver(t *testing.T) {
	var s Solver
	s.Start(oscillator, Options{Method: RK4, Step: 0.125, MaxSteps: 10}, []float64{0, 1})
	failure, ok := errors.AsType[*Failure](s.Advance(t.Context(), 100, nil))
	if !ok || failure.Cause != Exhausted || failure.Time != 1.25 {
		t.Errorf("got %v", failure)
	}
}

func TestCrossingEndsJustPastTheRootOfAnyShape(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"straight": func(x float64) float64 { return 0.3 - x },
		"flat":     func(x float64) float64 { return math.Pow(0.3-x, 9) },
		"a jump":   func(x float64) float64 { return math.Copysign(1, 0.3-x) },
	} {
		if x := crossing(f, 0, 1); f(x) >= 0 || !testenv.Within(x, 0.3, 1e-15) {
			t.Errorf("%s: %v", name, x)
		}
	}
}
