package fitspec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// The reporting of cases is fixed by these keys, or estimated under these names.
const (
	reportingKey = "reporting"
	delayKey     = "delay"
)

// SampleColumns come before the unknowns in the table of a posterior.
var SampleColumns = []string{"particle", "weight", "distance"}

// priors is what the stochastic methods know of the unknowns. Those of the scenario come first, and then those of
// the reporting.
type priors struct {
	// Priors follow the order of [Fit.Unknowns].
	Priors []calibrate.Prior
	// Engine runs the scenario.
	Engine *stochastic.Engine

	uncertain []scenario.Uncertain
	fixed     observe.Reporting
}

// Candidate is the scenario and the reporting that follow from a value for each unknown.
type Candidate struct {
	Scenario  *metapop.Scenario
	Reporting observe.Reporting
}

// Assign gives each unknown of a stochastic method its value.
func (f *Fit) Assign(values []float64) Candidate {
	c := Candidate{scenario.Assign(f.Scenario.Scenario, f.uncertain, values), f.fixed}
	for i := len(f.uncertain); i < len(values); i++ {
		if f.Unknowns[i].Name == reportingKey {
			c.Reporting.Share = values[i]
		} else {
			c.Reporting.Delay = int(values[i])
		}
	}
	return c
}

// DrawingTree returns the scenario in which each realization takes its values from one row of a posterior's table.
func (f *Fit) DrawingTree(table string) *yamlfile.Node {
	if f.uncertain == nil {
		return f.Scenario.Tree()
	}
	draws := yamlfile.Map()
	for _, u := range f.Unknowns[:len(f.uncertain)] {
		draws = draws.With(u.Name, u.node.Without(prior.Keys.Names()...).With("file", yamlfile.Text(table)))
	}
	return f.Scenario.Tree().With("draw", draws)
}

func (f *Fit) readPriors() error {
	if !f.Scenario.Seeded() {
		return fault.New("nobody is infected on day 0 or introduced later", "add cases with the key introduce or initial")
	}
	if err := f.readReporting(); err != nil {
		return err
	}
	entries, err := f.tree.Get("estimate").Map()
	if err != nil {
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
			if err := f.readPrior(entry.Key, entry.Value); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	return nil
}

func (f *Fit) readReporting() error {
	f.fixed.Share = 1
	share := f.tree.Get(reportingKey)
	if share != nil && share.Kind != yamlfile.KindText {
		return share.Fault(reportingKey+" is a number here", "move its distribution under estimate")
	}
	return cmp.Or(readNumber(share, reportingKey, 1e-9, 1, &f.fixed.Share), f.readCount(delayKey, 0, f.Last-1, &f.fixed.Delay))
}

// isOfReporting lets a parameter of the model keep its name.
func (f *Fit) isOfReporting(name string) bool {
	return (name == reportingKey || name == delayKey) && !f.Scenario.HasParameter(name)
}

func (f *Fit) readPrior(name string, node *yamlfile.Node) error {
	node, err := prior.Expand(node)
	if err != nil {
		return err
	}
	if slices.Contains(SampleColumns, name) {
		return fault.New(fmt.Sprintf("an unknown cannot be called %s, which is the name of another column", name),
			"call it otherwise, and name the parameter with the key parameter")
	}
	unknown := Unknown{Name: name, Place: cmp.Or(flatten(node.Get("place")), flatten(node.Get("places")), text.Total), node: node}
	fields := node.Object(prior.Keys)
	domain := prior.Numbers(0, 1)
	switch {
	case !f.isOfReporting(name):
		fields = node.Object(slices.Concat(prior.Keys, scenario.TargetKeys))
		u, err := f.Scenario.ReadUncertain(name, fields, f.uncertain, reportingKey, delayKey)
		if err != nil {
			return err
		}
		f.uncertain = append(f.uncertain, u)
		domain = u.Domain
		unknown.IsDay = u.IsDay()
		if u.IsDay() {
			domain.High -= float64(f.Forecast)
		}
		if from := node.Get("from"); from != nil {
			unknown.From, _ = f.Scenario.Day(from) // ReadUncertain has accepted it
		}
	case f.tree.Get(name) != nil:
		return fault.New(name+" is both fixed and estimated", "keep one")
	case name == delayKey:
		domain = prior.Domain{High: float64(f.Last - 1), Whole: true, Read: func(n *yamlfile.Node) (float64, error) {
			days, err := n.Int()
			return float64(days), err
		}}
	}
	distribution, err := prior.Read(fields, domain)
	f.Unknowns = append(f.Unknowns, unknown)
	f.Priors = append(f.Priors, distribution)
	return err
}

// flatten joins the values in a node, such as a selection of places.
func flatten(node *yamlfile.Node) string {
	if node == nil {
		return ""
	}
	if node.Kind == yamlfile.KindText {
		return node.Value
	}
	var parts []string
	for _, item := range node.Items {
		parts = append(parts, flatten(item))
	}
	for _, entry := range node.Entries {
		parts = append(parts, flatten(entry.Value))
	}
	return strings.Join(parts, " + ")
}

// checkPriors refuses priors that would fail after much work. It tries their medians, and then the far tails of
// each in turn.
func (f *Fit) checkPriors() (err error) {
	s := f.Scenario
	if f.Engine, err = stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: s.StepsPerDay, Plain: s.Plain, Groups: s.Groups}); err != nil {
		return err
	}
	medians := make([]float64, len(f.Priors))
	for i, p := range f.Priors {
		medians[i] = p.Quantile(0.5)
	}
	if err := f.Engine.Check(f.Assign(medians).Scenario); err != nil {
		if f.Engine.Check(s.Scenario) != nil {
			return s.Locate(err)
		}
		return f.BlamePriors(medians, err)
	}
	for i, p := range f.Priors {
		for _, tail := range []float64{1e-6, 1 - 1e-6} {
			values := slices.Clone(medians)
			values[i] = p.Quantile(tail)
			if err := f.Engine.Check(f.Assign(values).Scenario); err != nil {
				return blame(f.Unknowns[i].node, fmt.Sprintf("%s %.4g", f.Unknowns[i].Name, values[i]), err)
			}
		}
	}
	return nil
}

// BlamePriors explains the engine's refusal of a value for each unknown. Other errors pass unchanged.
func (f *Fit) BlamePriors(values []float64, err error) error {
	settings := make([]string, len(values))
	for i, value := range values {
		settings[i] = fmt.Sprintf("%s %.4g", f.Unknowns[i].Name, value)
	}
	return blame(f.tree.Get("estimate"), strings.Join(settings, ", "), err)
}

func blame(node *yamlfile.Node, values string, err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	remedy := "narrow them with low and high, or " + cmp.Or(bad.Remedy, "change the model")
	return node.Locate(fault.New(fmt.Sprintf("the priors allow %s, but then %s", values, bad.Cause), remedy, bad.SubjectsOf(fault.KindOption)...))
}
