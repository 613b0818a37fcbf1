package expr_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestBreaksAreTheJumpsAndSharpTurns(t *testing.T) {
	for text, want := range map[string][]float64{
		"floor(t) == 3":                  {3, 4},
		"exp(-((t - 2.3) / 0.001)^2)":    {2.3},
		"exp(-((t - 2.5) / 0.001)^2)":    {2.5},
		"exp(-((t - 2) / 0.001)^2)":      {2},
		"max(0, 1 - 50 * abs(t - 4.77))": {4.77},
		"sin(t)":                         {math.Pi / 2, 3 * math.Pi / 2},
		"t * exp(-t / 1.3)":              {1.3},
		"1 + 0.2 * cos((t - 3) / 58.1)":  nil,
		"exp(-t) + t^3":                  {0.4590075689},
		"sqrt(t - 10)":                   nil,
	} {
		times, complete := parse(t, text).Breaks(0, 6)
		closeTo := func(a float64) func(float64) bool { return func(b float64) bool { return testenv.Within(a, b, 1e-3) } }
		for _, time := range times {
			complete = complete && slices.ContainsFunc(want, closeTo(time))
		}
		for _, time := range want {
			complete = complete && slices.ContainsFunc(times, closeTo(time))
		}
		if !complete {
			t.Errorf("%s breaks at %v, want %v", text, times, want)
		}
	}
}

func TestSearchForBreaksGivesUpOnTermsThatCancel(t *testing.T) {
	if _, complete := parse(t, "sin(t)^2 + cos(t)^2 - 1").Breaks(0, 1000); complete {
		t.Error("the search is complete")
	}
}

func TestConditionsThatHoldForAnInstant(t *testing.T) {
	for text, want := range map[string]bool{
		"t == 30": true, "x != t / 7": true, "not t": true, "t - floor(t) == 0": true, "t >= x and t <= x": true, "30 <= t <= 30": true,
		"floor(t) == 30": false, "not t < 30": false, "t > 1 and t < 2": false, "max(t - 30, 0) == 0": false, "x == 1 ? t : 0": false,
		"t >= 1 and t <= 2": false, "floor(t) >= 3 and floor(t) <= 3": false,
	} {
		if got := parse(t, text).HoldsForAnInstant(func(name string) bool { return name == expr.Time }); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
