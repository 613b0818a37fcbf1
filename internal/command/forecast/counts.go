package forecast

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// largeCount is a day's count that does not drop to 0 by chance.
	largeCount = 20
	// A day is a backlog if it has more than backlogFactor times the most of any other day within a week of it.
	backlogFactor = 3
	// leastDays is the fewest days from which a week is completed.
	leastDays = 3
)

// counts is a series of new events by day or by week, with NaN for a gap.
type counts struct {
	start  time.Time
	period int
	values []float64
}

// readCounts reads a column, or that of the cases if it is empty.
func readCounts(selected *series.Series, column string) (c counts, warnings []fault.Warning, err error) {
	if column == "" {
		if column, err = selected.Column(); err != nil {
			return c, nil, err
		}
	}
	values, warnings, err := selected.Daily(column)
	if err != nil {
		return c, nil, err
	}
	// Only the weeks that the filter sees are worth a warning.
	_, last := selected.File().Span()
	seenFrom := last.AddDate(0, 0, 1-weekly.Days*calibrate.ForecastWindow)
	if selected.End().Before(seenFrom) {
		warnings = nil
	} else if recent, err := selected.Between(seenFrom, time.Time{}); err == nil && warnings != nil {
		_, warnings, _ = recent.Daily(column)
	}
	if kind, _ := selected.Kind(column); kind == series.Cumulative {
		totals, _ := selected.Values(column) // Daily has read them
		spreadOverGaps(values, totals)
		// The first total of a file may hold months. It counts for its own date only if the next ones are as large.
		if next := values[1:min(len(values), 1+weekly.Days/selected.Period)]; len(next) > 0 && values[0] > largeCount+backlogFactor*sum(next)/float64(len(next)) {
			values[0] = math.NaN()
		}
	}
	return counts{selected.Start, selected.Period, values}, warnings, nil
}

// spreadOverGaps shares the rise of a running total evenly among the dates of each gap.
func spreadOverGaps(values, totals []float64) {
	previous := -1
	for i, total := range totals {
		if math.IsNaN(total) {
			continue
		}
		if dates := float64(i - previous); previous >= 0 && dates > 1 && total >= totals[previous] {
			rise := total - totals[previous]
			upTo := func(step int) float64 { return math.Round(rise * float64(step) / dates) }
			for step := 1; previous+step <= i; step++ {
				values[previous+step] = upTo(step) - upTo(step-1)
			}
		}
		previous = i
	}
}

// sum passes over NaN.
func sum(values []float64) (total float64) {
	for _, value := range values {
		if !math.IsNaN(value) {
			total += value
		}
	}
	return total
}

// at returns a value, or NaN outside the series.
func (c counts) at(i int) float64 {
	if i < 0 || i >= len(c.values) {
		return math.NaN()
	}
	return c.values[i]
}

func (c counts) date(i int) time.Time { return c.start.AddDate(0, 0, i*c.period) }

// isUnreported tells a day's 0 that stands for no report yet: only zeros follow, and its weekday had many before.
func (c counts) isUnreported(i int) bool {
	return c.period == 1 && c.at(i) == 0 && c.at(i-weekly.Days) >= largeCount && sum(c.values[i:]) == 0 && !c.isBacklog(i-weekly.Days)
}

// lastReport returns the last date with a count, or zero. Zeros at the end are no counts from the first unreported one on.
func (c counts) lastReport() time.Time {
	last := len(c.values) - 1
	for last >= 0 && math.IsNaN(c.values[last]) {
		last--
	}
	if last < 0 {
		return time.Time{}
	}
	for i := max(1, last-weekly.Days+1); i <= last; i++ {
		if c.isUnreported(i) {
			return c.date(i - 1)
		}
	}
	return c.date(last)
}

// week returns the total of the week that ends on a date, as the file gives it, or NaN.
func (c counts) week(end time.Time) (total float64) {
	days := text.DaysBetween(c.start, end)
	if c.values == nil || days%c.period != 0 {
		return math.NaN()
	}
	for back := range weekly.Days / c.period {
		// A file may have no row for a weekday on which nobody reports.
		if i := days/c.period - back; !c.isRestDay(i) {
			total += c.at(i)
		}
	}
	return total
}

// isRestDay reports whether a day within a daily series has no number, nor its weekday in the two weeks on either side.
func (c counts) isRestDay(i int) bool {
	if c.period != 1 || i < 0 || i >= len(c.values) || len(c.values) < 2*weekly.Days {
		return false
	}
	for week := -2; week <= 2; week++ {
		if !math.IsNaN(c.at(i + week*weekly.Days)) {
			return false
		}
	}
	return slices.ContainsFunc(c.values[max(0, i-leastDays):i], func(value float64) bool { return !math.IsNaN(value) })
}

