package fitspec

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/observe"
)

const (
	defaultParticles       = 500
	simulationsPerParticle = 100
)

var abcKeys = schema.Keys{
	schema.Optional("scale", schema.Choice("sqrt", "log"), "What the distance compares. Default: sqrt."),
	schema.Optional("particles", schema.Int, "The size of the sample. Default: 500."),
	schema.Optional("simulations", schema.Int, "The limit on the simulations. Default: 100 for each particle."),
	schema.Optional("generations", schema.Int, "The limit on the generations. Default: 20."),
	schema.Optional("acceptance", schema.Number, "Stop after a generation that accepts a smaller share. Default: 0.03."),
	schema.Optional("tolerance", schema.Number, "Stop once no particle is farther from the data. Default: 0."),
}

// ABCSettings are the options of [calibrate.ABC], and those of its simulations and its distance.
type ABCSettings struct {
	Options calibrate.ABCOptions
	// Noise is nil unless the file names a likelihood.
	Noise *observe.Noise
	// Log tells that the distance is between log(1 + count), and not between square roots.
	Log bool
}

func (f *Fit) readABC() error {
	o := &f.ABC.Options
	*o = calibrate.ABCOptions{Particles: defaultParticles, Seed: f.Scenario.Seed, Workers: f.Scenario.Workers}
	if err := f.readCount("particles", 20, 20_000, &o.Particles); err != nil {
		return err
	}
	o.Simulations = simulationsPerParticle * o.Particles
	err := cmp.Or(
		f.readCount("simulations", o.Particles, 1e9, &o.Simulations),
		f.readCount("generations", 1, 1000, &o.Generations),
		readNumber(f.tree.Get("acceptance"), "acceptance", 1e-9, 0.99, &o.Acceptance),
		readNumber(f.tree.Get("tolerance"), "tolerance", 0, 1e9, &o.Tolerance),
		f.readScale(), f.readABCNoise(), f.readWindows(observe.Week), f.checkCurveCells(o.Particles, "particles"),
	)
	f.keepDefault("particles", yamlfile.Number(float64(o.Particles)))
	f.keepDefault("simulations", yamlfile.Number(float64(o.Simulations)))
	return err
}

func (f *Fit) readScale() error {
	scale := "sqrt"
	if node := f.tree.Get("scale"); node != nil {
		scale = strings.ToLower(node.Value)
		if scale != "sqrt" && scale != "log" {
			return node.Fault(fmt.Sprintf("there is no scale %q", node.Value), "give sqrt or log")
		}
	}
	f.ABC.Log = scale == "log"
	f.keepDefault("scale", yamlfile.Text(scale))
	return nil
}

func (f *Fit) readABCNoise() error {
	likelihood, noise, err := f.readNoise("")
	if err != nil || likelihood == "" {
		return err
	}
	if likelihood == negativeBinomial && noise.Dispersion == 0 {
		return f.tree.Get("likelihood").Fault("method: abc cannot estimate the dispersion", "give it, as in dispersion: 0.05, or fit by method: ensemble")
	}
	f.ABC.Noise = &noise
	return nil
}
