package casespage

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Curves describes the report of a folder of the command cases.
func Curves(dir string, m results.Manifest) (*chart.Page, error) {
	var c cases.Curves
	page, start, err := readSummary(dir, m, &c, "Cases")
	if err != nil {
		return nil, err
	}
	days, columns, err := readColumns(dir, "cases", start, "cases", "cases_mean", "total_cases", "active", "total_recovered", "total_deaths", "deaths", "deaths_mean")
	if err != nil {
		return nil, err
	}
	answerCurves(page, &c)
	plot := func(label string, series ...chart.Series) chart.XY {
		return chart.XY{X: chart.DayAxis(start), Y: chart.Axis{Label: label}, Series: series}
	}
	perPeriod := func(counts, means []float64, label string) chart.XY {
		curves := []chart.Series{{Name: "Reported", X: days, Y: counts, Style: chart.Columns, Color: chart.Sky}}
		if c.MeanName() != "" {
			curves = append(curves, chart.Series{Name: c.MeanName(), X: days, Y: means, Color: chart.Indigo})
		}
		return plot(label+" a "+c.Period(), curves...)
	}
	incidence := perPeriod(columns["cases"], columns["cases_mean"], "New cases")
	onLogScale := perPeriod(columns["cases"], columns["cases_mean"], "New cases")
	onLogScale.Y.Log = true
	onLogScale.Series[0].Style = chart.Points
	blocks := []chart.Block{chart.Figure{Title: "Incidence", File: "incidence", Chart: incidence, Log: onLogScale}}
	var totals []chart.Series
	for i, curve := range [][2]string{{"total_cases", "All cases"}, {"active", "Active"}, {"total_recovered", "Recovered"}, {"total_deaths", "Dead"}} {
		if values := columns[curve[0]]; values != nil {
			totals = append(totals, chart.Series{Name: curve[1], X: days, Y: values, Color: chart.Nth(i)})
		}
	}
	if totals != nil {
		blocks = append(blocks, chart.Figure{Title: "Totals and prevalence", File: "totals", Chart: plot("People", totals...)})
	}
	page.Sections = []chart.Section{{Title: "Curves", Blocks: blocks}}
	if c.Groups != nil {
		section, err := groupsSection(dir, &c, func(counts, means []float64) chart.XY { return perPeriod(counts, means, "New cases") })
		if err != nil {
			return nil, err
		}
		page.Sections = append(page.Sections, section)
	}
	if columns["deaths"] != nil && columns["total_deaths"] != nil && columns["total_cases"] != nil {
		deaths := columns["total_deaths"]
		shares := make([]float64, len(deaths))
		for day := range shares {
			shares[day] = deaths[day] / columns["total_cases"][day]
		}
		ratio := plot("Deaths per case", chart.Series{X: days, Y: shares})
		ratio.Y.Percent = true
		page.Sections = append(page.Sections, chart.Section{Title: "Deaths", Blocks: []chart.Block{
			chart.Figure{Title: "Each " + c.Period(), Half: true, Chart: perPeriod(columns["deaths"], columns["deaths_mean"], "Deaths")},
			chart.Figure{Title: "Per case so far", Half: true, Chart: ratio},
		}, Text: "Deaths per case is no risk of dying: it misses the infections that were never reported, and the deaths still to come."})
	}
	page.Sections = append(page.Sections, figuresSection(&c))
	return page, nil
}

// answerCurves fills in the head of the page.
func answerCurves(page *chart.Page, c *cases.Curves) {
	answer := fmt.Sprintf("%s cases were reported from %s to %s.", text.Count(c.Cases), inWords(c.From), inWords(c.To))
	page.Stats = []chart.Stat{{Label: "Cases", Value: text.Count(c.Cases)}}
	if c.Peak != nil {
		answer += fmt.Sprintf(" The most in a %s were %s, on %s.", c.Period(), text.Count(c.Peak.Value), inWords(c.Peak.Date))
	}
	if c.MeanPeak != nil && c.MeanName() != "" {
		page.Stats = append(page.Stats, chart.Stat{Label: "Highest " + c.MeanName(), Value: text.Number(c.MeanPeak.Value), Note: inWords(c.MeanPeak.Date)})
	}
	if c.ActivePeak != nil {
		page.Stats = append(page.Stats, chart.Stat{Label: "Most active cases", Value: text.Count(c.ActivePeak.Value), Note: inWords(c.ActivePeak.Date)})
	}
	if c.Deaths != nil && c.DeathsPerCase != nil {
		answer += fmt.Sprintf(" By the last day %s people had died, which is %s of all cases.", text.Count(*c.Deaths), text.Percent(*c.DeathsPerCase))
		page.Stats = append(page.Stats, chart.Stat{Label: "Deaths per case", Value: text.Percent(*c.DeathsPerCase), Note: "by " + inWords(c.To)})
	}
	page.Answer = []string{answer}
}
