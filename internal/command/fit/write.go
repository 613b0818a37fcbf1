package fit

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
)

// ScenarioFile is the fitted scenario.
const ScenarioFile = "scenario.yaml"

// Files are those that [Write] writes.
var Files = []string{"parameters.csv", "curves.csv", "scores.csv", ScenarioFile}

// Manifest describes the folder of a fit.
func Manifest(fit *fitspec.Fit) results.Manifest {
	return results.Manifest{
		Command: "fit", Resolved: fit.Tree().YAML(), Seed: fit.Scenario.Seed, Inputs: results.Inputs(fit.Data.Paths(fit.Scenario)...), Notes: fault.Lines(fit.Scenario.Warnings),
	}
}

// Write fills a folder and finishes it.
func Write(folder *results.Folder, fit *fitspec.Fit, result *calibrate.FitResult, summary Summary) error {
	tables := []struct {
		name   string
		header []string
		fill   func(*results.Table)
	}{
		{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined"}, summary.writeParameters},
		{"scores", []string{"place", "measure", "rmse", "correlation", "days", "mae", "relative_error", "baseline_mae", "coverage", "interval_score"},
			summary.writeScores},
		{"curves", []string{"place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed", "residual"},
			func(t *results.Table) { writeCurves(t, fit, slices.Concat(result.Curves, result.Hidden)) }},
	}
	for _, table := range tables {
		if err := folder.WriteTable(table.name, table.header, func(t *results.Table) error { table.fill(t); return nil }); err != nil {
			return err
		}
	}
	if err := folder.WriteFile(ScenarioFile, results.Bytes(summary.fitted.yaml)); err != nil {
		return err
	}
	if err := summary.writeWhatIfs(folder); err != nil {
		return err
	}
	folder.Manifest.Notes = slices.Concat(summary.Warnings, folder.Manifest.Notes)
	return folder.Finish(summary)
}

func (s Summary) writeParameters(t *results.Table) {
	for _, p := range s.Parameters {
		t.Text(p.Name, p.Period, p.Place)
		t.Float(p.Estimate, p.Low, p.High)
		t.Bool(p.Determined)
		t.EndRow()
	}
}

func (s Summary) writeScores(t *results.Table) {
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

func writeCurves(t *results.Table, fit *fitspec.Fit, curves []calibrate.Curve) {
	for _, c := range curves {
		place := fit.PlaceName(c.Places)
		for day, at := range c.Band {
			observed := math.NaN()
			if day < len(c.Values) {
				observed = c.Values[day]
			}
			t.Text(place)
			t.Int(int64(day))
			t.Date(fit.Scenario.Start.AddDate(0, 0, day))
			t.Text(c.Expression)
			t.Bool(day > fit.Scenario.Days)
			t.Float(at.Estimate, at.Low, at.High, observed, observed-at.Estimate)
			t.EndRow()
		}
	}
}
