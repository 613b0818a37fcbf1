package fit

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/text"
)

// LeastSquaresSummary is what --json prints, and what the manifest keeps as its details.
type LeastSquaresSummary struct {
	Model      string `json:"model"`
	Method     string `json:"method"`
	Likelihood string `json:"likelihood"`
	Weights    string `json:"weights"`
	// Data names the places fitted, and Credit their publisher.
	Data   string `json:"data,omitempty"`
	Credit string `json:"credit,omitempty"`
	// Start is the date of day 0, and From and To are those of the first and last data fitted.
	Start    string `json:"start"`
	From     string `json:"from"`
	To       string `json:"to"`
	Forecast int    `json:"forecast"`

	Points        int     `json:"points"`
	Rank          int     `json:"rank"`
	SSE           float64 `json:"sse"`
	LogLikelihood float64 `json:"log_likelihood"`
	AIC           float64 `json:"aic"`
	Dispersion    float64 `json:"dispersion,omitempty"`

	Parameters []Parameter `json:"parameters"`
	Series     []Series    `json:"series"`
	WhatIfs    []WhatIf    `json:"what_ifs,omitempty"`
	// ForecastScores are those of the whole weeks of the forecast.
	ForecastScores []weekly.Score `json:"forecast_scores,omitempty"`
	// Units has that of each curve's measure, where it is known.
	Units map[string]string `json:"units"`
	// Undrawn names what keeps the fitted scenario from drawing its unknowns, if anything does.
	Undrawn  string   `json:"undrawn,omitempty"`
	Warnings []string `json:"warnings"`

	fitted scenarioFile
	// dir is the result folder.
	dir string
}

// Parameter is a row of parameters.csv.
type Parameter struct {
	Name string `json:"name"`
	// Period is the date from which the value holds.
	Period     string  `json:"period"`
	Place      string  `json:"place"`
	Estimate   float64 `json:"estimate"`
	Low        float64 `json:"low"`
	High       float64 `json:"high"`
	Determined bool    `json:"determined"`
}

// Series tells how well one series is fitted.
type Series struct {
	Measure     string  `json:"measure"`
	Place       string  `json:"place"`
	RMSE        float64 `json:"rmse"`
	Correlation float64 `json:"correlation"`
	Forecast    *Score  `json:"forecast,omitempty"`
}

// Score is [calibrate.Score] with the names that users see.
type Score struct {
	Days          int     `json:"days"`
	MAE           float64 `json:"mae"`
	RelativeError float64 `json:"relative_error"`
	BaselineMAE   float64 `json:"baseline_mae"`
	Coverage      float64 `json:"coverage"`
	IntervalScore float64 `json:"interval_score"`
}

// summarize returns the headline results, but for the what-ifs.
func (f *leastSquaresFit) summarize() LeastSquaresSummary {
	spec := f.Fit
	result := f.result
	date := func(day int) string { return text.ISODate(spec.Date(day)) }
	s := LeastSquaresSummary{
		Model: spec.Scenario.Model.Name, Method: string(spec.Method), Likelihood: spec.LeastSquares.Likelihood, Weights: spec.LeastSquares.Weights,
		Credit: spec.Data.File.Credit(),
		Start:  date(0), From: date(spec.First), To: date(spec.Last), Forecast: spec.Forecast,
		Points: result.Points, Rank: result.Rank, SSE: result.SSE, LogLikelihood: result.LogLikelihood, AIC: result.AIC,
		Dispersion: result.Dispersion, Warnings: append([]string{}, result.Warnings...), Units: map[string]string{}, Undrawn: f.undrawable(),
	}
	for i, u := range spec.Unknowns {
		e := result.Estimates[i]
		s.Parameters = append(s.Parameters, Parameter{spec.Label(u.Name, u.Ages), date(u.From), u.Place, e.Estimate, e.Low, e.High, e.Determined})
	}
	var places []string
	for _, c := range slices.Concat(result.Curves, result.Hidden) {
		quantity, _ := observe.ParseQuantity(c.Expression, spec.Scenario.Model.Compartments) // it has been fitted
		label := spec.Label(c.Expression, c.Ages)
		if quantity.Unit != "" {
			s.Units[label] = quantity.Unit
		}
		if c.Reporting != nil && c.Reporting.Period > 1 {
			s.Units[label] = "People a week"
		}
		if c.Values == nil {
			continue
		}
		place := spec.PlaceName(c.Places)
		s.Series = append(s.Series, Series{label, place, c.RMSE, c.Correlation, (*Score)(c.Score)})
		if !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	s.Data = fmt.Sprintf("%d places", len(places))
	if len(places) == 1 {
		s.Data = spec.Data.Place
	}
	return s
}

// Headline says in a sentence what was fitted.
func (s LeastSquaresSummary) Headline() string {
	of := ""
	if s.Data != "" {
		of = " of " + s.Data
	}
	return fmt.Sprintf("Fitted %s to %d values%s, from %s to %s.", s.Model, s.Points, of, s.From, s.To)
}
