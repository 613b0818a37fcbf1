package forecast

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// remedy is a fault in the data, and what is done about it.
type remedy struct{ found, done string }

var (
	backlogDay     = remedy{"a day far above its neighbours", "taken as a backlog, and left out"}
	negativeDay    = remedy{"a negative day", "taken as a correction, and left out"}
	unreportedDay  = remedy{"a last day of zero after large counts", "taken as not yet reported"}
	completedWeek  = remedy{"an incomplete week", "scaled up by the usual shares of its other weekdays"}
	raisedWeek     = remedy{"an incomplete last week", "raised as much as the last first reports were revised"}
	missingWeek    = remedy{"a missing week", "bridged by the model"}
	negativeWeek   = remedy{"a negative week", "taken as a correction, and bridged by the model"}
	zeroWeek       = remedy{"a week of zero after large counts", "taken as not reported, and bridged by the model"}
	highWeek       = remedy{"an outlier far above the trend, as from a backlog", "given less weight"}
	lowWeek        = remedy{"an outlier far below the trend, as from an incomplete week", "given less weight"}
	tinyCounts     = remedy{"tiny counts", "the bands allow for the chance of small numbers"}
	shortSeries    = remedy{"a short series, of under six weeks", "the bands rest on the preset more than on the counts"}
	noRecentCounts = remedy{"no count in the last five weeks", "not forecast"}
	weekdayPattern = remedy{"a day-of-week pattern", "removed by summing whole weeks"}
)

// adjustment is one use of a remedy. A week is dated by its last day.
type adjustment struct {
	remedy
	key
	date time.Time
}

// noter takes down an adjustment to one series.
type noter func(remedy, time.Time)

func (s *snapshot) noter(measure, place int) noter {
	return func(r remedy, date time.Time) {
		if place < s.wanted && !s.measures[measure].hidden {
			s.adjustments = append(s.adjustments, adjustment{r, s.key(measure, place), date})
		}
	}
}

// noteWeeks takes down what the filter made of the weeks of a series.
func (i *issue) noteWeeks(measure, place int) {
	const shortWeeks, tinyCount, recentWeeks = 6, 5, 4
	note := i.noter(measure, place)
	weeks := i.problem.Counts[measure][place]
	forecast := i.forecasts[measure][place]
	c := i.counts[measure][place]
	if forecast.Quantiles == nil {
		note(noRecentCounts, i.origin)
		return
	}
	for day := text.DaysBetween(c.start, i.origin) + 1; day < len(c.values); day++ {
		if c.isUnreported(day) {
			note(unreportedDay, c.date(day))
		}
	}
	first := slices.IndexFunc(weeks, func(count float64) bool { return !math.IsNaN(count) })
	for week := first; week < len(weeks); week++ {
		end := i.origin.AddDate(0, 0, weekly.Days*(week+1-len(weeks)))
		switch count := weeks[week]; {
		case math.IsNaN(count):
			note(missingWeek, end)
		case count < 0:
			note(negativeWeek, end)
		case slices.Contains(forecast.Skipped, week):
			note(zeroWeek, end)
		case slices.Contains(forecast.HighOutliers, week):
			note(highWeek, end)
		case slices.Contains(forecast.LowOutliers, week):
			note(lowWeek, end)
		}
	}
	if len(weeks)-first < shortWeeks {
		note(shortSeries, i.origin)
	}
	isRate := slices.ContainsFunc(weeks, func(count float64) bool { return count > 0 && count != math.Round(count) })
	if recent := weeks[max(first, len(weeks)-recentWeeks):]; !isRate && !slices.ContainsFunc(recent, func(count float64) bool { return count > tinyCount }) {
		note(tinyCounts, i.origin)
	}
}

// describe returns a sentence for each remedy that was used.
func describe(adjustments []adjustment, named bool) (sentences map[remedy]string, order []remedy) {
	const examples = 3
	uses := map[remedy][]string{}
	for _, a := range adjustments {
		if uses[a.remedy] == nil {
			order = append(order, a.remedy)
		}
		use := a.measure
		if named {
			use += " in " + a.place
		}
		if !slices.Contains([]remedy{tinyCounts, shortSeries, noRecentCounts, weekdayPattern}, a.remedy) {
			use += " on " + text.ISODate(a.date)
		}
		uses[a.remedy] = append(uses[a.remedy], use)
	}
	sentences = map[remedy]string{}
	for r, all := range uses {
		where := strings.Join(all[:min(examples, len(all))], ", ")
		if len(all) > examples {
			where += fmt.Sprintf(", and %d more in %s", len(all)-examples, results.CSV.File(adjustmentsTable))
		}
		sentences[r] = fmt.Sprintf("%s: %s (%s)", r.found, r.done, where)
	}
	return sentences, order
}

// explain returns a warning for each kind of fault, and a note on the weekdays, which are none.
func (s *snapshot) explain() (warnings []fault.Warning, notes []string) {
	sentences, order := describe(s.adjustments, s.wanted > 1)
	for _, r := range order {
		if r == weekdayPattern {
			notes = append(notes, "The counts have "+sentences[r]+".")
		} else {
			warnings = append(warnings, fault.Warn("", 0, sentences[r], ""))
		}
	}
	return warnings, notes
}

const adjustmentsTable = "adjustments"

func (s *snapshot) writeAdjustments(folder *results.Folder) error {
	return folder.WriteTable(adjustmentsTable, []string{"place", "measure", "date", "found", "done"}, func(t *results.Table) error {
		for _, a := range s.adjustments {
			t.Text(a.place, a.measure)
			t.Date(a.date)
			t.Text(a.found, a.done)
			t.EndRow()
		}
		return nil
	})
}
