package chart

import (
	"math"

	"github.com/pendolo/pendolo/internal/text"
)

// format writes a value of the axis in full.
func (a Axis) format(x float64) string {
	switch {
	case !a.Start.IsZero():
		return text.Day(a.Start, x)
	case a.Percent:
		return text.Percent(x)
	}
	return text.Number(x)
}

// brief is format in less room: thousands become k, and millions M.
func (a Axis) brief(x float64) string {
	if unit, suffix := magnitude(math.Abs(x)); unit > 1 && a.Start.IsZero() && !a.Percent {
		return text.Number(x/unit) + suffix
	}
	return a.format(x)
}

// magnitude returns the unit in which to write numbers of some size.
func magnitude(size float64) (unit float64, suffix string) {
	switch {
	case size >= 1e12 || !(size >= 1e4):
		return 1, ""
	case size >= 1e9:
		return 1e9, "bn"
	case size >= 1e6:
		return 1e6, "M"
	}
	return 1e3, "k"
}
