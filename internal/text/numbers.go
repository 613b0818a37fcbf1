package text

import (
	"math"
	"strconv"
	"strings"
)

// Missing is how a page shows a number that does not exist.
const Missing = "–"

// Finite reports whether x is a number, and not infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Count rounds to a whole number, with commas between thousands.
func Count(x float64) string {
	if !Finite(x) {
		return Missing
	}
	digits := strconv.FormatFloat(math.Abs(math.Round(x)), 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if math.Round(x) < 0 {
		return "-" + digits
	}
	return digits
}

// Number gives three significant digits, or all those before the decimal point.
func Number(x float64) string { return Significant(x, 3) }

// Significant writes x with so many significant digits, or all those before the decimal point.
func Significant(x float64, digits int) string {
	switch size := math.Abs(x); {
	case !Finite(x) || x == 0:
		return Count(x)
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(x, 'g', digits, 64)
	case size >= 1000:
		return Count(x)
	default:
		text := strconv.FormatFloat(x, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
		if strings.Contains(text, ".") {
			text = strings.TrimRight(strings.TrimRight(text, "0"), ".")
		}
		return text
	}
}

// Percent writes a share, so that 0.253 is "25.3%". It never rounds to 0% or 100% what is neither.
func Percent(share float64) string {
	switch {
	case !Finite(share):
		return Missing
	case share > 0.9995 && share < 1:
		return ">99.9%"
	case share > 0 && share < 1e-5:
		return "<0.001%"
	case math.Abs(share) < 0.1:
		return Significant(100*share, 2) + "%"
	}
	return Number(100*share) + "%"
}
