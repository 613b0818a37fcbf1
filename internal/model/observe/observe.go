// Package observe leads from the quantities of a model to the reports in a case file. All methods of fitting share it,
// and so do the commands that draw data over their curves.
//
// A [Quantity] is an expression of the model's measures. [Reporting] turns its daily values into the expected report of
// a day or a week. [Noise] is the distribution of a report about that expected value.
package observe

import (
	"iter"
	"math"
)

// Week is the number of days after which the effects of the weekdays repeat.
const Week = 7

// Reporting says how the daily values q of a quantity reach a case file. The report dated day t is expected to be
//
//	Share × Σ Weekdays[d mod 7] × Σ Delay[k] × q(d - k)
//
// where d runs over the days that the report covers, and k over the delays. Before day 0, q is what it is on day 0.
type Reporting struct {
	// Share is the part that is reported at all.
	Share float64
	// Delay has the chance of each delay in whole days, from 0. Nil means no delay.
	Delay []float64
	// Weekdays has a factor for day 0 and for each of the six days after it. Nil means none.
	Weekdays []float64
	// Period is the number of days that a report covers, up to its date.
	Period int
	// Backlog, unless zero, is the day of a report that covers all the days up to it.
	Backlog int
}

// FixedDelay returns the [Reporting.Delay] of reports that all come so many days late.
func FixedDelay(days int) []float64 {
	if days == 0 {
		return nil
	}
	chances := make([]float64, days+1)
	chances[days] = 1
	return chances
}

// Lag returns the delay in days, and whether it is the same for all cases.
func (r Reporting) Lag() (days int, fixed bool) {
	days = max(len(r.Delay)-1, 0)
	return days, r.Delay == nil || r.Delay[days] == 1
}

// FirstCovered returns the first of the days that the report of a day covers.
func (r Reporting) FirstCovered(day int) int {
	if day == r.Backlog {
		return 0
	}
	return max(day-r.Period+1, 0)
}

// Terms yields the days of the quantity that enter the report of a day, each with its weight. A day may come several
// times.
func (r Reporting) Terms(day int) iter.Seq2[int, float64] {
	delay := r.Delay
	if delay == nil {
		delay = []float64{1}
	}
	return func(yield func(source int, weight float64) bool) {
		for covered := r.FirstCovered(day); covered <= day; covered++ {
			share := r.Share
			if r.Weekdays != nil {
				share *= r.Weekdays[covered%Week]
			}
			for lag, chance := range delay {
				if chance > 0 && !yield(max(covered-lag, 0), share*chance) {
					return
				}
			}
		}
	}
}

// Expected returns the mean report of a day, given the quantity on each day up to it.
func (r Reporting) Expected(quantity []float64, day int) (mean float64) {
	for source, weight := range r.Terms(day) {
		mean += weight * quantity[source]
	}
	return mean
}

// WeekdayFactors estimates [Reporting.Weekdays] from daily series that start on day 0 and have NaN for a gap. A weekday's
// factor is the sum of its counts over the sum of the geometric means of the weeks around them, which exponential growth
// leaves unbiased: the ratio to a moving average, of classical seasonal adjustment. The factors have the mean 1.
// It returns nil unless every weekday lies in the middle of a whole week with cases.
func WeekdayFactors(series ...[]float64) []float64 {
	var counts, trends [Week]float64
	for _, values := range series {
		for day := Week / 2; day+Week/2 < len(values); day++ {
			// Adding 1 keeps a day without reports from making the whole week's mean zero.
			logSum := 0.0
			for _, value := range values[day-Week/2 : day+Week/2+1] {
				logSum += math.Log1p(value)
			}
			if !math.IsNaN(logSum) {
				counts[day%Week] += values[day]
				trends[day%Week] += math.Expm1(logSum / Week)
			}
		}
	}
	factors := make([]float64, Week)
	mean := 0.0
	for i := range factors {
		factors[i] = counts[i] / trends[i]
		mean += factors[i] / Week
	}
	if !(mean > 0) || math.IsInf(mean, 0) {
		return nil
	}
	for i := range factors {
		factors[i] /= mean
	}
	return factors
}
