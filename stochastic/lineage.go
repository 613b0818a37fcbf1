package stochastic

import (
	"fmt"
	"sync"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic/internal/lineage"
)

// HandOver is the number infected at a dawn from which the lineage stepper leaves a realization to the fast one.
// Chance matters little by then, but scenarios are no longer paired.
const HandOver = 20_000

// CheckLineage returns the reason why the lineage stepper cannot run a scenario, or nil. It does so whichever stepper the
// engine has.
func (e *Engine) CheckLineage(scenario *metapop.Scenario) error {
	r := e.NewRunner()
	if err := r.load(scenario); err != nil {
		return err
	}
	if err := checkLineage(r.plan); err != nil {
		return err
	}
	_, err := lineage.NewLaw(r.chain.System)
	return err
}

func checkLineage(plan *plan) error {
	if plan.migration != nil {
		return noLineages("the lineage stepper follows people who have a fixed home, and this scenario has migration")
	}
	return checkPopulation(plan.layout)
}

func checkPopulation(l *layout) error {
	var people int64
	for _, residents := range l.Residents {
		people += residents
	}
	if people > lineage.MaxPeople {
		return noLineages(fmt.Sprintf("%d people are past the lineage stepper's limit of %d", people, lineage.MaxPeople))
	}
	return nil
}

func noLineages(reason string) error {
	return fault.New(reason, "use `stepper` fast", fault.Option("stepper"), fault.Key("stepper"))
}

// numbered returns the lineage stepper's layout of the same people. It is made once, when first needed.
func (l *layout) numbered() *lineage.Layout {
	l.forLineage.once.Do(func() {
		commuters := make([]lineage.Commuters, len(l.parts))
		for i, p := range l.parts {
			commuters[i] = lineage.Commuters{Home: p.home, Work: p.work, Link: p.link, People: int32(p.people), NeedsCuts: p.unit.isCounted()}
		}
		l.forLineage.layout = lineage.NewLayout(l.AgeCensus, commuters)
	})
	return l.forLineage.layout
}

type lineageLayout struct {
	once   sync.Once
	layout *lineage.Layout
}

// lineageStepper runs the stepper of package lineage, and keeps the totals by home for the recorder. Once the epidemic is
// large it hands over to the fast stepper, and from then on only passes the calls on.
type lineageStepper struct {
	fast   *stepper
	people *population
	cases  *lineage.Stepper
	// tree is nil unless it was asked for.
	tree       *treeWriter
	handedOver bool
	// moved holds, for each transition, the totals of an edge that infects for the first time in column 1, and of another in column 0.
	moved [][2][]int64
	// reached is the number of the stepper's reached places that the totals know of.
	reached int
}

// withLineage puts the lineage stepper before another, if the engine selects it.
func withLineage(e *engine, fast *stepper, result *Realization) (method, error) {
	if !e.lineage {
		return fast, nil
	}
	p := fast.people
	law, err := lineage.NewLaw(p.chain.System)
	if err != nil {
		return nil, err
	}
	if err := checkPopulation(p.layout); err != nil {
		return nil, err
	}
	l := &lineageStepper{
		fast:   fast,
		people: p,
		cases:  lineage.New(law, p.layout.numbered(), e.network, fast.timeline, e.steps),
		moved:  make([][2][]int64, len(p.chain.Transitions)),
	}
	for i, edge := range p.chain.edges {
		columns := &l.moved[edge.transition]
		if columns[0] == nil {
			columns[0] = p.home.moved[i] // until there is a better one
		}
		columns[vector.OneIf[uint64](edge.first)] = p.home.moved[i]
	}
	if e.trees {
		l.tree = &treeWriter{result: result, compartmentOf: p.chain.CompartmentOf, steps: e.steps}
	}
	return l, nil
}

func (l *lineageStepper) begin(plan *plan, seed uint64, run int) {
	p := l.people
	p.reset(plan, seed, run)
	l.fast.start(plan)
	l.handedOver = false
	l.reached = 0
	start := lineage.Start{
		Scenario: plan.scenario, Doses: plan.campaigns, Seed: seed, Run: run, Phase: p.restriction.phase,
		Moved: l.moved, Seeded: l.countSeed,
	}
	if l.tree != nil {
		l.tree.begin()
		start.Tree = l.tree
	}
	l.cases.Start(start)
	p.roundInitial(plan.people, func(cell, compartment int, people int64) {
		p.notIntroduced += l.cases.SeedInProportion(cell, compartment, people)
	})
}

func (l *lineageStepper) introduce(day int) {
	if l.handedOver {
		l.fast.introduce(day)
		return
	}
	if l.tree != nil {
		l.tree.atDawn(day)
	}
	p := l.people
	p.roundIntroductions(l.fast.plan.scenario.Introductions, day, func(cell, compartment int, people int64) {
		p.notIntroduced += l.cases.Introduce(cell, compartment, people)
	})
	// The recorder comes next, and reads only the places that are reached.
	for _, place := range l.cases.Reached()[l.reached:] {
		p.reach.add(int(place))
	}
	l.reached = len(l.cases.Reached())
}

func (l *lineageStepper) dawn(day int, change schedule.Change) error {
	if !l.handedOver && l.tree == nil && l.cases.Infected() >= l.fast.plan.handOver {
		l.handOver(day)
		change = schedule.Change{Parameters: true, Commuting: true, Travel: true, Contacts: true}
	}
	if l.handedOver {
		return l.fast.dawn(day, change)
	}
	if change.Parameters {
		if err := l.fast.setParameters(); err != nil {
			return err
		}
	}
	l.cases.Dawn(change)
	l.people.commuterDaysLost += l.cases.KeptHome()
	return nil
}

func (l *lineageStepper) step(time float64, daytime bool) error {
	if l.handedOver {
		return l.fast.step(time, daytime)
	}
	if l.tree != nil {
		l.tree.nextStep()
	}
	err := l.cases.Step(l.fast.rates.clock.pieces(time, time+l.fast.rates.dt))
	l.people.capped = l.cases.Capped
	return err
}

// countSeed counts a person who was taken from the first compartment.
func (l *lineageStepper) countSeed(home, compartment int, first bool) {
	p := l.people
	p.home.put(compartment, home, 1)
	if first {
		p.seeded[home]++
		p.seededTotal++
	}
}
