// Package weekly holds forecasts of weekly counts as quantiles, scores them, and writes their tables. The commands
// forecast and fit share it, so that their forecasts can be compared.
//
// A [Series] is one measure in one place, with what was observed and any number of forecasts. [Write] writes the
// tables of some series, and score.go sets the forecasts beside the forecasting hubs' flat baseline.
package weekly

import (
	"math"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Days is the length of a week.
const Days = 7

// The tables that [Write] writes.
const (
	ForecastsTable = "forecasts"
	ScoresTable    = "forecast-scores"
	ObservedTable  = "forecast-observed"
)

// Files lists the files of those tables.
func Files() []string {
	return []string{results.CSV.File(ForecastsTable), results.CSV.File(ScoresTable), results.CSV.File(ObservedTable)}
}

// Series is one measure in one place.
type Series struct {
	Place, Measure string
	// Observed has the weeks that end on Start, on a week after it, and so on. A week without a count is NaN.
	Start    time.Time
	Observed []float64
	// Forecasts are in the order of their origins.
	Forecasts []Forecast
}

// Forecast is what was expected of the weeks after one date.
type Forecast struct {
	// Origin is the last date seen. Horizon h is the week that ends 7 h days later.
	Origin time.Time
	// Quantiles are by horizon, from 1, and then by [calibrate.ForecastLevels].
	Quantiles [][]float64
	// Past has the weeks up to the origin, as they were known then. The baseline is made from them.
	Past []float64
	// Outcomes has what each horizon brought. It is NaN, or ends, where that is not known.
	Outcomes []float64
}

// End returns the last day of a horizon.
func (f Forecast) End(horizon int) time.Time { return f.Origin.AddDate(0, 0, Days*horizon) }

// FromQuantiles returns a series with one forecast. observed has the weeks up to the origin, of which there are past,
// and then any later ones.
func FromQuantiles(place, measure string, origin time.Time, observed []float64, past int, quantiles [][]float64) Series {
	forecast := Forecast{Origin: origin, Quantiles: quantiles, Past: observed[:past], Outcomes: observed[past:]}
	return Series{Place: place, Measure: measure, Start: forecast.End(1 - past), Observed: observed, Forecasts: []Forecast{forecast}}
}

// FromPaths is [FromQuantiles] for a sample of simulations. paths are by member, and then by horizon. weights are those
// of the members, or nil if all count alike.
func FromPaths(place, measure string, origin time.Time, observed []float64, past int, paths [][]float64, weights []float64) Series {
	quantiles := make([][]float64, len(paths[0]))
	for week := range quantiles {
		values := make([]float64, len(paths))
		for member, path := range paths {
			values[member] = path[week]
		}
		sample := stats.NewWeighted(values, weights)
		for _, level := range calibrate.ForecastLevels() {
			quantiles[week] = append(quantiles[week], sample.Quantile(level))
		}
	}
	return FromQuantiles(place, measure, origin, observed, past, quantiles)
}

// Write writes the forecasts, their scores where outcomes are known, and the observed weeks. It returns the score of
// each series that has any.
func Write(folder *results.Folder, all []Series) ([]Score, error) {
	err := folder.WriteTable(ObservedTable, []string{"place", "measure", "date", "observed"}, func(t *results.Table) error {
		for _, s := range all {
			s.writeObserved(t)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return WriteAs(folder, ForecastsTable, ScoresTable, all)
}

// WriteAs is [Write] under other names, and without the observed weeks.
func WriteAs(folder *results.Folder, forecastsTable, scoresTable string, all []Series) ([]Score, error) {
	err := folder.WriteTable(forecastsTable, []string{"place", "measure", "origin", "horizon", "date", "quantile", "value"}, func(t *results.Table) error {
		for _, s := range all {
			s.writeQuantiles(t)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var totals []Score
	err = folder.WriteTable(scoresTable, scoresHeader, func(t *results.Table) error {
		for _, s := range all {
			byHorizon := s.Scores()
			for i, score := range byHorizon {
				score.write(t, 1+i)
			}
			if total := Pool(byHorizon); total.Forecasts > 0 {
				totals = append(totals, total)
			}
		}
		return nil
	})
	return totals, err
}

func (s Series) writeObserved(t *results.Table) {
	for week, count := range s.Observed {
		if !math.IsNaN(count) {
			t.Text(s.Place, s.Measure)
			t.Date(s.Start.AddDate(0, 0, Days*week))
			t.Float(Round(count))
			t.EndRow()
		}
	}
}

func (s Series) writeQuantiles(t *results.Table) {
	levels := calibrate.ForecastLevels()
	for _, f := range s.Forecasts {
		for i, quantiles := range f.Quantiles {
			for k, level := range levels {
				t.Text(s.Place, s.Measure)
				t.Date(f.Origin)
				t.Int(int64(1 + i))
				t.Date(f.End(1 + i))
				t.Float(level, Round(quantiles[k]))
				t.EndRow()
			}
		}
	}
}

// Round keeps six digits, and whole numbers as they are.
func Round(x float64) float64 {
	if x == math.Round(x) || math.IsNaN(x) {
		return x
	}
	return results.Round(x, min(15, max(0, 5-int(math.Floor(math.Log10(math.Abs(x)))))))
}
