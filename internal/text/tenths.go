package text

import (
	"fmt"
	"math"
)

// Tenths writes a number with one decimal, as suits a mean number of days.
func Tenths(x float64) string {
	if math.IsNaN(x) {
		return Missing
	}
	// Adding 0 turns -0 into 0.
	return fmt.Sprintf("%.1f", math.Round(10*x)/10+0)
}
