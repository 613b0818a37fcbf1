package fitspec

import (
	"cmp"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/model/observe"
)

// fewestWindows is the number of windows that the ensemble's default leaves a series, if it has that many days.
const fewestWindows = 8

var ensembleKeys = schema.Keys{
	schema.Optional("members", schema.Int, "The simulations in each pass. The posterior has twice as many. Default: 150, or more for many unknowns."),
	schema.Optional("passes", schema.Int, "The limit on the passes. Default: 25."),
}

func (f *Fit) readEnsemble() error {
	likelihood, noise, err := f.readNoise(negativeBinomial)
	if err != nil {
		return err
	}
	o := &f.Ensemble
	*o = calibrate.EnsembleOptions{Poisson: likelihood == poisson, Dispersion: noise.Dispersion, Seed: f.Scenario.Seed, Workers: f.Scenario.Workers}
	window := min(max((f.Last-f.First+1)/fewestWindows, 1), observe.Week)
	if err := cmp.Or(f.readCount("members", 20, 10_000, &o.Members), f.readCount("passes", 1, 1000, &o.Passes), f.readWindows(window)); err != nil {
		return err
	}
	return f.checkCurveCells(2*cmp.Or(o.Members, 150), "members")
}
