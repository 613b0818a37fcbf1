package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// The steppers. All sample the same law.
const (
	FastStepper    = "fast"
	PlainStepper   = "plain"
	LineageStepper = "lineage"
)

// Steppers lists their names.
var Steppers = []string{FastStepper, PlainStepper, LineageStepper}

var stepperKey = schema.Optional("stepper", schema.Choice(Steppers...),
	"lineage keeps the realizations of scenarios paired, and plain is there to check the others. Default: fast, or lineage where scenarios are compared.")

func (s *Scenario) readStepper(node *yamlfile.Node) error {
	name, err := node.Text()
	s.Stepper = strings.ToLower(name)
	if err == nil && !slices.Contains(Steppers, s.Stepper) {
		return node.Fault(fmt.Sprintf("there is no stepper %q", name), fault.Suggest(name, Steppers))
	}
	return err
}

var treesKey = schema.Optional("trees", schema.Bool, "Also write who infected whom, where and when. It takes the lineage stepper.")

func (s *Scenario) readTrees(node *yamlfile.Node) (err error) {
	if s.Trees, err = node.Bool(); !s.Trees {
		return err
	}
	if s.Stepper != "" && s.Stepper != LineageStepper {
		return node.Fault("`trees` needs the lineage stepper, since the "+s.Stepper+" one does not know who infected whom",
			"set `stepper` to lineage, or leave it out", fault.Option("trees"), fault.Option("stepper"))
	}
	s.Stepper = LineageStepper
	return nil
}

func (s *Scenario) engineOptions() stochastic.Options {
	return stochastic.Options{
		StepsPerDay: s.StepsPerDay,
		Groups:      s.Groups,
		Plain:       s.Stepper == PlainStepper,
		Lineage:     s.Stepper == LineageStepper,
		Trees:       s.Trees,
	}
}

// largeStart is the number infected on day 0 from which the lineage stepper is not worth its cost. The variance that chance
// adds to growth from n cases goes as 1 / n, so pairing until the hand-over can divide it by no more than HandOver / n.
const largeStart = stochastic.HandOver / 5

// ChooseStepper gives the lineage stepper to those of some scenarios that name none, so that they can be compared
// with little noise. If it cannot run one of them, or would gain too little, all keep the fast one, and the reason is returned.
func ChooseStepper(scenarios ...*Scenario) (whyNot string) {
	unnamed := slices.DeleteFunc(slices.Clone(scenarios), func(s *Scenario) bool { return s.Stepper != "" })
	var engine *stochastic.Engine
	for i, s := range unnamed {
		var err error
		if i == 0 || s.Network != unnamed[i-1].Network || s.StepsPerDay != unnamed[i-1].StepsPerDay {
			engine, err = stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: s.StepsPerDay})
		}
		if err == nil {
			err = engine.CheckLineage(s.Scenario)
		}
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			return bad.Cause
		}
		if err != nil {
			return err.Error()
		}
	}
	if len(unnamed) > 0 && !slices.ContainsFunc(unnamed, func(s *Scenario) bool { return s.infectedAtStart() < largeStart }) {
		return fmt.Sprintf("the lineage stepper pairs scenarios only until %s are infected, and %s are on day 0",
			text.Count(stochastic.HandOver), text.Count(unnamed[0].infectedAtStart()))
	}
	for _, s := range unnamed {
		s.Stepper = LineageStepper
	}
	return ""
}

func (s *Scenario) infectedAtStart() (people float64) {
	for _, in := range s.Initial {
		if slices.Contains(s.Model.Infected, in.Compartment) {
			people += in.Count
		}
	}
	for _, in := range s.Introductions {
		if in.Day == 0 && slices.Contains(s.Model.Infected, in.Compartment) {
			people += in.Count
		}
	}
	return people
}
