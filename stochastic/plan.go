package stochastic

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
)

// plan is a scenario that has been checked against an engine, with its names resolved. It never changes.
type plan struct {
	*engine
	scenario *metapop.Scenario
	chain    *chain
	// people and values are the initial state: of the compartments but the first, and of the variables. They are
	// sorted by place, and may hold fractions.
	people, values []placement
	// migration holds each compartment's strength, or is nil where people commute.
	migration []float64
	// triggered tells that some intervention waits for the epidemic to pass a level.
	triggered bool
}

// placement is the initial value of one compartment or variable in one place.
type placement struct {
	place, index int
	count        float64
}

func newPlan(e *engine, c *chain, scenario *metapop.Scenario) (*plan, error) {
	if err := scenario.Validate(e.layout.Places(), e.layout.Links()); err != nil {
		return nil, err
	}
	p := &plan{engine: e, scenario: scenario, chain: c}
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
	if e.lineageLayouts != nil {
		if err := checkLineage(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// needsEveryPlace reports whether something may happen in a place that the epidemic has not reached.
func (p *plan) needsEveryPlace() bool {
	return p.plain || !p.chain.staysNaive || p.chain.Infected[0] || p.scenario.Travel > 0 || p.migration != nil
}

// checkSeeds refuses to introduce parts of people, and to take more people than a place has.
func (p *plan) checkSeeds() error {
	taken := map[int]float64{}
	take := func(index int, count float64, key string) error {
		place := p.network.Places()[index]
		taken[index] += count
		if taken[index] > place.Population*(1+rounding) {
			return fault.New(fmt.Sprintf("the initial state and the introductions take %.10g people from %q, where %.0f live",
				taken[index], place.Name, place.Population), "take fewer", fault.Key(key))
		}
		return nil
	}
	for _, in := range p.scenario.Initial {
		if slices.Contains(p.chain.Model.Compartments[1:], in.Compartment) {
			if err := take(in.Place, in.Count, "initial"); err != nil {
				return err
			}
		}
	}
	for _, in := range p.scenario.Introductions {
		if in.Count != math.Trunc(in.Count) {
			return fault.New(fmt.Sprintf("a stochastic run cannot introduce %v people", in.Count), "give a whole number", fault.Key("introduce"))
		}
		if err := take(in.Place, in.Count, "introduce"); err != nil {
			return err
		}
	}
	return nil
}

// resolveInitial sorts the initial state by place, and refuses a first compartment that is not the rest.
func (p *plan) resolveInitial() error {
	compartments := p.chain.Model.Compartments
	var stated []placement
	for _, in := range p.scenario.Initial {
		if variable := slices.Index(p.chain.Variables, in.Compartment); variable >= 0 {
			p.values = append(p.values, placement{in.Place, variable, in.Count})
		} else {
			stated = append(stated, placement{in.Place, slices.Index(compartments, in.Compartment), in.Count})
		}
	}
	// Within a place the first compartment comes last, when the sum of the others is known.
	slices.SortStableFunc(stated, func(a, b placement) int { return cmp.Or(a.place-b.place, b.index-a.index) })
	others := 0.0
	for i, s := range stated {
		if i > 0 && s.place != stated[i-1].place {
			others = 0
		}
		if s.index > 0 {
			others += s.count
			p.people = append(p.people, s)
			continue
		}
		place := p.network.Places()[s.place]
		if math.Abs(others+s.count-place.Population) > 1 {
			return fault.New(fmt.Sprintf("the initial state of %q holds %.10g people, but %.0f live there", place.Name, others+s.count, place.Population),
				fmt.Sprintf("leave out %s, which a stochastic run takes to be the rest", compartments[0]), fault.Key("initial"))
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
