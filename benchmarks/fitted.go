package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/command/fit"
)

// smallChance is the widest that the realizations' 95% band may be on each side of their median, for chance to count as
// small. The median of 300 then has a standard error under 1%.
const smallChance = 0.25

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
	bands := map[[3]string]row{}
	for _, r := range ran {
		bands[[3]string{r["place"], r["measure"], r["day"]}] = r
	}
	ends := map[string]curveEnd{}
	for _, r := range fitted {
		band, found := bands[[3]string{r["place"], r["measure"], r["day"]}]
		if !found || r["forecast"] == "true" {
			continue
		}
		curve := r["measure"] + " in " + r["place"]
		end := curveEnd{}
		if strings.Contains(r["measure"], "new_") {
			end = ends[curve]
		}
		ends[curve] = curveEnd{end.fitted + r.number("estimate"), end.median + band.number("estimate"), end.width + band.number("high") - band.number("low")}
	}
	var steady, chancy []string
	for curve, end := range ends {
		if end.chance() <= smallChance {
			steady = append(steady, curve)
		} else {
			chancy = append(chancy, curve)
		}
	}
	worst := func(curves []string) string {
		return slices.MaxFunc(curves, func(a, b string) int { return cmp.Compare(ends[a].gap(), ends[b].gap()) })
	}
	if steady != nil {
		b.atMost(fmt.Sprintf("%s: the median of run beside the fit, at worst of %d curves with little chance, in %%", name, len(steady)), 100*ends[worst(steady)].gap(), 3)
	}
	if chancy != nil {
		curve := worst(chancy)
		b.note("%s: at worst of %d other curves, %.1f%% for %s, whose band is ±%.0f%%", name, len(chancy), 100*ends[curve].gap(), curve, 100*ends[curve].chance())
	}
	return nil
}

// curveEnd is a fitted value, with the median of the realizations and the width of their band.
type curveEnd struct{ fitted, median, width float64 }

func (e curveEnd) gap() float64    { return math.Abs(e.median/e.fitted - 1) }
func (e curveEnd) chance() float64 { return e.width / 2 / e.median }
