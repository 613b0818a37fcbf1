package fit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/metapop"
)

const (
	// drawnPairs is the number of pairs of draws that the fitted scenario takes its values from.
	drawnPairs = 50
	// tracedDraws is how many of the draws are solved, for the intervals of R and of the infections.
	tracedDraws = 41
)

// leastSquaresFit is a fit file with its estimates.
type leastSquaresFit struct {
	*fitspec.Fit
	result *calibrate.FitResult
	solver *deterministic.Solver
}

func fitLeastSquares(ctx context.Context, j *job) (outcome, error) {
	spec := j.spec
	options := spec.LeastSquares.Options
	options.Draws = drawnPairs
	bar := j.console.Progress("fitting", 100)
	shown := 0
	options.Progress = func(share float64) {
		bar.Add(int(100*share) - shown)
		shown = int(100 * share)
	}
	result, err := calibrate.Fit(ctx, spec.LeastSquares.Problem, options)
	bar.Close()
	if err != nil {
		return outcome{}, spec.Locate(err)
	}
	f := &leastSquaresFit{Fit: spec, result: result}
	if f.solver, err = deterministic.NewSolver(spec.Scenario.Network, deterministic.Options{Groups: spec.Scenario.Groups}); err != nil {
		return outcome{}, err
	}
	// What follows from the estimates may fail to be solved, which is no reason to lose them.
	summary := f.summarize()
	courses, err := f.courses(ctx)
	if err != nil {
		summary.Warnings = append(summary.Warnings, fmt.Sprintf("R and the infections are left out: %v", err))
	}
	solution, _ := f.solver.Solve(ctx, result.Scenario)
	summary.fitted = f.fittedScenario(solution)
	summary.dir = j.folder.Dir
	if summary.fitted.refusal != "" {
		summary.Warnings = append(summary.Warnings, summary.fitted.refusal)
	}
	summary.Warnings = append(summary.Warnings, f.troughs(solution)...)
	if summary.WhatIfs, err = f.solveWhatIfs(ctx); err != nil {
		summary.Warnings = append(summary.Warnings, fmt.Sprintf("the what-ifs are left out: %v", err))
	}
	if ctx.Err() != nil {
		return outcome{}, ctx.Err()
	}
	if summary.ForecastScores, err = f.writeForecasts(j.folder); err != nil {
		return outcome{}, err
	}
	return outcome{summary, summary.Warnings}, f.write(j.folder, summary, courses)
}

// courses solves the estimates up to the last day of the data, and some draws if those show their uncertainty. They do
// not where most unknowns are undetermined, since the draws then stay close to the estimates.
func (f *leastSquaresFit) courses(ctx context.Context) (courses, error) {
	draws := f.result.Sample[:tracedDraws]
	undetermined := slices.DeleteFunc(slices.Clone(f.result.Estimates), func(e calibrate.Estimate) bool { return e.Determined })
	if 2*len(undetermined) > len(f.Unknowns) {
		draws = draws[:1]
	}
	all := courses{Fit: f.Fit, firstIsEstimate: true}
	tracer := newTracer(f.Fit)
	for _, draw := range draws {
		soFar := *draw.Scenario
		soFar.Days = f.Last
		soFar.Introductions = slices.DeleteFunc(slices.Clone(soFar.Introductions), func(in metapop.Introduction) bool { return in.Day > f.Last })
		solution, err := f.solver.Solve(ctx, &soFar)
		if err != nil {
			return courses{}, err
		}
		one := course{weight: 1}
		for _, group := range solution.Groups {
			one.infections = append(one.infections, group.FinalSize)
		}
		if err := tracer.trace(&one, &soFar, peopleIn(solution)); err != nil {
			return courses{}, err
		}
		all.sample = append(all.sample, one)
	}
	return all, nil
}

func (f *leastSquaresFit) write(folder *results.Folder, s LeastSquaresSummary, courses courses) error {
	err := writeTables(folder, slices.Concat(courses.tables(), []table{
		{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined"}, s.writeParameters},
		{"scores", []string{"place", "measure", "rmse", "correlation", "days", "mae", "relative_error", "baseline_mae", "coverage", "interval_score"},
			s.writeScores},
		{"curves", []string{"place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed", "residual"},
			func(t *results.Table) { writeCurves(t, f.Fit, slices.Concat(f.result.Curves, f.result.Hidden)) }},
		f.drawsTable(),
	})...)
	if err != nil {
		return err
	}
	if err := folder.WriteFile(ScenarioFile, results.Bytes(s.fitted.tree.YAML())); err != nil {
		return err
	}
	return s.writeWhatIfs(folder)
}

func (s LeastSquaresSummary) writeParameters(t *results.Table) {
	for _, p := range s.Parameters {
		t.Text(p.Name, p.Period, p.Place)
		t.Float(p.Estimate, p.Low, p.High)
		t.Bool(p.Determined)
		t.EndRow()
	}
}

func (s LeastSquaresSummary) writeScores(t *results.Table) {
	for _, series := range s.Series {
		t.Text(series.Place, series.Measure)
		t.Float(series.RMSE, series.Correlation)
		if f := series.Forecast; f != nil {
			t.Int(int64(f.Days))
			t.Float(f.MAE, f.RelativeError, f.BaselineMAE, f.Coverage, f.IntervalScore)
		} else {
			t.Int(0)
			t.Float(slices.Repeat([]float64{math.NaN()}, 5)...)
		}
		t.EndRow()
	}
}

func writeCurves(t *results.Table, spec *fitspec.Fit, curves []calibrate.Curve) {
	for _, c := range curves {
		place := spec.PlaceName(c.Places)
		for day, at := range c.Band {
			observed := math.NaN()
			if day < len(c.Values) {
				observed = c.Values[day]
			}
			t.Text(place)
			t.Int(int64(day))
			t.Date(spec.Date(day))
			t.Text(spec.Label(c.Expression, c.Ages))
			t.Bool(day > spec.Last)
			t.Float(at.Estimate, at.Low, at.High, observed, observed-at.Estimate)
			t.EndRow()
		}
	}
}
