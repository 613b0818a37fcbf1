package stochastic

import "github.com/pendolo/pendolo/internal/numeric/random"

// population is the state of one realization: who is in which state, and where they spend the day. Its methods keep
// the totals in step with the people.
type population struct {
	chain  *chain
	layout *layout
	stream random.Stream

	totals
	// cohorts are the people who are simulated as counts.
	cohorts cohorts
	// departed holds the numbers of the individuals who are no longer naive.
	departed bitset
	// ineligible holds the seats by work where a hit is known to be useless: their owners were hit there before,
	// or are kept at home. It drops most such hits before their number is looked up.
	ineligible bitset
	// commuters holds the tokens of the departed, until calendars take them over.
	commuters pools
	calendars calendars
	// travellers holds the tokens of the infected who are away for the day.
	travellers  pools
	restriction restriction
	// carried is scratch space for rounding the initial state.
	carried []float64
}

func newPopulation(c *chain, l *layout) *population {
	return &population{
		chain:      c,
		layout:     l,
		totals:     newTotals(c, l.Places()),
		cohorts:    newCohorts(c, l),
		departed:   l.newBitset(),
		ineligible: l.newBitset(),
		commuters:  newPools(c),
		calendars:  newCalendars(c),
		travellers: newPools(c),
		carried:    make([]float64, c.compartments()),
	}
}

// start sets up day 0 of a realization, before its introductions.
func (p *population) start(plan *plan, seed uint64, run int) {
	p.reset(plan, seed, run)
	p.roundInitial(plan.people, func(place, compartment int, people int64) { p.seed(place, compartment, people, inProportion) })
	p.activate()
}

// reset makes everyone naive.
func (p *population) reset(plan *plan, seed uint64, run int) {
	p.stream.Seed(seed, run)
	p.makeAllNaive(plan)
	p.cohorts.reset()
	clear(p.departed)
	clear(p.ineligible)
	p.commuters.reset()
	p.calendars.reset()
	p.travellers.reset()
	p.restriction.reset(p.stream.Float64())
}

// activate makes cohorts of the counted groups that live or work in newly reached places.
func (p *population) activate() {
	// Restricting a group may reach one more place, which this loop then meets too.
	for ; p.reach.active < len(p.reach.places); p.reach.active++ {
		place := p.reach.places[p.reach.active]
		if p.migrating {
			p.cohorts.activate(place, p.layout.Residents[place])
			continue
		}
		p.cohorts.activate(place, p.layout.counted[place].People)
		for _, group := range p.layout.countedAt[place] {
			isNew := p.cohorts.activate(group, p.layout.counted[group].People)
			if isNew && p.restriction.total > 0 {
				p.restrictGroup(group)
			}
		}
	}
}

// admit puts all who have been drawn for edge i into its target state, and counts them.
func (p *population) admit(i int) {
	e := &p.chain.edges[i]
	p.cohorts.admit(i, e, &p.totals)
	p.commuters.admit(i, e, &p.totals, p.chain.states[e.to].tracked)
	p.travellers.admit(i, e, &p.totals, true)
}
