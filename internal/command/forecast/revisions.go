package forecast

import (
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// firstReport is the last week of each series, as it was first published.
type firstReport struct {
	end    time.Time
	totals map[key]float64
}

func (j *job) firstReportOn(date time.Time) firstReport {
	report, known := j.firstReports[date]
	if known {
		return report
	}
	// A date on which nothing can be read has no reports.
	if s, err := j.snapshotOn(date, j.Query.To); err == nil {
		report = firstReport{s.origin, map[key]float64{}}
		for name, c := range s.byKey() {
			report.totals[name] = c.week(s.origin)
		}
	}
	j.firstReports[date] = report
	return report
}

// completeLastWeek scales the last of a series' weeks, if the file's vintages show that first reports are usually
// raised later. The factor is the median of the last revisions, three quarters of which must add a tenth or more.
func (j *job) completeLastWeek(s *snapshot, measure, place int, weeks []float64, note noter) {
	const revisions, leastRevisions, leastFactor = 6, 3, 1.1
	if j.file.Vintages() == nil {
		return
	}
	var factors []float64
	later := s.origin
	for back := 1; back <= revisions; back++ {
		report := j.firstReportOn(s.date.AddDate(0, 0, -weekly.Days*back))
		first := report.totals[s.key(measure, place)]
		if now := s.counts[measure][place].week(report.end); report.end.Before(later) && first > 0 && now > 0 {
			factors = append(factors, now/first)
			later = report.end
		}
	}
	slices.Sort(factors)
	last := &weeks[len(weeks)-1]
	if len(factors) < leastRevisions || !(*last > 0) || stats.Quantile(factors, 0.25) < leastFactor {
		return
	}
	isWhole := *last == math.Round(*last)
	*last *= stats.Quantile(factors, 0.5)
	if isWhole {
		*last = math.Round(*last)
	}
	note(raisedWeek, s.origin)
}
