package fitspec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// sampleColumns come before the unknowns in the table of a posterior.
var sampleColumns = []string{"particle", "member", "weight", "distance"}

var priorKeys = slices.Concat(prior.Keys, scenario.TargetKeys)

// priors is what the stochastic methods know of the unknowns. [Fit.Unknowns] has first those of the scenario, then those
// of the observations, and last the common values of walks that have a local part.
type priors struct {
	// Parts are the independent random numbers that the method samples: see [Fit.Values]. But for the steps of walks, they
	// are the unknowns themselves.
	Parts []calibrate.EnsembleUnknown
	// Engine runs the scenario.
	Engine *stochastic.Engine

	varied    []scenario.Varied
	uncertain []scenario.Uncertain
	// constants names the unknowns of the observations.
	constants []string
	// commons has, for each common value, the indices of the groups' values.
	commons [][]int
}

func (f *Fit) readPriors() error {
	entries, err := f.tree.Get("estimate").Map()
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return f.tree.Get("estimate").Fault("there is nothing to estimate", "give priors, such as r0: [1, 6]")
	}
	for _, entry := range entries {
		if err := f.checkPriorEntry(entry); err != nil {
			return entry.Value.Locate(err)
		}
		if !f.isOfObservations(entry.Key) {
			if err := f.readVaried(entry); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	for _, entry := range entries {
		if f.isOfObservations(entry.Key) {
			if err := f.readConstant(entry); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	f.addCommonValues()
	if !f.Scenario.Seeded() && !slices.ContainsFunc(f.uncertain, scenario.Uncertain.IsInitial) {
		return fault.New("nobody is infected on day 0 or introduced later",
			fmt.Sprintf("add cases with the key introduce or initial, or estimate %s%s", f.Scenario.Model.Infected[0], scenario.InitialSuffix))
	}
	return nil
}

func (f *Fit) checkPriorEntry(entry yamlfile.Entry) error {
	if slices.Contains(sampleColumns, entry.Key) {
		return fault.New(fmt.Sprintf("an unknown cannot be called %s, which is the name of another column", entry.Key),
			"call it otherwise, and name the parameter with the key parameter")
	}
	for _, item := range entry.Value.List() {
		if err := f.refuseKeys(item, priorKeys, boundsKeys, LevenbergMarquardt.String()); err != nil {
			return err
		}
		if walk := item.Get("walk"); walk != nil && f.Method == ABC {
			return walk.Fault(`method: abc cannot use the key "walk"`, "give a value for each period with from and until, or fit by method: ensemble")
		}
	}
	return nil
}

// isOfObservations reports whether a name under estimate is one that the observations use, and the model lacks.
func (f *Fit) isOfObservations(name string) bool {
	uses := func(o Observed) bool { return o.shareUnknown == name || slices.Contains(o.Tree.Names(), name) }
	return f.estimates(name) && (name == reportingKey || name == delayKey || slices.ContainsFunc(f.Observed, uses))
}

// readVaried reads an entry whose unknowns are values of the scenario.
func (f *Fit) readVaried(entry yamlfile.Entry) error {
	read, err := f.Scenario.ReadVaried(entry, priorKeys, f.varied, reportingKey, delayKey)
	if err != nil {
		return err
	}
	for _, v := range read {
		if v.Values[0].IsDay() {
			v.Domain.High -= float64(f.Forecast)
		}
		distribution, err := prior.Read(v.Fields, v.Domain)
		if err != nil {
			return err
		}
		for i, value := range v.Values {
			u := Unknown{Name: v.Key, Column: value.Name, Place: cmp.Or(value.Group, v.Place(), text.Total), Ages: value.Ages(), From: value.From(), IsDay: value.IsDay(), node: v.Node}
			if i == 0 || !v.Walks() {
				u.Prior = distribution
			}
			u.Local = value.Group != ""
			f.Unknowns = append(f.Unknowns, u)
		}
		for _, part := range v.Parts(distribution, f.Last) {
			f.Parts = append(f.Parts, calibrate.EnsembleUnknown{Prior: part.Distribution, Day: part.From, Group: f.groupOf(part.Places)})
		}
		f.varied = append(f.varied, v)
		f.uncertain = append(f.uncertain, v.Values...)
	}
	return nil
}

// groupOf returns the [calibrate.EnsembleUnknown.Group] of a value for some places (nil means all): the row of the one
// region that holds any of them, 0 if several do, and -1 if none does.
func (f *Fit) groupOf(places []int) int {
	if places == nil || f.Regions[0].Places == nil {
		return 0
	}
	row := -1
	for _, place := range places {
		own := 1 + f.Scenario.Groups[place]
		if own == row || !slices.ContainsFunc(f.Regions, func(r Region) bool { return r.Row == own }) {
			continue
		}
		if row > 0 {
			return 0
		}
		row = own
	}
	return row
}

// readConstant reads an unknown that only the observations use.
func (f *Fit) readConstant(entry yamlfile.Entry) error {
	name := entry.Key
	node, err := prior.Expand(entry.Value)
	if err != nil {
		return err
	}
	domain := prior.Numbers(math.Inf(-1), math.Inf(1))
	switch {
	case slices.ContainsFunc(f.Observed, func(o Observed) bool { return o.shareUnknown == name }):
		domain = prior.Numbers(0, 1)
	case name == delayKey && slices.ContainsFunc(f.Observed, func(o Observed) bool { return o.delayUnknown }):
		domain = prior.Domain{High: float64(f.Last - 1), Whole: true, Read: func(n *yamlfile.Node) (float64, error) {
			days, err := n.Int()
			return float64(days), err
		}}
	case !slices.ContainsFunc(f.Observed, func(o Observed) bool { return slices.Contains(o.Tree.Names(), name) }):
		return fault.New(name+" is both fixed and estimated", "keep one")
	}
	distribution, err := prior.Read(node.Object(prior.Keys), domain)
	f.constants = append(f.constants, name)
	f.Unknowns = append(f.Unknowns, Unknown{Name: name, Column: name, Place: text.Total, Prior: distribution, node: node})
	f.Parts = append(f.Parts, calibrate.EnsembleUnknown{Prior: distribution})
	return err
}

// addCommonValues adds an unknown for each step of a walk that differs by group.
func (f *Fit) addCommonValues() {
	for i := range f.uncertain {
		u := f.Unknowns[i]
		if u.Prior != nil || !u.Local {
			continue
		}
		if before := f.Unknowns[i-1]; before.Prior != nil || before.From != u.From {
			u.Column = strings.TrimSuffix(u.Column, " in "+u.Place)
			u.Place = text.Total
			u.Local = false
			f.Unknowns = append(f.Unknowns, u)
			f.commons = append(f.commons, nil)
		}
		last := len(f.commons) - 1
		f.commons[last] = append(f.commons[last], i)
	}
}

// checkPriors refuses priors that would fail after much work. It tries their medians, and then the far tails of
// each entry in turn.
func (f *Fit) checkPriors() (err error) {
	if f.Engine, err = f.Scenario.NewEngine(); err != nil {
		return err
	}
	medians := make([]float64, len(f.Parts))
	for i, part := range f.Parts {
		medians[i] = part.Prior.Quantile(0.5)
	}
	check := func(parts []float64) error { return f.Engine.Check(f.Assign(f.Values(parts)).Scenario) }
	if err := check(medians); err != nil {
		return f.BlamePriors(f.Values(medians), err)
	}
	first := 0
	for _, v := range f.varied {
		for _, tail := range []float64{1e-6, 1 - 1e-6} {
			parts := slices.Clone(medians)
			parts[first] = f.Parts[first].Prior.Quantile(tail)
			if err := check(parts); err != nil {
				return blame(v.Node, fmt.Sprintf("%s %.4g", v.Values[0].Name, parts[first]), err)
			}
		}
		first += len(v.Parts(nil, f.Last))
	}
	return nil
}

// BlamePriors explains the engine's refusal of a value for each unknown. Other errors pass unchanged.
func (f *Fit) BlamePriors(values []float64, err error) error {
	var settings []string
	for _, v := range f.varied {
		own := values[:len(v.Values)]
		values = values[len(own):]
		if len(own) == 1 {
			settings = append(settings, fmt.Sprintf("%s %.4g", v.Values[0].Name, own[0]))
		} else {
			settings = append(settings, fmt.Sprintf("%s from %.4g to %.4g", v.Key, slices.Min(own), slices.Max(own)))
		}
	}
	return blame(f.tree.Get("estimate"), strings.Join(settings, ", "), err)
}

func blame(node *yamlfile.Node, values string, err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	remedy := "narrow them with low and high, or " + cmp.Or(bad.Remedy, "change the model")
	return node.Fault(fmt.Sprintf("the priors allow %s, but then %s", values, bad.Cause), remedy, bad.SubjectsOf(fault.KindOption)...)
}
