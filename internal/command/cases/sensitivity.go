package cases

import (
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/store/results"
)

// The window's ends move by up to WindowReach days, as long as it keeps leastWindow days. Both are rounded up to whole weeks
// for weekly counts.
const (
	WindowReach = 3
	leastWindow = 5
)

// The generation time's mean and sd are multiplied by these.
var (
	meanFactors = []float64{0.7, 0.85, 1, 1.15, 1.3}
	sdFactors   = []float64{0.7, 1, 1.3}
)

// variant is the estimate under another choice.
type variant struct {
	varied string
	// first and last are days of the series, and may lie outside it.
	first, last int
	generation  Generation
	calibrate.R0Estimate
}

// varyWindow returns the range of the estimates over nearby windows. It passes over those that the file lacks,
// has a flaw in, or that give no estimate.
func (r *R0) varyWindow(generation calibrate.GenerationTime) []float64 {
	reach := periodsIn(WindowReach, r.series.Period)
	for first := -reach; first <= reach; first++ {
		for last := len(r.counts) - 1 - reach; last < len(r.counts)+reach; last++ {
			if last-first+1 < min(periodsIn(leastWindow, r.series.Period), len(r.counts)) {
				continue
			}
			series, err := r.series.Between(r.series.Date(first), r.series.Date(last))
			if err != nil {
				continue
			}
			if daily, _, err := series.Daily(r.Column); err == nil {
				r.try(variant{varied: "window", first: first, last: last, generation: r.Generation}, daily, generation)
			}
		}
	}
	return r.rangeOf("window")
}

// varyGeneration does the same over generation times. Given weights are varied as a gamma of their moments.
func (r *R0) varyGeneration() []float64 {
	family := r.Generation.Family
	if r.Generation.Weights != nil {
		family = "gamma"
	}
	for _, sd := range sdFactors {
		for _, mean := range meanFactors {
			other := Generation{Family: family, Mean: mean * r.Generation.Mean, SD: sd * r.Generation.SD}
			if generation, err := other.discretise(); err == nil {
				r.try(variant{varied: "generation", last: len(r.counts) - 1, generation: other}, r.counts, generation)
			}
		}
	}
	return r.rangeOf("generation")
}

func (r *R0) try(v variant, daily []float64, generation calibrate.GenerationTime) {
	if e, err := r.estimate(daily, generation); err == nil {
		v.R0Estimate = e.R0Estimate
		r.variants = append(r.variants, v)
	}
}

func (r *R0) rangeOf(varied string) []float64 {
	var estimates []float64
	for _, v := range r.variants {
		if v.varied == varied {
			estimates = append(estimates, v.R0.Estimate)
		}
	}
	if len(estimates) < 2 {
		return nil
	}
	return []float64{slices.Min(estimates), slices.Max(estimates)}
}

func (r *R0) writeVariants(t *results.Table) error {
	for _, v := range r.variants {
		t.Text(v.varied)
		t.Date(r.series.Date(v.first))
		t.Date(r.series.Date(v.last))
		t.Float(v.generation.Mean, v.generation.SD, v.R0.Estimate, v.R0.Low, v.R0.High, v.Quasi.Low, v.Quasi.High)
		t.EndRow()
	}
	return nil
}
