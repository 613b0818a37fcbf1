package casespage

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Rt describes the report of a folder of the command rt.
func Rt(dir string, m results.Manifest) (*chart.Page, error) {
	var r cases.Rt
	page, start, err := readSummary(dir, m, &r, "Rt")
	if err != nil {
		return nil, err
	}
	answerRt(page, &r)
	days, rt, err := readColumns(dir, "rt", start, "rt", "low", "high")
	if err != nil {
		return nil, err
	}
	countDays, counts, err := readColumns(dir, "counts", start, "count")
	label := "New cases a " + r.Period()
	caption := "Each estimate belongs to the window that ends on its date. The band is the 95% credible interval for Poisson counts; real ones scatter more."
	if r.LogLinear != nil {
		label = "Active cases"
		caption = "Each estimate belongs to the window around its date. The band is 1.96 standard errors of the slope, which in a short window covers less than 95%."
		if r.LogLinear.Student {
			caption = "Each estimate belongs to the window around its date. The band is the 95% interval from Student's t."
		}
	}
	step := 1.0
	if r.Weekly {
		step = series.Week
	}
	page.Sections = []chart.Section{
		{Title: "Over time", Blocks: []chart.Block{
			chart.Figure{Title: "Reproduction number", Caption: caption, File: "rt", Chart: chart.XY{
				X: chart.DayAxis(start), Y: chart.Axis{Label: "Rt"}, Levels: []chart.Mark{{At: 1, Label: "Rt = 1"}},
				Series: []chart.Series{withGaps(chart.Series{X: days, Y: rt["rt"], Low: rt["low"], High: rt["high"]}, step)},
			}},
			chart.Figure{Title: "The counts that it comes from", Chart: chart.XY{X: chart.DayAxis(start), Y: chart.Axis{Label: label},
				Series: []chart.Series{{X: countDays, Y: counts["count"], Style: chart.Columns, Color: chart.Sky}}}},
		}},
		figuresSection(&r),
	}
	return page, err
}

// withGaps breaks a line where dates have no estimate. They are step days apart.
func withGaps(s chart.Series, step float64) chart.Series {
	for i := min(len(s.X), len(s.Y), len(s.Low), len(s.High)) - 1; i > 0; i-- {
		if s.X[i] > s.X[i-1]+step {
			s.X = slices.Insert(s.X, i, s.X[i]-step)
			s.Y = slices.Insert(s.Y, i, math.NaN())
			s.Low = slices.Insert(s.Low, i, math.NaN())
			s.High = slices.Insert(s.High, i, math.NaN())
		}
	}
	if len(s.X) == 1 {
		s.Style = chart.Points
	}
	return s
}

// answerRt fills in the head of the page.
func answerRt(page *chart.Page, r *cases.Rt) {
	verdict := "the data do not tell whether the epidemic was growing or shrinking"
	if r.Low > 1 {
		verdict = "the epidemic was growing"
	} else if r.High < 1 {
		verdict = "the epidemic was shrinking"
	}
	page.Answer = []string{fmt.Sprintf("On %s Rt was %.2f (%.2f to %.2f), so %s. Reports lag infections, and so does this estimate.", inWords(r.Date), r.Rt, r.Low, r.High, verdict)}
	page.Stats = []chart.Stat{
		{Label: "Rt on " + inWords(r.Date), Value: fmt.Sprintf("%.2f", r.Rt), Note: fmt.Sprintf("%.2f to %.2f", r.Low, r.High)},
		{Label: "Method", Value: r.Method, Note: fmt.Sprintf("windows of %d days", r.Window)},
	}
	if r.FirstBelowOne != "" {
		page.Stats = append(page.Stats, chart.Stat{Label: "First fell below 1", Value: inWords(r.FirstBelowOne)})
	}
}
