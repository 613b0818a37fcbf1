package series

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/text"
)

// This file tells running totals from new cases by their values.

// trend counts the steps of a column, from each number to the next, over all tracks and the whole file.
// Filled days have no part in it.
type trend struct {
	rises, falls, steps int
	// gained sums the rises. lost sums the falls and partialFalls counts them, both without those to 0.
	gained, lost float64
	partialFalls int
	// longest is the most numbers in one track, and last the sum of each track's last number.
	longest int
	last    float64
	// zigzags counts how often the steps turn from growing to shrinking, or back.
	zigzags int
	// lateGrowth sums the logarithm of the growth in the last quarter of each track, and lateSteps its steps.
	lateGrowth float64
	lateSteps  int
}

func trendOf(tracks []*track, at int) (trend trend) {
	for _, t := range tracks {
		trend.add(t.numbers(at))
	}
	return trend
}

func (t *trend) add(numbers []float64) {
	if len(numbers) == 0 {
		return
	}
	last := len(numbers) - 1
	t.longest = max(t.longest, len(numbers))
	t.last += numbers[last]
	var previous, lastChange float64
	for i := 1; i <= last; i++ {
		step := numbers[i] - numbers[i-1]
		t.steps++
		if step > 0 {
			t.rises++
			t.gained += step
		} else if step < 0 {
			t.falls++
		}
		if step < 0 && numbers[i] != 0 {
			t.partialFalls++
			t.lost -= step
		}
		// Rounding a smooth curve moves its second difference by up to 2.
		if change := step - previous; math.Abs(change) > 2 {
			if change*lastChange < 0 {
				t.zigzags++
			}
			lastChange = change
		}
		previous = step
	}
	if late := last / 4; numbers[last-late] > 0 && numbers[last] > 0 {
		t.lateGrowth += math.Log(numbers[last] / numbers[last-late])
		t.lateSteps += late
	}
}

// largeCount is a count that does not drop to 0 by chance.
const largeCount = 20

// numbers returns those of a column. Among large ones it leaves out the zeros, which stand for days without a report.
func (t *track) numbers(at int) (numbers []float64) {
	var large, small int
	for _, r := range t.rows {
		number := r.values[at]
		if math.IsNaN(number) {
			continue
		}
		numbers = append(numbers, number)
		if number >= largeCount {
			large++
		} else if number != 0 {
			small++
		}
	}
	if large > small {
		return slices.DeleteFunc(numbers, func(number float64) bool { return number == 0 })
	}
	return numbers
}

// looksCumulative allows a correction in every eight steps, and more if they are slight. New cases fall far more often,
// even while they grow.
func (t trend) looksCumulative() bool {
	const stepsPerCorrection = 8
	if t.falls == 0 {
		return t.longest >= 4 && t.rises >= 2
	}
	seldomFalls := t.falls <= max(1, t.steps/stepsPerCorrection) && t.rises >= 3*t.falls
	return t.longest >= stepsPerCorrection && (seldomFalls || t.fallsSlightly())
}

// fallsSlightly reports whether the falls take back next to nothing of the rises. That is also so of new cases that
// grow fast, so their growth must have slowed.
func (t trend) fallsSlightly() bool {
	const slightShare, fastGrowth = 0.05, 0.08
	return t.falls == t.partialFalls && t.rises >= 2*t.falls && t.lost <= slightShare*t.gained && t.lateGrowth < fastGrowth*float64(t.lateSteps)
}

// looksDaily reports whether numbers fall about as often as they rise.
func (t trend) looksDaily() bool { return t.falls >= 3 && 2*t.falls >= t.rises }

// isDaily asks for more than [trend.looksDaily]: many falls, which take back much of the rises.
func (t trend) isDaily() bool {
	const leastFalls = 5
	return t.partialFalls >= leastFalls && 2*t.partialFalls >= t.rises && 3*t.lost >= t.gained
}

// isCumulative asks for more than [trend.looksCumulative]: for two months or more the numbers hardly ever fall,
// although their steps are uneven and their growth has become slow. New cases rise so steadily only where they
// grow fast, or come from a smooth model.
func (t trend) isCumulative() bool {
	const leastNumbers, slowGrowth = 60, 0.03
	return t.looksCumulative() && t.longest >= leastNumbers && 20*t.falls <= t.steps && 10*t.zigzags >= t.rises &&
		t.lateGrowth < slowGrowth*float64(t.lateSteps)
}

// markRunningTotals judges the columns whose name does not tell their kind, or may mislead. It pools all places, so
// that they are all read in one way.
func (f *File) markRunningTotals() {
	if f.publisher != "" || f.lineList {
		return
	}
	all := &Series{file: f}
	var tracks []*track
	for _, p := range f.places {
		tracks = append(tracks, all.split(p)...)
	}
	for at := range f.columns {
		c := &f.columns[at]
		// A "total" may be one over ages or places, and not over time.
		c.newCases = slices.Contains([]string{"total", "totalcases", "confirmed", "confirmedcases"}, text.Fold(c.name)) && trendOf(tracks, at).isDaily()
		c.runningTotals = f.kindByName(at) == 0 && trendOf(tracks, at).isCumulative()
	}
}
