package fitspec

import (
	"math"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/metapop"
)

// Candidate is what a stochastic method simulates, given a value for each unknown.
type Candidate struct {
	Scenario *metapop.Scenario
	// Reporting follows the order of [Fit.Observed].
	Reporting []observe.Reporting
	// Constants has the unknowns that only the observations use.
	Constants map[string]float64
}

// Values returns a value for each of the Unknowns, given one for each of the Parts. The common value of a walk is the
// geometric mean over the groups.
func (f *Fit) Values(parts []float64) []float64 {
	values := make([]float64, 0, len(f.Unknowns))
	for _, v := range f.varied {
		var own []float64
		own, parts = v.Compose(parts)
		values = append(values, own...)
	}
	values = append(values, parts...)
	for _, groups := range f.commons {
		logSum := 0.0
		for _, i := range groups {
			logSum += math.Log(values[i])
		}
		values = append(values, math.Exp(logSum/float64(len(groups))))
	}
	return values
}

// Walk is a parameter that walks on past the data.
type Walk struct {
	scenario.Varied
	// First is the index of its first value among the Parts.
	First int
}

// ForecastWalks returns the parameters that take a step in the forecast.
func (f *Fit) ForecastWalks() (walks []Walk) {
	first := 0
	for _, v := range f.varied {
		if f.Forecast > 0 && v.WalksOn(f.Last) {
			walks = append(walks, Walk{v, first})
		}
		first += len(v.Parts(nil, f.Last))
	}
	return walks
}

// Assign gives each unknown of a stochastic method its value.
func (f *Fit) Assign(values []float64) Candidate {
	c := Candidate{Scenario: scenario.Assign(f.Scenario.Scenario, f.uncertain, values), Constants: map[string]float64{}}
	for i, name := range f.constants {
		c.Constants[name] = values[len(f.uncertain)+i]
	}
	for _, o := range f.Observed {
		reporting := o.Reporting
		if o.shareUnknown != "" {
			reporting.Share = c.Constants[o.shareUnknown]
		}
		if o.delayUnknown {
			reporting.Delay = observe.FixedDelay(int(c.Constants[delayKey]))
		}
		c.Reporting = append(c.Reporting, reporting)
	}
	return c
}

// DrawingTree returns the fitted scenario, in which each realization takes its values from one row of a posterior's
// table. The unknowns of the observations have their medians.
func (f *Fit) DrawingTree(table string, medians []float64) *yamlfile.Node {
	var draws *yamlfile.Node
	for _, v := range f.varied {
		node := f.Scenario.FromTable(v, table)
		if earlier := draws.Get(v.Key); earlier != nil {
			node = yamlfile.List(append(earlier.List(), node)...)
		}
		draws = draws.With(v.Key, node)
	}
	tree := f.Scenario.Tree()
	if draws != nil {
		tree = tree.With("draw", draws)
	}
	return f.FittedTree(tree, f.Assign(medians).Constants)
}
