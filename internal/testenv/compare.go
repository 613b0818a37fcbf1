package testenv

import (
	"math"
	"testing"
)

// Within reports whether |got - want| <= tolerance. It is false where any of the three is NaN, which the usual
// test for a difference above the tolerance lets pass.
func Within(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// Near fails the test unless got is [Within] the tolerance of want.
func Near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !Within(got, want, tolerance) {
		tb.Errorf("%s is %.10g, want %.10g ± %.3g", what, got, want, tolerance)
	}
}

// Must returns the value of a call that cannot fail unless the test itself is wrong.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// NoError ends the test if err is not nil.
func NoError(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
