package cases

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/input/series"
)

// spreadMethod tells the user what [spreadWeeks] does.
const spreadMethod = "each week is spread over its days, at its growth since the week before"

// spreadWeeks shares each week's count among its days, for the estimators that need daily cases. Within a week
// the cases grow at the rate that the weekly totals show,
//
//	r = log(this week / last week) / 7
//
// so that steady growth is recovered exactly, and no day depends on a later week. The first week borrows the
// rate of the second. Next to a week without cases, the days get equal shares.
func spreadWeeks(weekly []float64) (daily []float64) {
	for week, count := range weekly {
		rate := 0.0
		if later := max(week, 1); later < len(weekly) && weekly[later-1] > 0 && weekly[later] > 0 {
			rate = math.Log(weekly[later]/weekly[later-1]) / series.Week
		}
		shares := make([]float64, series.Week)
		for day := range shares {
			shares[day] = math.Exp(rate * float64(day))
		}
		floats.Scale(count/floats.Sum(shares), shares)
		daily = append(daily, shares...)
	}
	return daily
}

// sumWeeks undoes [spreadWeeks].
func sumWeeks(daily []float64) (weekly []float64) {
	for end := series.Week; end <= len(daily); end += series.Week {
		weekly = append(weekly, floats.Sum(daily[end-series.Week:end]))
	}
	return weekly
}

// periodsIn rounds some days up to whole periods, and counts those.
func periodsIn(days, period int) int { return (days + period - 1) / period }

// oddPeriodsIn rounds up further, so that a window has a middle.
func oddPeriodsIn(days, period int) int { return periodsIn(days, period)/2*2 + 1 }
