// Package fit presents a fit by least squares: its headline results, its result folder and its report.
package fit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/input/fitspec"
)

// Summary is what --json prints, and what the manifest keeps as its details.
type Summary struct {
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
	// Units has that of each curve's measure, where it is known.
	Units    map[string]string `json:"units"`
	Warnings []string          `json:"warnings"`

	fitted scenarioFile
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

// Summarize returns the headline results of a fit, and solves its what-ifs. It fails only if ctx ends: a
// what-if that cannot be solved is no reason to lose the fit.
func Summarize(ctx context.Context, fit *fitspec.Fit, result *calibrate.FitResult) (Summary, error) {
	date := func(day int) string { return spell(fit.Scenario.Start, day) }
	s := Summary{
		Model: fit.Scenario.Model.Name, Method: fit.Method, Likelihood: fit.Likelihood, Weights: fit.Weights, Credit: fit.Data.File.Credit(),
		Start: date(0), From: fit.Data.Query.From.Format(time.DateOnly), To: date(fit.Scenario.Days), Forecast: fit.Problem.Forecast,
		Points: result.Points, Rank: result.Rank, SSE: result.SSE, LogLikelihood: result.LogLikelihood, AIC: result.AIC,
		Dispersion: result.Dispersion, Warnings: append([]string{}, result.Warnings...), Units: map[string]string{},
	}
	for i, u := range fit.Problem.Unknowns {
		e := result.Estimates[i]
		s.Parameters = append(s.Parameters, Parameter{fit.UnknownName(u), date(u.From), fit.PlaceName(u.Places), e.Estimate, e.Low, e.High, e.Determined})
	}
	var places []string
	for _, c := range slices.Concat(result.Curves, result.Hidden) {
		if unit := fit.Unit(c.Expression); unit != "" {
			s.Units[c.Expression] = unit
		}
		if c.Values == nil {
			continue
		}
		place := fit.PlaceName(c.Places)
		s.Series = append(s.Series, Series{c.Expression, place, c.RMSE, c.Correlation, (*Score)(c.Score)})
		if !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	s.Data = fmt.Sprintf("%d places", len(places))
	if len(places) == 1 {
		series, _ := fit.Data.Series(nil, 0) // it has been read
		s.Data = series.Place
	}
	s.fitted = newScenarioFile(fit.Scenario.TreeOf(result.Scenario), result.Scenario, fit.Scenario)
	if s.fitted.refusal != "" {
		s.Warnings = append(s.Warnings, s.fitted.refusal)
	}
	var err error
	if s.WhatIfs, err = solveWhatIfs(ctx, fit, result); err != nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the what-ifs are left out: %v", err))
	}
	return s, ctx.Err()
}

// Commands names those that take the fitted scenario, if any does.
func (s Summary) Commands() string { return s.fitted.commands }

func (s Summary) headline() string {
	of := ""
	if s.Data != "" {
		of = " of " + s.Data
	}
	return fmt.Sprintf("Fitted %s to %d values%s, from %s to %s.", s.Model, s.Points, of, s.From, s.To)
}

func (s Summary) startDate() time.Time {
	start, _ := time.Parse(time.DateOnly, s.Start) // Pendolo wrote it
	return start
}

func spell(start time.Time, day int) string { return start.AddDate(0, 0, day).Format(time.DateOnly) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
