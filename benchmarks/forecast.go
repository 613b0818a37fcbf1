package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/text"
)

// forecastWeek names the forecast of one week.
type forecastWeek struct {
	place, measure, origin string
	horizon                int
}

// backtest runs pendolo forecast on every place of a file of real data, and returns its quantiles.
func (b *bench) backtest(file, from string, flags ...string) (map[forecastWeek][]float64, error) {
	path, err := b.data(file)
	if err != nil {
		return nil, err
	}
	out := b.path("forecast")
	if _, err := b.measure(append([]string{b.pendolo, "forecast", path, "--each", "--backtest", from, "--out", out, "--force", "--no-report"}, flags...)...); err != nil {
		return nil, err
	}
	rows, err := readRows(b.path("forecast/forecasts.csv"))
	quantiles := map[forecastWeek][]float64{}
	for _, r := range rows {
		week := forecastWeek{r["place"], r["measure"], r["origin"], int(r.number("horizon"))}
		quantiles[week] = append(quantiles[week], r.number("value"))
	}
	return quantiles, err
}

func daysAfter(date string, days int) string { return text.ISODay(text.ParseISODate(date), days) }

// hubStudy is a hub whose data and scores are at hand.
type hubStudy struct {
	name, from, quickFrom string
	flags                 []string
	// lag is the days from the last week seen to the hub's forecast_date.
	lag int
	// measure is Pendolo's name for a row of the hub's scores, and groups are those in which the row counts.
	measure func(row) string
	groups  func(row) []string
}

// hubResult has the sums of the scores of a group of rows, by model: natural, and in logarithms.
type hubResult struct {
	natural, log  map[string]float64
	rows, covered float64
}

func (r *hubResult) relative(model string) (natural, log float64) {
	return r.natural[model] / r.natural["baseline"], r.log[model] / r.log["baseline"]
}

