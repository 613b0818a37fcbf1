package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
)

var leastSquaresMethod = method{LeastSquaresCommand, []string{"parameters.csv", "curves.csv", "scores.csv", ScenarioFile}, fitLeastSquares}

func fitLeastSquares(ctx context.Context, console command.Console, spec *fitspec.Fit) (outcome, error) {
	options := spec.LeastSquares.Options
	bar := console.Progress("fitting", 100)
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
	summary, err := summarizeLeastSquares(ctx, spec, result)
	write := func(folder *results.Folder) error { return summary.write(folder, spec, result) }
	return outcome{&summary, summary.Warnings, write}, err
}

func (s *LeastSquaresSummary) write(folder *results.Folder, spec *fitspec.Fit, result *calibrate.FitResult) error {
	s.dir = folder.Dir
	err := writeTables(folder,
		table{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined"}, s.writeParameters},
		table{"scores", []string{"place", "measure", "rmse", "correlation", "days", "mae", "relative_error", "baseline_mae", "coverage", "interval_score"},
			s.writeScores},
		table{"curves", []string{"place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed", "residual"},
			func(t *results.Table) { writeCurves(t, spec, slices.Concat(result.Curves, result.Hidden)) }},
	)
	if err != nil {
		return err
	}
	if err := folder.WriteFile(ScenarioFile, results.Bytes(s.fitted.yaml)); err != nil {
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
			t.Text(c.Expression)
			t.Bool(day > spec.Last)
			t.Float(at.Estimate, at.Low, at.High, observed, observed-at.Estimate)
			t.EndRow()
		}
	}
}
