// Package abc fits the stochastic network model to reported cases by approximate Bayesian computation: it
// reads a fit file with "method: abc", gives [calibrate.ABC] its simulation, and writes the result folder.
package abc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// keys are those that ABC adds to a scenario's.
var keys = []string{"method", "data", "observe", "estimate", reportingKey, delayKey, "window", "scale", "forecast",
	"particles", "simulations", "generations", "acceptance", "tolerance"}

const (
	defaultParticles       = 500
	simulationsPerParticle = 100
	defaultWindow          = 7
	// maxCurveCells bounds the memory of the particles' curves, at 8 bytes each.
	maxCurveCells = 50_000_000
)

// scales turn counts into the numbers whose differences make up the distance.
var scales = map[string]func(float64) float64{"sqrt": math.Sqrt, "log": math.Log1p}

// Fit is a fit file for ABC.
type Fit struct {
	// Scenario is what is known, up to the end of the forecast. Its warnings take in those on the data.
	Scenario *scenario.Scenario
	Options  calibrate.ABCOptions

	tree   *yamlfile.Node
	data   *fitspec.Data
	engine *stochastic.Engine
	// first and last are the scenario's days of the counts that are fitted.
	first, last, forecast int
	window                int
	scale                 string
	observation
	unknowns
}

// Load reads a fit file and every file that it names.
func Load(tree *yamlfile.Node) (*Fit, error) {
	f := &Fit{tree: tree}
	for _, step := range []func() error{f.readScenario, f.readOptions, f.readObservation, f.readUnknowns, f.check} {
		if err := step(); err != nil {
			return nil, tree.Locate(err)
		}
	}
	return f, nil
}

func (f *Fit) readScenario() (err error) {
	if err := fitspec.RefuseScenarioKeys(f.tree); err != nil {
		return err
	}
	if err := f.readCalendar(); err != nil {
		return err
	}
	tree := f.tree.With("days", yamlfile.Number(float64(f.last+f.forecast)))
	if f.Scenario, err = scenario.Load(tree, scenario.Options{Extra: keys}); err != nil {
		return err
	}
	s := f.Scenario
	if !s.Seeded() {
		return fault.New("nobody is infected on day 0 or introduced later", "add cases with the key introduce or initial")
	}
	f.engine, err = stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: s.StepsPerDay, Plain: s.Plain, Groups: s.Groups})
	return err
}

func (f *Fit) readCalendar() (err error) {
	for _, key := range []string{"start", "data", "observe", "estimate"} {
		if f.tree.Get(key) != nil {
			continue
		}
		// A misspelt key is the likeliest cause.
		if _, err := scenario.Load(f.tree, scenario.Options{Extra: keys}); err != nil && strings.Contains(err.Error(), "key") {
			return err
		}
		return fault.New(fmt.Sprintf("the key %q is missing", key), `ABC needs start, data, observe and estimate; "pendolo init arrival" writes a file to start from`)
	}
	start, err := f.tree.Get("start").Date()
	if err != nil {
		return err
	}
	if f.data, err = fitspec.ReadData(f.tree.Get("data")); err != nil {
		return err
	}
	f.first = fitspec.DaysBetween(start, f.data.Query.From)
	f.last = fitspec.DaysBetween(start, f.data.Query.To)
	if f.first < 1 || f.last > metapop.MaxDays {
		return f.tree.Get("start").Fault(fmt.Sprintf("the scenario must start shortly before the data, which begin on %s", spell(f.data.Query.From)),
			"move start, or from under data")
	}
	return fitspec.ReadCount(f.tree, "forecast", 0, metapop.MaxDays-f.last, &f.forecast)
}

