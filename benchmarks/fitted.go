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

const (
	// largeCount is the least end of a curve for which chance counts as small.
	largeCount = 1000
	// narrowBand is the widest that the realizations' 95% band may be on each side of their median, for a second reading
	// of the same. A large count can still be chancy, if the epidemic passed through a few cases on its way.
	narrowBand = 0.25
)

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
	var large, narrow []string
	for curve, end := range ends {
		if end.fitted >= largeCount {
			large = append(large, curve)
		}
		if end.chance() <= narrowBand {
			narrow = append(narrow, curve)
		}
	}
	worst := func(curves []string) string {
		return slices.MaxFunc(curves, func(a, b string) int { return cmp.Compare(ends[a].gap(), ends[b].gap()) })
	}
	if large != nil {
		curve := worst(large)
		b.atMost(fmt.Sprintf("%s: the median of run beside the fit, at worst of %d large counts (%s, band ±%.0f%%), in %%",
			name, len(large), curve, 100*ends[curve].chance()), 100*ends[curve].gap(), 3)
	}
	if narrow != nil {
		b.note("%s: at worst of %d curves with a narrow band, %.1f%%", name, len(narrow), 100*ends[worst(narrow)].gap())
	}
	return nil
}

// curveEnd is a fitted value, with the median of the realizations and the width of their band.
type curveEnd struct{ fitted, median, width float64 }

func (e curveEnd) gap() float64    { return math.Abs(e.median/e.fitted - 1) }
func (e curveEnd) chance() float64 { return e.width / 2 / e.median }
