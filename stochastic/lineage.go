package stochastic

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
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
	if s := plan.scenario; s.Ages != nil || len(s.Campaigns) > 0 || len(s.Model.Erlang) > 0 {
		return noLineages("the lineage stepper takes no ages, stages or campaigns")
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

// lineageLayouts keeps the latest numbering of the people, which an engine's runners share.
type lineageLayouts struct {
	mutex  sync.Mutex
	latest *lineage.Layout
}

func (l *lineageLayouts) of(census *presence.Census) (*lineage.Layout, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.latest == nil {
		byAge, err := census.ByAge(nil)
		if err != nil {
			return nil, err
		}
		l.latest = lineage.NewLayout(byAge)
	}
	return l.latest, nil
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
	// edges holds an edge for each transition: in column 1 one that infects people for the first time, in column 0 another.
	edges [][2]int
}

// withLineage puts the lineage stepper before another, if the engine selects it.
func withLineage(e *engine, fast *stepper, result *Realization) (method, error) {
	if e.lineageLayouts == nil {
		return fast, nil
	}
	c := fast.people.chain
	law, err := lineage.NewLaw(c.System)
	if err != nil {
		return nil, err
	}
	if err := checkPopulation(fast.people.layout); err != nil {
		return nil, err
	}
	layout, err := e.lineageLayouts.of(fast.people.layout.Census)
	if err != nil {
		return nil, err
	}
	l := &lineageStepper{
		fast:   fast,
		people: fast.people,
		cases:  lineage.New(law, layout, e.network, fast.timeline, e.steps),
		edges:  make([][2]int, len(c.Transitions)),
	}
	for i, edge := range c.edges {
		l.edges[edge.transition][oneIf(edge.first)] = i
	}
	if e.trees {
		l.tree = &treeWriter{result: result, compartmentOf: c.CompartmentOf, steps: e.steps}
	}
	return l, nil
}

func (l *lineageStepper) begin(plan *plan, seed uint64, run int) {
	p := l.people
	p.reset(plan, seed, run)
	l.fast.start(plan)
	l.handedOver = false
	start := lineage.Start{Scenario: plan.scenario, Doses: &campaign.Plan{}, Seed: seed, Run: run, Phase: p.restriction.phase, Ledger: l}
	if l.tree != nil {
		l.tree.begin()
		start.Tree = l.tree
	}
	l.cases.Start(start)
	p.roundInitial(plan.people, func(place, compartment int, people int64) {
		p.notIntroduced += l.cases.SeedInProportion(place, compartment, people)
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
	for _, in := range l.fast.plan.scenario.Introductions {
		if compartment := slices.Index(l.people.chain.Model.Compartments, in.Compartment); in.Day == day && compartment > 0 {
			l.people.notIntroduced += l.cases.Introduce(in.Place, compartment, int64(in.Count))
		}
	}
}

func (l *lineageStepper) dawn(day int, change schedule.Change) error {
	if !l.handedOver && l.tree == nil && l.cases.Infected() >= l.fast.plan.handOver {
		l.handOver()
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

// Moved counts a transition.
func (l *lineageStepper) Moved(home, transition int, first bool) {
	l.people.reach.add(home)
	l.people.home.moved[l.edges[transition][oneIf(first)]][home]++
}

// Seeded counts a person who was taken from the first compartment.
func (l *lineageStepper) Seeded(home, _, to int, first bool) {
	p := l.people
	p.reach.add(home)
	p.home.put(to, home, 1)
	if first {
		p.seeded[home]++
		p.seededTotal++
	}
}
