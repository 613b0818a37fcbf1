package chart

import (
	"math"
)

// extent is the range of the values seen so far. The zero value has seen none.
type extent struct {
	low, high float64
	count     int
	// fractions tells that some value is no whole number.
	fractions bool
}

func (e *extent) empty() bool { return e.count == 0 }

// add takes in the values that an axis can show.
func (e *extent) add(axis Axis, values ...float64) {
	for _, x := range values {
		if !axis.shows(x) {
			continue
		}
		if e.empty() {
			e.low = x
			e.high = x
		}
		e.low = min(e.low, x)
		e.high = max(e.high, x)
		e.count++
		e.fractions = e.fractions || x != math.Floor(x)
	}
}

// shows reports whether a value has a place on the axis. The bounds keep differences and ratios finite.
func (a Axis) shows(x float64) bool { return math.Abs(x) < 1/tiny && (!a.Log || x > tiny) }

// tiny is the size under which a value counts as zero.
const tiny = 1e-100

// withZero widens the extent to zero where the axis asks for it.
func (e extent) withZero(axis Axis) extent {
	if !axis.Tight && axis.Start.IsZero() {
		e.add(axis, 0)
	}
	return e
}

// scale maps the values of an axis to pixels.
type scale struct {
	axis      Axis
	low, high float64
	// whole keeps ticks to whole numbers.
	whole bool
	// from and to are the pixels of low and high.
	from, to float64
}

// newScale covers some values, with a margin that is a share of their range on each side but that of zero.
func newScale(axis Axis, values extent, margin float64) scale {
	s := scale{axis: axis, low: values.low, high: values.high, whole: !values.fractions && !axis.Percent}
	flat := s.high-s.low <= 1e-9*math.Abs(s.high)
	switch {
	case axis.Min < axis.Max && axis.shows(axis.Min) && axis.shows(axis.Max):
		s.low = axis.Min
		s.high = axis.Max
		s.whole = s.whole && axis.Max-axis.Min >= 1
	case axis.Log && values.empty():
		s.low = 1
		s.high = 10
	case axis.Log && flat:
		s.low /= 2
		s.high *= 2
	case axis.Log:
		factor := math.Exp(margin * (math.Log(s.high) - math.Log(s.low)))
		s.low /= factor
		s.high *= factor
	case max(-s.low, s.high) < tiny:
		s.low = 0
		s.high = 1
	case flat:
		gap := math.Abs(s.low) / 10
		if s.whole || !axis.Start.IsZero() {
			gap = max(1, math.Abs(s.low)/1e3)
		}
		s.low -= gap
		s.high += gap
	default:
		gap := margin * (s.high - s.low)
		if s.low != 0 {
			s.low -= gap
		}
		if s.high != 0 {
			s.high += gap
		}
	}
	return s
}

// pixel returns the place of a value, which may lie beyond the axis, though not far.
func (s scale) pixel(x float64) float64 {
	share := (x - s.low) / (s.high - s.low)
	if s.axis.Log {
		share = (math.Log(max(x, tiny)) - math.Log(s.low)) / (math.Log(s.high) - math.Log(s.low))
	}
	return s.from + min(max(share, -1e3), 1e3)*(s.to-s.from)
}

func (s scale) holds(x float64) bool { return x >= s.low && x <= s.high }

// clamped returns the place of a value, or the end of the axis beyond which it lies.
func (s scale) clamped(x float64) float64 { return s.pixel(min(max(x, s.low), s.high)) }
