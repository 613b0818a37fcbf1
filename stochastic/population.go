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
	// absent holds, for each seated state, the numbers of the individuals who are not in it.
	absent []bitset
	// hitAtWork holds the seats by work whose owners were hit there while naive. It drops most later hits on them
	// before their number is looked up.
	hitAtWork bitset
	// commuters holds the tokens of the individuals in all other states, until calendars take them over.
	commuters pools
	calendars calendars
	// travellers holds the tokens of the infected who are away for the day.
	travellers  pools
	restriction restriction
	vaccination vaccination
	// carried is scratch space for rounding the initial state.
	carried []float64
}

func newPopulation(c *chain, l *layout) *population {
	p := &population{
		chain:      c,
		layout:     l,
		totals:     newTotals(c, l),
		cohorts:    newCohorts(c, l),
		absent:     make([]bitset, len(c.states)),
		hitAtWork:  l.newBitset(),
		commuters:  newPools(c),
		calendars:  newCalendars(c),
		travellers: newPools(c),
		carried:    make([]float64, c.compartments()),
	}
	for s, state := range c.states {
		if state.seated {
			p.absent[s] = l.newBitset()
		}
	}
	p.vaccination = newVaccination(p)
	return p
}

// start sets up day 0 of a realization, before its introductions.
func (p *population) start(plan *plan, seed uint64, run int) {
	p.reset(plan, seed, run)
	p.roundInitial(plan.people, func(cell, compartment int, people int64) { p.seed(cell, compartment, people, inProportion) })
	p.activate()
}

// reset makes everyone naive.
func (p *population) reset(plan *plan, seed uint64, run int) {
	p.stream.Seed(seed, run)
	p.makeAllNaive(plan)
	p.cohorts.reset()
	clear(p.absent[naive])
	for _, absent := range p.absent[naive+1:] {
		absent.fill(0, 64*uint64(len(absent)), true)
	}
	clear(p.hitAtWork)
	p.commuters.reset()
	p.calendars.reset()
	p.travellers.reset()
	p.restriction.reset(p.stream.Float64())
	p.vaccination.start(plan)
}

// activate makes cohorts of the counted groups that live or work in newly reached places, and gives those places rows.
func (p *population) activate() {
	r := &p.reach
	if r.active == len(r.places) {
		return
	}
	// Restricting a group may reach one more place, which this loop then meets too.
	for ; r.active < len(r.places); r.active++ {
		if 2*len(r.places) > len(r.has) && !r.complete() {
			r.addAll()
		}
		p.activatePlace(int(r.places[r.active]))
	}
	r.assignRows()
	if r.inOrder {
		p.cohorts.sort(p.layout.bySize)
	}
}

func (p *population) activatePlace(place int) {
	if p.migrating {
		for cell, past := p.layout.cellsOf(place); cell < past; cell++ {
			p.cohorts.activate(int32(cell), p.layout.ResidentsByAge[cell])
		}
		return
	}
	p.activateStayers(place)
	p.vaccination.wake(place)
	for _, index := range p.layout.countedAt[place] {
		p.activatePart(index)
		if p.vaccination.sleepers > 0 {
			p.vaccination.wake(p.layout.placeOf(int(p.layout.counted[index].home)))
		}
	}
}

func (p *population) activateStayers(place int) {
	for cell, past := p.layout.cellsOf(place); cell < past; cell++ {
		p.cohorts.activate(int32(cell), p.layout.counted[cell].people)
	}
}

// activatePart makes cohorts of a large part, given its index among the counted groups.
func (p *population) activatePart(index int32) {
	isNew := p.cohorts.activate(index, p.layout.counted[index].people)
	if isNew && p.restriction.inForce {
		p.restrictGroup(index)
	}
}

// admit puts all who have been drawn for edge i into its target state, and counts them.
func (p *population) admit(i int) {
	e := &p.chain.edges[i]
	p.cohorts.admit(i, e, &p.totals)
	if tokens := p.commuters.leaving[i]; len(tokens) > 0 {
		p.countTokens(i, e, tokens, p.restriction.keptIndividuals())
		p.commuters.leaving[i] = p.keep(e.to, tokens)
	}
	if tokens := p.travellers.leaving[i]; len(tokens) > 0 {
		p.countTokens(i, e, tokens, nil)
		p.travellers.leaving[i] = p.travellers.add(e.to, tokens)
	}
}

// keepOne puts an individual who has just left the naive into a state.
func (p *population) keepOne(s int, t token) {
	p.absent[naive].add(t.number())
	switch state := &p.chain.states[s]; {
	case state.seated:
		p.absent[s].remove(t.number())
	case state.tracked:
		p.commuters.of[s] = append(p.commuters.of[s], t)
	}
}

// keep puts individuals into a state, and returns an empty list in place of the one that it has taken.
func (p *population) keep(s int, tokens []token) []token {
	switch state := &p.chain.states[s]; {
	case state.seated:
		for _, t := range tokens {
			p.absent[s].remove(t.number())
		}
	case state.tracked:
		return p.commuters.add(s, tokens)
	}
	return tokens[:0]
}