// scoreHub scores Pendolo on the very rows on which the hub's ensemble and baseline were scored.
func (b *bench) scoreHub(study hubStudy) (map[string]*hubResult, error) {
	if b.quick {
		study.from = study.quickFrom
	}
	ours, err := b.backtest("data/forecasts/"+study.name+"-asof.csv.gz", study.from, append(study.flags, "--weeks", "5")...)
	if err != nil {
		return nil, err
	}
	path, _ := b.data("data/forecasts/" + study.name + "-scores.csv.gz") // the backtest has found the folder
	theirs, err := readRows(path)
	groups := map[string]*hubResult{}
	for _, r := range theirs {
		if r["forecast_date"] < study.from {
			continue
		}
		week := forecastWeek{r["location"], study.measure(r), daysAfter(r["forecast_date"], -study.lag), int(r.number("horizon"))}
		quantiles := ours[week]
		if quantiles == nil {
			// The last week was not published in time, so the forecast is that of a week before, and looks one further.
			quantiles = ours[forecastWeek{week.place, week.measure, daysAfter(week.origin, -weekly.Days), week.horizon + 1}]
		}
		if quantiles == nil {
			return nil, fmt.Errorf("there is no forecast of %s in %s on %s", r["target"], r["location"], r["forecast_date"])
		}
		for _, name := range study.groups(r) {
			sums := cmp.Or(groups[name], &hubResult{natural: map[string]float64{}, log: map[string]float64{}})
			groups[name] = sums
			sums.natural[r["model"]] += r.number("wis")
			sums.log[r["model"]] += r.number("wis_log")
			if r["model"] == "baseline" {
				score := weekly.ScoreWeek(quantiles, quantiles, r.number("truth"))
				sums.natural["pendolo"] += score.WIS
				sums.log["pendolo"] += score.LogWIS
				sums.covered += score.Coverage90
				sums.rows++
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		sums := groups[name]
		natural, log := sums.relative("pendolo")
		theirNatural, theirLog := sums.relative("ensemble")
		b.note("%s, %.0f rows: %.3f of the baseline, %.3f in logs, 90%% hold %.1f%%; the ensemble has %.3f and %.3f",
			name, sums.rows, natural, log, 100*sums.covered/sums.rows, theirNatural, theirLog)
	}
	return groups, err
}

func benchmarkHubs(b *bench) error {
	europe, err := b.scoreHub(hubStudy{
		name: "euro", from: "2021-03-08", quickFrom: "2022-09-19", lag: 2,
		measure: func(r row) string { return r["target"] },
		groups:  func(r row) []string { return []string{r["target"], r["target"] + " in " + r["location"]} },
	})
	if err != nil {
		return err
	}
	for _, target := range []struct {
		name         string
		natural, log float64
	}{{"case", 0.85, 0.66}, {"death", 0.70, 0.43}} {
		sums := europe[target.name]
		natural, log := sums.relative("pendolo")
		b.atMost(target.name+": natural score", natural, target.natural)
		b.atMost(target.name+": log score", log, target.log)
		coverage := sums.covered / sums.rows
		b.judge(target.name+": coverage of 90% intervals", coverage, "0.8 to 0.95", coverage >= 0.8 && coverage <= 0.95)
	}
	influenza, err := b.scoreHub(hubStudy{
		name: "flu", from: "2023-11-19", quickFrom: "2024-03-24", flags: []string{"--preset", "influenza", "--column", "value"},
		measure: func(row) string { return "value" },
		groups: func(r row) []string {
			if r["location"] == "italia" {
				return []string{"influenza in Italy"}
			}
			return []string{"influenza in the regions"}
		},
	})
	for _, name := range slices.Sorted(maps.Keys(influenza)) {
		ours, _ := influenza[name].relative("pendolo")
		theirs, _ := influenza[name].relative("ensemble")
		b.atMost(name+": natural score", ours, math.Round(1000*theirs)/1000)
	}
	return err
}

// benchmarkRegions sets the median beside the straight line through the last two weeks, which stops at 0.
func benchmarkRegions(b *bench) error {
	const file = "data/cases/dpc-regions-2020.csv"
	for _, season := range []struct{ name, from, to string }{{"spring", "2020-03-08", "2020-05-31"}, {"autumn", "2020-09-06", "2020-11-29"}} {
		if b.quick {
			season.from = season.to
		}
		ours, err := b.backtest(file, season.from, "--as-of", season.to)
		if err != nil {
			return err
		}
		rows, err := readRows(b.path("forecast/forecast-observed.csv"))
		if err != nil {
			return err
		}
		observed := map[[3]string]float64{}
		for _, r := range rows {
			observed[[3]string{r["place"], r["measure"], r["date"]}] = r.number("observed")
		}
		for _, measure := range []string{"nuovi_positivi", "deceduti"} {
			var median, line, total float64
			for week, quantiles := range ours {
				count := func(weeks int) (float64, bool) {
					value, known := observed[[3]string{week.place, measure, daysAfter(week.origin, weekly.Days*weeks)}]
					return value, known
				}
				last, _ := count(0)
				before, hasLine := count(-1)
				if outcome, known := count(week.horizon); week.measure == measure && hasLine && known && outcome >= 0 {
					median += math.Abs(quantiles[slices.Index(calibrate.ForecastLevels(), 0.5)] - outcome)
					line += math.Abs(max(0, last+float64(week.horizon)*(last-before)) - outcome)
					total += outcome
				}
			}
			b.note("%s, %s: the median is off by %s, and the line by %s", season.name, measure, text.Percent(median/total), text.Percent(line/total))
			if season.name == "autumn" {
				b.atMost(season.name+", "+measure+": the median's error over the line's", median/line, 1)
			}
		}
	}
	path, err := b.data(file)
	_, costErr := b.besideOneBaseline("21 regions with their record and page", []string{b.pendolo, "forecast", path, "--each", "--out", b.path("regions")}, 2)
	return errors.Join(err, costErr)
}
