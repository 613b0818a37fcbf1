package stochastic

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// Summary describes one count across realizations.
type Summary struct {
	// SD is the sample standard deviation, and zero for a single value.
	Mean, SD float64
	// Quantiles are those at 2.5%, 25%, 50%, 75% and 97.5%, by R's default definition (type 7).
	Quantiles [5]float64
}

// fortieths are the levels of the quantiles, as whole numbers so that their positions are exact.
var fortieths = [5]int{1, 10, 20, 30, 39}

// Describe sums up some values, which it reorders. The result does not depend on their order, to the
// last bit. With no values, it is the zero Summary.
func Describe(values []int64) Summary {
	var s Summary
	if len(values) == 0 {
		return s
	}
	s.Mean, s.SD = moments(values)
	last := len(values) - 1
	var ranks [2 * len(fortieths)]int
	for i, level := range fortieths {
		ranks[2*i] = last * level / 40        // rounded down
		ranks[2*i+1] = (last*level + 39) / 40 // and up
	}
	slices.Sort(ranks[:])
	if s.SD > 0 {
		selectRanks(values, 0, ranks[:], 2*bits.Len(uint(last)))
	}
	for i, level := range fortieths {
		low := values[last*level/40]
		high := values[(last*level+39)/40]
		s.Quantiles[i] = float64(low) + float64(high-low)*float64(last*level%40)/40
	}
	return s
}

// moments adds in integers, with 128 bits for the squares, because floating-point sums depend on order.
// With the mean written as centre + rest/n, the sum of squared deviations is Σ(v - centre)² - rest²/n.
func moments(values []int64) (mean, sd float64) {
	var sum int64
	for _, v := range values {
		sum += v - values[0]
	}
	n := int64(len(values))
	centre := values[0] + sum/n
	rest := sum % n
	if rest < 0 {
		centre--
		rest += n
	}
	var high, low uint64
	for _, v := range values {
		distance := uint64(max(v-centre, centre-v))
		h, l := bits.Mul64(distance, distance)
		var carry uint64
		low, carry = bits.Add64(low, l, 0)
		high += h + carry
	}
	excess := float64(rest) / float64(n)
	squares := float64(high)*0x1p64 + float64(low) - float64(rest)*excess
	return float64(centre) + excess, math.Sqrt(squares / float64(max(n-1, 1)))
}

// selectRanks puts the values of some sorted ranks where sorting would. The first value has rank offset.
// It is quickselect (Hoare 1961) with the median of three as its pivot, and falls back on sorting when its pivots keep failing.
func selectRanks(values []int64, offset int, ranks []int, depth int) {
	for ; len(ranks) > 0; depth-- {
		if len(values) <= 8 || depth == 0 {
			slices.Sort(values)
			return
		}
		a := values[0]
		b := values[len(values)/2]
		c := values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		below := partition(values, pivot)
		split, _ := slices.BinarySearch(ranks, offset+below)
		selectRanks(values[:below], offset, ranks[:split], depth-1)
		if below == 0 { // the pivot is the least: set aside all that equal it
			below = partition(values, pivot+1)
			split, _ = slices.BinarySearch(ranks, offset+below)
		}
		values = values[below:]
		offset += below
		ranks = ranks[split:]
	}
}

// partition moves the values below the pivot to the front and counts them, with no unpredictable branch.
func partition(values []int64, pivot int64) int {
	below := 0
	for i, v := range values {
		values[i], values[below] = values[below], v
		below += vector.OneIf[int](v < pivot)
	}
	return below
}
