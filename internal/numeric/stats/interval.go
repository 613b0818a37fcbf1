package stats

import (
	"fmt"
	"math"
)

// normalQuantile is the 0.975 quantile of the standard normal distribution.
const normalQuantile = 1.959963984540054

// Interval is an estimate with its 95% interval. What is unknown is NaN: the bounds for a single value, and
// the estimate too for none. JSON has no NaN, so store an interval that may be unknown as [AsMean] or [AsValue].
type Interval struct {
	Estimate float64 `json:"estimate"`
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
}

// Exact returns a value that has no sampling error.
func Exact(value float64) Interval { return Interval{value, math.NaN(), math.NaN()} }

// Bounded reports whether the bounds are known.
func (i Interval) Bounded() bool { return !math.IsNaN(i.Low) }

// ExcludesZero reports whether the estimate differs from zero by more than chance.
func (i Interval) ExcludesZero() bool { return i.Low > 0 || i.High < 0 }

// Map applies an increasing function, such as a change of scale or a rounding, to all three numbers.
func (i Interval) Map(f func(float64) float64) Interval {
	return Interval{f(i.Estimate), f(i.Low), f(i.High)}
}

// Spell writes "5 (3 to 8)", or "5" if the bounds are unknown or equal, with a function that writes one number.
func (i Interval) Spell(number func(float64) string) string {
	if !i.Bounded() || i.Low == i.High {
		return number(i.Estimate)
	}
	return fmt.Sprintf("%s (%s to %s)", number(i.Estimate), number(i.Low), number(i.High))
}

// SpellApart is [Interval.Spell], but adds up to three decimals where rounding would hide a narrow interval, as in
// "0 (0 to 1)" or "0.1 (0.1 to 0.1)".
func (i Interval) SpellApart(number func(float64) string) string {
	const mostDecimals = 3
	estimate := number(i.Estimate)
	hidden := number(i.Low) == estimate || number(i.High) == estimate
	// With so many decimals, the interval spans at least four units of the last one.
	decimals := math.Ceil(-math.Log10((i.High - i.Low) / 4))
	if !hidden || !(decimals >= 1 && decimals <= mostDecimals) || math.Abs(i.Estimate) >= 1000 {
		return i.Spell(number)
	}
	unit := math.Pow(10, decimals)
	return i.Spell(func(x float64) string {
		return fmt.Sprintf("%.*f", int(decimals), math.Round(x*unit)/unit+0) // adding 0 turns -0 into 0
	})
}

// Wilson returns the share k/n of successes with its score interval (Wilson 1927), which stays within 0 and 1:
//
//	(k + z²/2 ± z sqrt(k (n - k) / n + z²/4)) / (n + z²)
func Wilson(successes, trials int) Interval {
	const z = normalQuantile
	k := float64(successes)
	n := float64(trials)
	centre := (k + z*z/2) / (n + z*z)
	margin := z * math.Sqrt(k*(n-k)/n+z*z/4) / (n + z*z)
	return Interval{k / n, max(centre-margin, 0), min(centre+margin, 1)}
}
