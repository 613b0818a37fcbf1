package weekly

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Score has the means over some forecasts of single weeks.
type Score struct {
	Place     string `json:"place"`
	Measure   string `json:"measure"`
	Forecasts int    `json:"forecasts"`
	// WIS is the weighted interval score, and LogWIS the same on log(1 + x).
	WIS            float64 `json:"wis"`
	BaselineWIS    float64 `json:"baseline_wis"`
	LogWIS         float64 `json:"wis_log"`
	BaselineLogWIS float64 `json:"baseline_wis_log"`
	// The coverages are the shares of the outcomes within the central intervals.
	Coverage50 float64 `json:"coverage_50"`
	Coverage90 float64 `json:"coverage_90"`
	Coverage95 float64 `json:"coverage_95"`
}

var scoresHeader = []string{
	"place", "measure", "horizon", "forecasts", "wis", "baseline_wis", "relative_wis", "wis_log", "baseline_wis_log", "relative_wis_log",
	"coverage_50", "coverage_90", "coverage_95",
}

// Scores returns the score of each horizon, from 1. A week whose count is negative is a correction, and is not scored.
func (s Series) Scores() []Score {
	var byHorizon []Score
	for _, f := range s.Forecasts {
		known := f.Outcomes[:min(len(f.Outcomes), len(f.Quantiles))]
		baseline := calibrate.FlatForecast(f.Past, len(known), calibrate.ForecastLevels())
		for i, flat := range baseline {
			if i == len(byHorizon) {
				byHorizon = append(byHorizon, Score{Place: s.Place, Measure: s.Measure})
			}
			if known[i] >= 0 && text.Finite(floats.Sum(f.Quantiles[i])) {
				byHorizon[i].add(ScoreWeek(f.Quantiles[i], flat, known[i]))
			}
		}
	}
	return byHorizon
}

// ScoreWeek scores the quantiles of one week, and those of a baseline.
func ScoreWeek(quantiles, baseline []float64, outcome float64) Score {
	levels := calibrate.ForecastLevels()
	inLogs := func(quantiles []float64) float64 {
		logs := make([]float64, len(quantiles))
		for i, q := range quantiles {
			logs[i] = math.Log1p(max(q, 0))
		}
		return calibrate.WeightedIntervalScore(levels, logs, math.Log1p(outcome))
	}
	covers := func(lowLevel float64) float64 {
		low := slices.Index(levels, lowLevel)
		if quantiles[low] <= outcome && outcome <= quantiles[len(levels)-1-low] {
			return 1
		}
		return 0
	}
	return Score{
		Forecasts: 1,
		WIS:       calibrate.WeightedIntervalScore(levels, quantiles, outcome), BaselineWIS: calibrate.WeightedIntervalScore(levels, baseline, outcome),
		LogWIS: inLogs(quantiles), BaselineLogWIS: inLogs(baseline),
		Coverage50: covers(0.25), Coverage90: covers(0.05), Coverage95: covers(0.025),
	}
}

// Pool returns the score of all the forecasts of some scores, under the names of the first.
func Pool(scores []Score) (pooled Score) {
	for i, score := range scores {
		if i == 0 {
			pooled = Score{Place: score.Place, Measure: score.Measure}
		}
		pooled.add(score)
	}
	return pooled
}

func (s *Score) means() []*float64 {
	return []*float64{&s.WIS, &s.BaselineWIS, &s.LogWIS, &s.BaselineLogWIS, &s.Coverage50, &s.Coverage90, &s.Coverage95}
}

func (s *Score) add(other Score) {
	if other.Forecasts == 0 {
		return
	}
	s.Forecasts += other.Forecasts
	share := float64(other.Forecasts) / float64(s.Forecasts)
	theirs := other.means()
	for i, mean := range s.means() {
		*mean += share * (*theirs[i] - *mean)
	}
}

// Relative returns the scores over the baseline's, natural and in logarithms. Below 1 is better than the baseline.
// They are NaN where the baseline made no error.
func (s Score) Relative() (natural, log float64) {
	if s.BaselineWIS == 0 || s.BaselineLogWIS == 0 {
		return math.NaN(), math.NaN()
	}
	return s.WIS / s.BaselineWIS, s.LogWIS / s.BaselineLogWIS
}

// Verdict says in a few words whether the forecasts or the baseline did better.
func (s Score) Verdict() string {
	lostNatural := s.WIS > s.BaselineWIS
	lostLog := s.LogWIS > s.BaselineLogWIS
	switch {
	case lostNatural && lostLog:
		return "the flat baseline did better"
	case lostNatural:
		return "the flat baseline did better on the natural scale"
	case lostLog:
		return "the flat baseline did better on the log scale"
	case s.WIS == s.BaselineWIS:
		return "level with the flat baseline"
	}
	return "better than the flat baseline"
}

// Grid returns a table of scores for a terminal or a page, with its header first.
func Grid(scores []Score) [][]string {
	grid := [][]string{{"Place", "Measure", "Weeks scored", "Score / baseline's", "In logs", "90% held", "Verdict"}}
	for _, s := range scores {
		natural, log := s.Relative()
		grid = append(grid, []string{s.Place, s.Measure, strconv.Itoa(s.Forecasts), ratio(natural), ratio(log), text.Percent(s.Coverage90), s.Verdict()})
	}
	return grid
}

func ratio(x float64) string {
	if math.IsNaN(x) {
		return text.Missing
	}
	return fmt.Sprintf("%.2f", x)
}

func (s Score) write(t *results.Table, horizon int) {
	if s.Forecasts == 0 {
		return
	}
	natural, log := s.Relative()
	t.Text(s.Place, s.Measure)
	t.Int(int64(horizon))
	t.Int(int64(s.Forecasts))
	for _, x := range []float64{s.WIS, s.BaselineWIS, natural, s.LogWIS, s.BaselineLogWIS, log, s.Coverage50, s.Coverage90, s.Coverage95} {
		t.Float(Round(x))
	}
	t.EndRow()
}
