package fitpage

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// namedEstimates is the most estimates that the opening sentences spell out.
const namedEstimates = 5

const undeterminedTitle = "What the data do not determine"

// LeastSquares draws the report of a fit from its result folder.
func LeastSquares(dir string, m results.Manifest) (*chart.Page, error) {
	var d drawing
	if err := json.Unmarshal(m.Details, &d.LeastSquaresSummary); err != nil {
		return nil, fmt.Errorf("reading the manifest of %s: %w", dir, err)
	}
	if err := d.read(dir); err != nil {
		return nil, err
	}
	learned, err := readLearned(dir, d.Start, d.To)
	if err != nil {
		return nil, err
	}
	page := &chart.Page{Title: "Fit of " + d.Model, Subtitle: d.Headline()}
	learned.open(page)
	page.Answer = slices.Concat(page.Answer, []string{d.estimatesInWords()}, d.forecastInWords())
	page.Stats = append(page.Stats, chart.Stat{Label: "Unknowns determined", Value: fmt.Sprintf("%d of %d", len(d.determined()), len(d.Parameters)),
		Note: fmt.Sprintf("the data inform %d combinations", d.Rank)})
	page.Sections = []chart.Section{
		learned.reproductionSection(), learned.infectionSection(), d.fitSection(), d.undeterminedSection(), d.forecastSection(),
		d.whatIfSection(), d.estimateSection(), d.residualSection(), d.methodSection(),
	}
	if d.cut {
		page.Warnings = []string{fmt.Sprintf("each figure shows at most %d curves, and curves.csv has them all", mostPanels)}
	}
	if d.Data != "" {
		page.Title += " to " + d.Data
	}
	if d.Credit != "" {
		page.Credit = "Case counts: " + d.Credit
	}
	return page, nil
}

const weeklyCaption = "Each week of the forecast against later data, beside the forecasting hubs' flat baseline."

func tableOf(g fit.Grid, caption string) chart.Table {
	return chart.Table{Caption: caption, Header: g[0], Rows: g[1:]}
}

func (d *drawing) determined() []fit.Parameter {
	return slices.DeleteFunc(slices.Clone(d.Parameters), func(p fit.Parameter) bool { return !p.Determined })
}

func (d *drawing) estimatesInWords() string {
	determined := d.determined()
	if len(determined) == 0 {
		return "The data determine no unknown by itself, so the curves mean more than the estimates do."
	}
	var words []string
	for i, p := range determined {
		if i == namedEstimates || slices.ContainsFunc(d.Parameters, func(other fit.Parameter) bool { return other.Name == p.Name && other != p }) {
			return fmt.Sprintf("The data determine %d of the %d unknowns.", len(determined), len(d.Parameters))
		}
		words = append(words, fmt.Sprintf("%s at %s (%s to %s)", p.Name, text.Number(p.Estimate), text.Number(p.Low), text.Number(p.High)))
	}
	return "With 95% intervals, the data put " + strings.Join(words, ", ") + "."
}

func (d *drawing) forecastInWords() []string {
	var scored, better int
	var days, inside float64
	for _, series := range d.Series {
		if f := series.Forecast; f != nil {
			scored++
			days += float64(f.Days)
			inside += f.Coverage * float64(f.Days)
			if f.MAE < f.BaselineMAE {
				better++
			}
		}
	}
	switch {
	case d.Forecast == 0:
		return nil
	case scored == 0:
		return []string{fmt.Sprintf("The forecast runs on for %d days. There are no later data to score it against.", d.Forecast)}
	}
	return []string{fmt.Sprintf("The forecast runs on for %d days. Its 95%% band holds %s of the later values, and it beats a straight line "+
		"through the last week in %d of %d series.", d.Forecast, text.Percent(inside/days), better, scored)}
}

func (d *drawing) fitSection() chart.Section {
	return chart.Section{Title: "Curves over data", Blocks: []chart.Block{reported.WithSwitch(chart.Figure{
		Title: "The fitted model and the data", File: "fit", Chart: d.panels(true, d.curveChart),
		Caption: "The band should hold 95% of new observations, if the model is right and its rates stay as they are.",
	})}}
}

