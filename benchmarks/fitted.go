package main

import (
	"cmp"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/command/fit"
)

// leastCount is the size below which chance is not small.
const leastCount = 1000

// benchmarkFitted fits each example of least squares that run accepts, and runs its fitted scenario. The benchmarks
// first-wave and twin do the same for the ensemble.
func benchmarkFitted(b *bench) error {
	files := []string{"fit/fit.yaml", "emilia-romagna/sir.yaml", "emilia-romagna/emilia-romagna.yaml", "six-regions/sqrd.yaml", "six-regions/siqrdp.yaml",
		"six-regions/six-regions.yaml"}
	for i, name := range files[:b.size(len(files), 1)] {
		file, err := b.example(name)
		if err != nil {
			return err
		}
		command := []string{b.pendolo, "fit", file, "--out", b.path("fitted"), "--force", "--no-report"}
		if i > 0 {
			data, err := b.data("data/cases/dpc-regions-2020.csv")
			if err != nil {
				return err
			}
			command = append(command, "--data", data)
		}
		if _, err := b.measure(command...); err != nil {
			return err
		}
		if err := b.runBesideFit(name, b.path("fitted")); err != nil {
			return err
		}
	}
	return nil
}

// runBesideFit compares the median of run with each fitted curve at its end. A curve of new cases ends on a few, so its
// sum over the days fitted is taken.
func (b *bench) runBesideFit(name, folder string) error {
	runs := strconv.Itoa(b.size(300, 3))
	if _, err := b.measure(b.pendolo, "run", filepath.Join(folder, fit.ScenarioFile), "--runs", runs, "--out", b.path("ran"), "--force", "--no-report"); err != nil {
		return err
	}
	fitted, fittedErr := readRows(filepath.Join(folder, "curves.csv"))
	ran, ranErr := readRows(b.path("ran/observed.csv"))
	if err := cmp.Or(fittedErr, ranErr); err != nil {
		return err
	}
	medians := map[[3]string]float64{}
	for _, r := range ran {
		medians[[3]string{r["place"], r["measure"], r["day"]}] = r.number("estimate")
	}
	ends := map[[2]string][2]float64{}
	for _, r := range fitted {
		median, found := medians[[3]string{r["place"], r["measure"], r["day"]}]
		// An ensemble's provinces start from a few cases each, so only their total is free of chance.
		if !found || r["forecast"] == "true" || r["level"] == "province" {
			continue
		}
		curve := [2]string{r["place"], r["measure"]}
		end := [2]float64{r.number("estimate"), median}
		if strings.Contains(r["measure"], "new_") {
			end = [2]float64{end[0] + ends[curve][0], end[1] + ends[curve][1]}
		}
		ends[curve] = end
	}
	worst := 0.0
	where := "no curve"
	for curve, end := range ends {
		if gap := math.Abs(end[1]/end[0] - 1); end[0] >= leastCount && gap >= worst {
			worst = gap
			where = curve[1] + " in " + curve[0]
		}
	}
	b.atMost(name+": the median of run beside the fit, at most ("+where+"), in %", 100*worst, 3)
	return nil
}
