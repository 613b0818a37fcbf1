package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
)

// europeanMeasures are the European hub's targets. Deaths follow cases.
var europeanMeasures = []string{"case", "death"}

// hubSeries is one measure in one country.
type hubSeries struct{ country, measure string }

// logScores are summed over the origins and horizons.
type logScores map[hubSeries]float64

// europeanHub has the counts as they stood on each date, and the rows on which the hub's ensemble was scored.
type europeanHub struct {
	countries []string
	// counts and scored are by the forecast's date. The counts are then by series and by the last day of their week.
	counts   map[string]map[hubSeries]map[string]float64
	scored   map[string][]row
	ensemble logScores
}

// benchmarkLeftOut asks whether the forecast's settings hang on the countries that they were chosen on. For each country it
// chooses the best of a grid of settings on the others, and scores that choice on the one left out.
func benchmarkLeftOut(b *bench) error {
	hub, err := b.readEuropeanHub()
	if err != nil {
		return err
	}
	preset, err := forecast.PresetSettings(forecast.DefaultPreset)
	if err != nil {
		return err
	}
	grid := gridAround(preset)
	grid = grid[:b.size(len(grid), 2)]
	scores := make([]logScores, len(grid))
	for i, settings := range grid {
		if scores[i], err = hub.score(settings, hub.countries); err != nil {
			return err
		}
	}
	for _, country := range hub.countries {
		best := 0
		for i := range scores {
			if hub.ratioWithout(scores[i], country) < hub.ratioWithout(scores[best], country) {
				best = i
			}
		}
		alone, err := hub.score(preset, []string{country})
		if err != nil {
			return err
		}
		b.note("without %s, the best settings keep %.2f of log R, with steps of %.2f and a pull of %.2f", country, grid[best].Persistence, grid[best].Step, grid[best].Pull)
		for _, measure := range europeanMeasures {
			name := hubSeries{country, measure}
			b.atMost(fmt.Sprintf("%s in %s: their log score over the ensemble's", measure, country), scores[best][name]/hub.ensemble[name], 1.1)
			b.note("%s in %s: the preset's is %.3f, and %.3f with no other country in the file", measure, country, scores[0][name]/hub.ensemble[name], alone[name]/hub.ensemble[name])
		}
	}
	return nil
}

// gridAround returns a preset, and then every other combination of a lower, the same and a higher value of its settings.
func gridAround(preset calibrate.ForecastSettings) (grid []calibrate.ForecastSettings) {
	for _, more := range []float64{0, -0.2, 0.2} {
		for _, step := range []float64{1, 0.6, 1.6} {
			for _, pull := range []float64{1, 0, 2} {
				settings := preset
				settings.Persistence += more
				settings.Step *= step
				settings.Pull *= pull
				grid = append(grid, settings)
			}
		}
	}
	return grid
}

func (b *bench) readEuropeanHub() (*europeanHub, error) {
	countsPath, err := b.data("data/forecasts/euro-asof.csv.gz")
	if err != nil {
		return nil, err
	}
	scoresPath, _ := b.data("data/forecasts/euro-scores.csv.gz") // the counts are in the same folder
	counts, countsErr := readRows(countsPath)
	scores, scoresErr := readRows(scoresPath)
	hub := &europeanHub{counts: map[string]map[hubSeries]map[string]float64{}, scored: map[string][]row{}, ensemble: logScores{}}
	for _, r := range counts {
		date := r["forecast_date"]
		name := hubSeries{r["location"], r["target"]}
		if hub.counts[date] == nil {
			hub.counts[date] = map[hubSeries]map[string]float64{}
		}
		if hub.counts[date][name] == nil {
			hub.counts[date][name] = map[string]float64{}
		}
		hub.counts[date][name][r["date"]] = r.number("value")
	}
	for _, r := range scores {
		if date := r["forecast_date"]; r["model"] == "ensemble" && (!b.quick || date == "2021-03-08") {
			hub.scored[date] = append(hub.scored[date], r)
			hub.ensemble[hubSeries{r["location"], r["target"]}] += r.number("wis_log")
			hub.countries = append(hub.countries, r["location"])
		}
	}
	slices.Sort(hub.countries)
	hub.countries = slices.Compact(hub.countries)
	return hub, cmp.Or(countsErr, scoresErr)
}

// score forecasts some countries together from every origin.
func (h *europeanHub) score(settings calibrate.ForecastSettings, countries []string) (logScores, error) {
	scores := logScores{}
	for _, date := range slices.Sorted(maps.Keys(h.scored)) {
		forecasts, err := calibrate.Forecast(h.problem(settings, countries, date))
		if err != nil {
			return nil, err
		}
		for _, r := range h.scored[date] {
			place := slices.Index(countries, r["location"])
			if place < 0 {
				continue
			}
			weeks := forecasts[slices.Index(europeanMeasures, r["target"])][place].Quantiles
			if weeks == nil {
				return nil, fmt.Errorf("there is no forecast of %s in %s on %s", r["target"], r["location"], date)
			}
			quantiles := weeks[int(r.number("horizon"))-1]
			scores[hubSeries{r["location"], r["target"]}] += weekly.ScoreWeek(quantiles, quantiles, r.number("truth")).LogWIS
		}
	}
	return scores, nil
}

// problem has the weeks that were known on a Monday. The last of them ended on the Saturday before.
func (h *europeanHub) problem(settings calibrate.ForecastSettings, countries []string, monday string) calibrate.ForecastProblem {
	const sinceSaturday = 2
	problem := calibrate.ForecastProblem{ForecastSettings: settings, Delays: []float64{0, forecast.DeathDelay}, Weeks: 4, Levels: calibrate.ForecastLevels()}
	for place := range countries {
		problem.Places = append(problem.Places, place)
	}
	for _, measure := range europeanMeasures {
		var places [][]float64
		for _, country := range countries {
			weeks := slices.Repeat([]float64{math.NaN()}, calibrate.ForecastWindow)
			for week := range weeks {
				end := daysAfter(monday, weekly.Days*(week+1-len(weeks))-sinceSaturday)
				if count, known := h.counts[monday][hubSeries{country, measure}][end]; known {
					weeks[week] = count
				}
			}
			places = append(places, weeks)
		}
		problem.Counts = append(problem.Counts, places)
	}
	return problem
}

// ratioWithout returns the log score of all countries but one over the ensemble's, with cases and deaths weighing alike.
func (h *europeanHub) ratioWithout(scores logScores, leftOut string) (ratio float64) {
	for _, measure := range europeanMeasures {
		var ours, theirs float64
		for _, country := range h.countries {
			if country != leftOut {
				ours += scores[hubSeries{country, measure}]
				theirs += h.ensemble[hubSeries{country, measure}]
			}
		}
		ratio += ours / theirs / float64(len(europeanMeasures))
	}
	return ratio
}