func (d *drawing) undeterminedSection() chart.Section {
	section := chart.Section{Title: undeterminedTitle, Text: "Whatever the fit file fixes is taken as known, and no interval allows for its error."}
	loose := d.LeastSquaresSummary
	loose.Parameters = slices.DeleteFunc(slices.Clone(d.Parameters), func(p fit.Parameter) bool { return p.Determined })
	if len(loose.Parameters) == 0 {
		section.Text = "The data determine every unknown. " + section.Text
	} else {
		section.Text += " R and the infections depend on the unknowns below, and are less sure than they look."
		section.Blocks = []chart.Block{tableOf(loose.ParameterGrid(), "Very different values of these fit about as well.")}
	}
	if plot := d.panels(false, d.curveChart); plot.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{
			Title: "What is not observed", Chart: plot,
			Caption: "Bands are 95% intervals. A wide one means that the data say little about that quantity.",
		})
	}
	return section
}

func (d *drawing) forecastSection() chart.Section {
	section := chart.Section{Title: "Forecast"}
	if d.Forecast == 0 {
		return section
	}
	section.Blocks = []chart.Block{chart.Figure{Title: "The last weeks and the forecast", File: "forecast", Chart: d.panels(true, d.forecastChart)}}
	if scores := d.ScoreGrid(); len(scores) > 1 {
		section.Blocks = append(section.Blocks, tableOf(scores, "The forecast against later data, which the fit did not use. "+
			"The straight line continues the last week of the data fitted."))
	}
	if len(d.ForecastScores) > 0 {
		section.Blocks = append(section.Blocks, tableOf(weekly.Grid(d.ForecastScores), weeklyCaption))
	}
	return section
}

func (d *drawing) methodSection() chart.Section {
	table := chart.Table{
		Header: []string{"Values fitted", "Sum of squares", "AIC"}, Rows: [][]string{{text.Count(float64(d.Points)), fit.Figure(d.SSE), text.Count(d.AIC)}},
		Caption: "A lower AIC is better, among fits to the same data.",
	}
	if d.Dispersion > 0 {
		table.Header = append(table.Header, "Dispersion")
		table.Rows[0] = append(table.Rows[0], text.Number(d.Dispersion))
	}
	return chart.Section{Title: "Sum of squares and AIC", Blocks: []chart.Block{table},
		Text: fmt.Sprintf("Method %s, %s likelihood, %s weights.", d.Method, d.Likelihood, d.Weights)}
}

func (d *drawing) estimateSection() chart.Section {
	section := chart.Section{Title: "Estimates"}
	if plot := d.periodCharts(); plot.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Estimates by period", Chart: plot})
	}
	section.Blocks = append(section.Blocks, tableOf(d.ParameterGrid(), "An unknown is determined if its interval is narrower than "+
		"the estimate is large, and than half of what its bounds allow."))
	return section
}

func (d *drawing) residualSection() chart.Section {
	return chart.Section{Title: "Residuals", Blocks: []chart.Block{
		chart.Figure{
			Title: "Data less model", Chart: d.panels(true, d.residualChart),
			Caption: "Long runs on one side of zero mean that the model misses the shape of the data, or that the series is a running total.",
		},
		tableOf(d.ResidualGrid(), ""),
	}}
}

func (d *drawing) whatIfSection() chart.Section {
	section := chart.Section{Title: "What if"}
	if d.WhatIfs != nil {
		section.Text = "Each what-if starts from the estimates alone, so it is no surer than they are."
		section.Blocks = []chart.Block{tableOf(d.WhatIfGrid(), "The whole network. The model's quantities are those of the last day.")}
	}
	if plot := (chart.Multiples{Panels: d.whatIfs}); plot.Panels != nil {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "The fitted scenario and its what-ifs", File: "what-if", Chart: plot})
	}
	return section
}
