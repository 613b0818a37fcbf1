package stochastic

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/metapop"
)

// plan is a scenario that has been checked against an engine, with its names resolved. It never changes.
type plan struct {
	*engine
	scenario *metapop.Scenario
	chain    *chain
	layout   *layout
	// campaigns is nil without any.
	campaigns *campaign.Plan
	// people and values are the initial state: of the compartments but the first, and of the variables. The former
	// is by cell and the latter by place. Both are in that order, and may hold fractions.
	people, values []placement
	// migration holds each compartment's strength, or is nil where people commute.
	migration []float64
	// triggered tells that some intervention waits for the epidemic to pass a level.
	triggered bool
}

// placement is the initial value of a compartment in one cell, or of a variable in one place.
type placement struct {
	site, index int
	count       float64
}

// newPlan resolves a valid scenario.
func newPlan(e *engine, c *chain, l *layout, scenario *metapop.Scenario) (*plan, error) {
	campaigns, err := e.campaignsFor(l, scenario)
	if err != nil {
		return nil, err
	}
	p := &plan{engine: e, scenario: scenario, chain: c, layout: l, campaigns: campaigns}
	p.triggered = slices.ContainsFunc(scenario.Interventions, func(v metapop.Intervention) bool { return v.When != nil })
	if err := p.checkSeeds(); err != nil {
		return nil, err
	}
	if err := p.resolveInitial(); err != nil {
		return nil, err
	}
	if err := p.resolveMigration(); err != nil {
		return nil, err
	}
	if e.lineage {
		if err := checkLineage(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// needsEveryPlace reports whether something may happen in a place that the epidemic has not reached.
func (p *plan) needsEveryPlace() bool {
	return p.plain || !p.chain.staysDormant || p.chain.Infected[0] || p.scenario.Travel > 0 || p.migration != nil
}

// checkSeeds refuses to introduce parts of people, and to take more people than a place has of some age.
func (p *plan) checkSeeds() error {
	if len(p.scenario.Initial)+len(p.scenario.Introductions) == 0 {
		return nil
	}
	taken := make([]float64, p.layout.cells())
	take := func(place int, ages metapop.AgeSet, count float64, key string) error {
		for age, share := range p.layout.Shares(place, ages) {
			cell := p.layout.Cell(place, age)
			taken[cell] += count * share
			if people := float64(p.layout.ResidentsByAge[cell]); taken[cell] > people*(1+rounding) {
				return fault.New(fmt.Sprintf("the initial state and the introductions take %.10g people%s from %q, where %.0f live",
					taken[cell], p.aged(age), p.network.Places()[place].Name, people), "take fewer", fault.Key(key))
			}
		}
		return nil
	}
	for _, in := range p.scenario.Initial {
		if slices.Contains(p.chain.Model.Compartments[1:], in.Compartment) {
			if err := take(in.Place, in.Ages, in.Count, "initial"); err != nil {
				return err
			}
		}
	}
	for _, in := range p.scenario.Introductions {
		if in.Count != math.Trunc(in.Count) {
			return fault.New(fmt.Sprintf("a stochastic run cannot introduce %v people", in.Count), "give a whole number", fault.Key("introduce"))
		}
		if err := take(in.Place, in.Ages, in.Count, "introduce"); err != nil {
			return err
		}
	}
	return nil
}

// aged returns the words that follow "people" in a message about one age.
func (p *plan) aged(age int) string {
	if p.scenario.Ages == nil {
		return ""
	}
	return " aged " + p.scenario.Ages.Labels[age]
}

// resolveInitial divides the initial state among the cells, and sorts it.
func (p *plan) resolveInitial() error {
	var firsts []metapop.Initial
	for _, in := range p.scenario.Initial {
		switch compartment := slices.Index(p.chain.Model.Compartments, in.Compartment); compartment {
		case -1:
			p.values = append(p.values, placement{in.Place, slices.Index(p.chain.Variables, in.Compartment), in.Count})
		case 0:
			firsts = append(firsts, in)
		default:
			for age, share := range p.layout.Shares(in.Place, in.Ages) {
				p.people = append(p.people, placement{p.layout.Cell(in.Place, age), compartment, in.Count * share})
			}
		}
	}
	slices.SortFunc(p.people, func(a, b placement) int {
		return cmp.Or(a.site-b.site, b.index-a.index, cmp.Compare(a.count, b.count))
	})
	return p.checkFirstCompartment(firsts)
}

// checkFirstCompartment refuses initial counts of the first compartment that are not the rest of their place and ages.
func (p *plan) checkFirstCompartment(stated []metapop.Initial) error {
	if len(stated) == 0 {
		return nil
	}
	others := make([]float64, p.layout.cells())
	for _, in := range p.people {
		others[in.site] += in.count
	}
	for _, in := range stated {
		held := in.Count
		residents := int64(0)
		for age := range in.Ages.Among(p.layout.Ages) {
			held += others[p.layout.Cell(in.Place, age)]
			residents += p.layout.ResidentsByAge[p.layout.Cell(in.Place, age)]
		}
		if math.Abs(held-float64(residents)) > 1 {
			return fault.New(fmt.Sprintf("the initial state of %q holds %.10g people, but %d live there", p.network.Places()[in.Place].Name, held, residents),
				fmt.Sprintf("leave out %s, which a stochastic run takes to be the rest", in.Compartment), fault.Key("initial"))
		}
	}
	return nil
}

// resolveMigration lists the strengths by compartment, and refuses those that a step cannot hold.
func (p *plan) resolveMigration() error {
	strengths := p.scenario.Migration
	if strengths == nil {
		return nil
	}
	if p.scenario.Travel > 0 {
		return fault.New("occasional travel belongs to commuting, and this scenario has migration", "leave out one of the two", fault.Key("travel"))
	}
	mobile := 0.0 // the largest share of a place that is on its links
	for place, people := range p.layout.Residents {
		if people > 0 {
			mobile = max(mobile, float64(people-p.layout.Stayers(place).People)/float64(people))
		}
	}
	p.migration = make([]float64, p.chain.compartments())
	for _, name := range slices.Sorted(maps.Keys(strengths)) {
		compartment, err := p.chain.Compartment(name)
		if err == nil {
			err = checkStep(name, strengths[name]*mobile, p.steps)
		}
		if err != nil {
			return fault.About(err, fault.Key("migration"))
		}
		p.migration[compartment] = strengths[name]
	}
	return nil
}
