package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// benchmarkFirstWave fits the provinces' weekly admissions on the census communes. It then checks the fit against data
// that it has not seen: the communes' cases, and the provinces' excess deaths.
func benchmarkFirstWave(b *bench) error {
	file, err := b.data("scenarios/first-wave.yaml")
	if err != nil {
		return err
	}
	command := []string{b.pendolo, "fit", file, "--out", b.path("first-wave"), "--force"}
	if b.quick {
		command = append(command, "--to", "2020-03-08", "--forecast", "7", "--members", "50")
	}
	used, err := b.besideOneBaseline("the whole fit", command, 100)
	if err != nil {
		return err
	}
	b.atMost("peak memory in MB", used.memory, 1000)
	curves, err := readRows(b.path("first-wave/curves.csv"))
	if err != nil {
		return err
	}
	var errors, admissions float64
	for _, r := range curves {
		if r["level"] == "province" && r["forecast"] == "false" {
			errors += math.Abs(r.number("estimate") - r.number("observed"))
			admissions += r.number("observed")
		}
	}
	b.atMost("summed absolute error of the weekly admissions, in %", 100*errors/admissions, 10)
	if err := cmp.Or(b.rankCommunes(), b.compareAttackRates()); err != nil {
		return err
	}
	return b.runBesideFit("first-wave.yaml", b.path("first-wave"))
}

// besideOneBaseline runs a long command between two runs of the baseline, and prints its cost in their realizations.
func (b *bench) besideOneBaseline(what string, command []string, target float64) (usage, error) {
	if b.baseline == "" {
		b.note("the cost in realizations of the baseline needs --baseline")
		return b.measure(command...)
	}
	runs := b.size(5, 1)
	baseline, err := b.baselineCommand(200, runs)
	if err != nil {
		return usage{}, err
	}
	var used [3]usage
	for i, each := range [][]string{baseline, command, baseline} {
		if used[i], err = b.measure(each...); err != nil {
			return usage{}, err
		}
	}
	realization := (used[0].cpu + used[2].cpu) / float64(2*runs)
	b.note("%s: %.3g s of CPU; a realization of the baseline: %.3g s", what, used[1].cpu, realization)
	b.atMost(what+", in realizations of the baseline", used[1].cpu/realization, target)
	return used[1], nil
}

// rankCommunes runs the fitted scenario to 12 March, ten days before the cases of 22 March were reported.
func (b *bench) rankCommunes() error {
	const days, smallest = "40", 3000
	runs := strconv.Itoa(b.size(300, 3))
	if _, err := b.measure(b.pendolo, "run", b.path("first-wave/scenario.yaml"), "--days", days, "--runs", runs, "--out", b.path("march"), "--force", "--no-report"); err != nil {
		return err
	}
	path, _ := b.data("data/first-wave/commune-cases.csv") // the fit has had the same folder
	reports, reportsErr := readRows(path)
	places, placesErr := readRows(b.path("march/places.csv"))
	if err := cmp.Or(reportsErr, placesErr); err != nil {
		return err
	}
	cases := map[string]float64{}
	for _, r := range reports {
		if r["scraped"] == "2020-03-22" {
			cases[r["commune"]] = r.number("cumulative_cases")
		}
	}
	infected := map[string]float64{}
	residents := map[string]float64{}
	for _, r := range places {
		infected[r["group"]] += r.number("attack_rate") * r.number("population")
		residents[r["group"]] += r.number("population")
	}
	var observed, modelled, provincial []float64
	for _, r := range places {
		if r.number("population") >= smallest {
			observed = append(observed, cases[r["id"]]/r.number("population"))
			modelled = append(modelled, r.number("attack_rate"))
			provincial = append(provincial, infected[r["group"]]/residents[r["group"]])
		}
	}
	b.note("%d communes have %d residents or more", len(observed), smallest)
	b.atLeast("Spearman correlation with their cases per head on 22 March", spearman(observed, modelled), 0.8)
	b.atLeast("its gain over that of the model's provincial means", spearman(observed, modelled)-spearman(observed, provincial), 0)
	return nil
}

func (b *bench) compareAttackRates() error {
	path, _ := b.data("data/first-wave/excess-deaths.csv") // the fit has had the same folder
	deaths, deathsErr := readRows(path)
	infections, infectionsErr := readRows(b.path("first-wave/infections.csv"))
	places, placesErr := readRows(b.path("march/places.csv"))
	if err := cmp.Or(deathsErr, infectionsErr, placesErr); err != nil {
		return err
	}
	// A commune's code begins with that of its province.
	codes := map[string]string{}
	for _, r := range places {
		codes[r["group"]] = r["id"][:3]
	}
	var attackRates, deathRates []float64
	for _, r := range infections {
		people := r.number("population")
		excess := ""
		if i := slices.IndexFunc(deaths, func(d row) bool { return d["province"] == codes[r["place"]] }); i >= 0 {
			deathRate := deaths[i].number("excess") / people
			excess = fmt.Sprintf("; %.1f excess deaths per 1,000", 1000*deathRate)
			attackRates = append(attackRates, r.number("estimate")/people)
			deathRates = append(deathRates, deathRate)
		}
		b.note("%s: %.1f%% infected (%.1f to %.1f)%s", r["place"],
			100*r.number("estimate")/people, 100*r.number("low")/people, 100*r.number("high")/people, excess)
	}
	b.note("Spearman correlation of the two, in %d provinces: %.2f", len(attackRates), spearman(attackRates, deathRates))
	return nil
}

func spearman(x, y []float64) float64 { return stat.Correlation(ranks(x), ranks(y), nil) }

// ranks gives tied values the mean of their ranks.
func ranks(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	ranks := make([]float64, len(values))
	for i, value := range values {
		first, _ := slices.BinarySearch(sorted, value)
		past, _ := slices.BinarySearch(sorted, math.Nextafter(value, math.Inf(1)))
		ranks[i] = float64(first+past+1) / 2
	}
	return ranks
}
