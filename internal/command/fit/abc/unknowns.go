package abc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
)

// The reporting of cases is fixed by these keys, or estimated under these names.
const (
	reportingKey = "reporting"
	delayKey     = "delay"
)

// unknowns are the entries of estimate.
type unknowns struct {
	// names, nodes and priors are those of the uncertain values of the scenario, then those of the reporting.
	names     []string
	nodes     []*yamlfile.Node
	priors    []calibrate.Prior
	uncertain []scenario.Uncertain
	fixed     reporting
}

// reporting makes each case appear in the data with some probability, so many days later.
type reporting struct {
	share float64
	delay int
}

// candidate is what a trial simulates.
type candidate struct {
	scenario *metapop.Scenario
	reporting
}

func (f *Fit) assign(values []float64) candidate {
	c := candidate{scenario.Assign(f.Scenario.Scenario, f.uncertain, values), f.fixed}
	for i := len(f.uncertain); i < len(values); i++ {
		if f.names[i] == reportingKey {
			c.share = values[i]
		} else {
			c.delay = int(values[i])
		}
	}
	return c
}

func (f *Fit) describe(values []float64) string {
	settings := make([]string, len(values))
	for i, value := range values {
		settings[i] = fmt.Sprintf("%s %.4g", f.names[i], value)
	}
	return strings.Join(settings, ", ")
}

func (f *Fit) isDay(unknown int) bool {
	return unknown < len(f.uncertain) && f.uncertain[unknown].IsDay()
}

func (f *Fit) readUnknowns() error {
	f.fixed.share = 1
	entries, err := f.tree.Get("estimate").Map()
	if err = cmp.Or(err, readNumber(f.tree, reportingKey, 1e-9, 1, &f.fixed.share), fitspec.ReadCount(f.tree, delayKey, 0, f.last-1, &f.fixed.delay)); err != nil {
		return err
	}
	if len(entries) == 0 {
		return f.tree.Get("estimate").Fault("there is nothing to estimate", "give priors, such as r0: [1, 6]")
	}
	for _, ofReporting := range []bool{false, true} {
		for _, entry := range entries {
			if f.isOfReporting(entry.Key) != ofReporting {
				continue
			}
			if err := f.readUnknown(entry.Key, entry.Value); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	return nil
}

// isOfReporting lets a parameter of the model keep its name.
func (f *Fit) isOfReporting(name string) bool {
	return (name == reportingKey || name == delayKey) && !f.Scenario.HasParameter(name)
}

func (f *Fit) readUnknown(name string, node *yamlfile.Node) error {
	node, err := prior.Expand(node)
	if err != nil {
		return err
	}
	if slices.Contains(particleColumns, name) {
		return fault.New(fmt.Sprintf("an unknown cannot be called %s, which is the name of another column", name),
			"call it otherwise, and name the parameter with the key parameter")
	}
	fields := node.Fields(prior.Keys...)
	domain := prior.Numbers(0, 1)
	switch {
	case !f.isOfReporting(name):
		fields = node.Fields(slices.Concat(prior.Keys, scenario.TargetKeys)...)
		u, err := f.Scenario.ReadUncertain(name, fields, f.uncertain, reportingKey, delayKey)
		if err != nil {
			return err
		}
		f.uncertain, domain = append(f.uncertain, u), u.Domain
		if u.IsDay() {
			domain.High -= float64(f.forecast)
		}
	case f.tree.Get(name) != nil:
		return fault.New(name+" is both fixed and estimated", "keep one")
	case name == delayKey:
		domain = prior.Domain{High: float64(f.last - 1), Whole: true, Read: func(n *yamlfile.Node) (float64, error) {
			days, err := n.Int()
			return float64(days), err
		}}
	}
	distribution, err := prior.Read(fields, domain)
	f.names = append(f.names, name)
	f.nodes = append(f.nodes, node)
	f.priors = append(f.priors, distribution)
	return err
}