func (f *Fit) readOptions() error {
	o := &f.Options
	o.Particles = defaultParticles
	o.Seed = f.Scenario.Seed
	o.Workers = f.Scenario.Workers
	if err := fitspec.ReadCount(f.tree, "particles", 20, 20_000, &o.Particles); err != nil {
		return err
	}
	o.Simulations = simulationsPerParticle * o.Particles
	f.window = defaultWindow
	f.scale = "sqrt"
	if node := f.tree.Get("scale"); node != nil {
		f.scale = strings.ToLower(node.Value)
		if scales[f.scale] == nil {
			return node.Fault(fmt.Sprintf("there is no scale %q", node.Value), "give sqrt or log")
		}
	}
	return cmp.Or(fitspec.ReadCount(f.tree, "simulations", o.Particles, 1e9, &o.Simulations), fitspec.ReadCount(f.tree, "generations", 1, 1000, &o.Generations),
		fitspec.ReadCount(f.tree, "window", 1, metapop.MaxDays, &f.window),
		readNumber(f.tree, "acceptance", 1e-9, 0.99, &o.Acceptance), readNumber(f.tree, "tolerance", 0, 1e9, &o.Tolerance))
}

func readNumber(tree *yamlfile.Node, key string, least, most float64, target *float64) (err error) {
	node := tree.Get(key)
	if node == nil {
		return nil
	}
	if node.Kind != yamlfile.KindText && key == reportingKey {
		return node.Fault(key+" is a number here", "move its distribution under estimate")
	}
	if *target, err = node.Number(); err == nil && (*target < least || *target > most) {
		return node.Fault(fmt.Sprintf("%s cannot be %g", key, *target), fmt.Sprintf("give from %g to %g", least, most))
	}
	return err
}

// check refuses what would fail after much work.
func (f *Fit) check() error {
	if cells := f.Options.Particles * (1 + len(f.places)) * f.curveDays(); cells > maxCurveCells {
		return fault.New(fmt.Sprintf("particles times places times days make %d, past the limit of %d", cells, maxCurveCells),
			"group the places with by, or use fewer particles or days")
	}
	medians := make([]float64, len(f.priors))
	for i, p := range f.priors {
		medians[i] = p.Quantile(0.5)
	}
	if err := f.engine.Check(f.assign(medians).scenario); err != nil {
		if f.engine.Check(f.Scenario.Scenario) != nil {
			return f.Scenario.Locate(err)
		}
		return blamePriors(f.tree.Get("estimate"), f.describe(medians), err)
	}
	for i, p := range f.priors {
		for _, tail := range []float64{1e-6, 1 - 1e-6} {
			values := slices.Clone(medians)
			values[i] = p.Quantile(tail)
			if err := f.engine.Check(f.assign(values).scenario); err != nil {
				return blamePriors(f.nodes[i], fmt.Sprintf("%s %.4g", f.names[i], values[i]), err)
			}
		}
	}
	return nil
}

// blamePriors explains the engine's refusal of some values.
func blamePriors(node *yamlfile.Node, values string, err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	return node.Fault(fmt.Sprintf("the priors allow %s, but then %s", values, bad.Cause), "narrow them with low and high, or "+cmp.Or(bad.Remedy, "change the model"))
}

// curveDays counts the dates from the first of the data to the last of the forecast.
func (f *Fit) curveDays() int { return f.last + f.forecast - f.first + 1 }

func (f *Fit) date(day int) time.Time { return f.Scenario.Start.AddDate(0, 0, day) }

func spell(date time.Time) string { return date.Format(time.DateOnly) }

// resolved returns the fit file with its flags and defaults in it, which [Load] reads back from any folder.
func (f *Fit) resolved() *yamlfile.Node {
	tree := f.Scenario.Tree().Without("days")
	for _, key := range keys {
		if node := f.tree.Get(key); node != nil {
			tree = tree.With(key, node)
		}
	}
	return tree.With("data", f.data.Tree()).With("window", yamlfile.Number(float64(f.window))).With("scale", yamlfile.Text(f.scale)).
		With("particles", yamlfile.Number(float64(f.Options.Particles))).With("simulations", yamlfile.Number(float64(f.Options.Simulations)))
}