// weeks returns the totals of so many weeks, the last of which ends on a date.
func (c counts) weeks(end time.Time, n int) []float64 {
	totals := make([]float64, max(n, 0))
	for i := range totals {
		totals[i] = c.week(end.AddDate(0, 0, weekly.Days*(i+1-n)))
	}
	return totals
}

// past returns all the weeks up to a date.
func (c counts) past(end time.Time) []float64 {
	if c.values == nil {
		return nil
	}
	return c.weeks(end, (text.DaysBetween(c.start, end)+c.period)/weekly.Days)
}

// cleanWeeks returns the weeks that the filter sees. In a daily series it takes out backlogs, corrections and days that
// are not yet reported, and completes their weeks by the usual shares of the weekdays.
func (c counts) cleanWeeks(origin time.Time, note noter) []float64 {
	weeks := c.weeks(origin, calibrate.ForecastWindow)
	if c.period != 1 {
		return weeks
	}
	first := text.DaysBetween(c.start, origin) + 1 - weekly.Days*len(weeks)
	days := make([]float64, weekly.Days*len(weeks))
	for d := range days {
		days[d] = c.cleanDay(first+d, note)
	}
	shares := weekdayShares(days)
	isWhole := !slices.ContainsFunc(days, func(count float64) bool { return count > 0 && count != math.Round(count) })
	for w := range weeks {
		var share, known float64
		for weekday, count := range days[weekly.Days*w:][:weekly.Days] {
			if !math.IsNaN(count) {
				share += shares[weekday]
				known++
			}
		}
		weeks[w] = math.NaN()
		if known >= leastDays && share >= leastDays/(weekly.Days+1.0) && first+weekly.Days*w >= -1 {
			weeks[w] = sum(days[weekly.Days*w:][:weekly.Days]) / min(share, 1)
		}
		if isWhole {
			weeks[w] = math.Round(weeks[w])
		}
		if share < 0.999 && !math.IsNaN(weeks[w]) {
			note(completedWeek, c.date(first+weekly.Days*(w+1)-1))
		}
	}
	if slices.Max(shares) > 1.25*slices.Min(shares) && sum(days) > largeCount*float64(len(days)) {
		note(weekdayPattern, origin)
	}
	c.extendShortSeries(weeks, text.DaysBetween(c.start, origin)+1)
	return weeks
}

// cleanDay returns the count of a day, or NaN if that says nothing of the day itself.
func (c counts) cleanDay(i int, note noter) float64 {
	count := c.at(i)
	switch {
	case count < 0:
		note(negativeDay, c.date(i))
	case c.isUnreported(i):
		note(unreportedDay, c.date(i))
	case count > largeCount && c.isBacklog(i):
		note(backlogDay, c.date(i))
	default:
		return count
	}
	return math.NaN()
}

// isBacklog allows for the days without a report just before, whose counts a day may hold.
func (c counts) isBacklog(i int) bool {
	most := 0.0
	reported := 0
	for other := i - weekly.Days; other <= i+weekly.Days; other++ {
		if count := c.at(other); other != i && count > 0 {
			most = max(most, count)
			reported++
		}
	}
	covered := 1
	for covered < weekly.Days && !(c.at(i-covered) > 0) {
		covered++
	}
	return reported >= leastDays && c.values[i] > largeCount+float64(backlogFactor+covered-1)*most
}

// weekdayShares returns the share of a week that each of its days usually has. One that never has a number has none.
func weekdayShares(days []float64) []float64 {
	var sums, seen [weekly.Days]float64
	weeks := 0
	for week := range slices.Chunk(days, weekly.Days) {
		known := slices.DeleteFunc(slices.Clone(week), math.IsNaN)
		if len(known) < leastDays {
			continue
		}
		weeks++
		for weekday, count := range week {
			if !math.IsNaN(count) {
				// The added case evens out the shares where counts are tiny.
				sums[weekday] += (count + 1) / (sum(known)/float64(len(known)) + 1)
				seen[weekday]++
			}
		}
	}
	shares := make([]float64, weekly.Days)
	for weekday := range shares {
		if seen[weekday] > 0 {
			shares[weekday] = sums[weekday] / seen[weekday]
		} else if weeks < 2 {
			shares[weekday] = 1
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// extendShortSeries gives a series of 10 to 13 days the week before its last, by the growth from its first seven days to
// its last seven. One week alone would show no growth.
func (c counts) extendShortSeries(weeks []float64, days int) {
	last := len(weeks) - 1
	firstSeven := c.week(c.date(weekly.Days - 1))
	if shift := days - weekly.Days; shift >= leastDays && shift < weekly.Days && firstSeven > 0 && weeks[last] > 0 {
		weeks[last-1] = weeks[last] * math.Pow(firstSeven/weeks[last], weekly.Days/float64(shift))
		if firstSeven == math.Round(firstSeven) {
			weeks[last-1] = math.Round(weeks[last-1])
		}
	}
}
