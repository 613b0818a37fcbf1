package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/stochastic/internal/lineage"
)

// handOver puts everyone into the fast stepper's population, in their state and with their rank. The totals by home are
// up to date. All commuters are placed at work, so the next dawn must apply the restrictions in force.
func (l *lineageStepper) handOver() {
	p := l.people
	l.handedOver = true
	for r := range l.cases.Records() {
		p.reach.add(r.Work)
		p.activate()
		p.day.put(r.State, r.Work, 1)
		l.place(r.Person, p.chain.stateOf(r.State, r.WasInfected))
	}
	p.activate()
}

// stateOf returns the state of someone in a compartment who is not naive.
func (c *chain) stateOf(compartment int, wasInfected bool) int {
	best := none
	for s := naive + 1; s < len(c.states); s++ {
		if c.states[s].compartment == compartment && (best == none || c.states[s].counted == wasInfected) {
			best = s
		}
	}
	return best
}

// place takes a person out of the naive, and into a state.
func (l *lineageStepper) place(person lineage.Person, state int) {
	p := l.people
	u := countedUnit(int32(person.Home))
	if person.Link != presence.NoLink {
		u = p.layout.parts[person.Link].unit
	}
	if u.isCounted() {
		cohort := l.cohortOf(u.index(), person)
		p.cohorts.counts[naive][cohort]--
		p.cohorts.counts[state][cohort]++
		p.cohorts.occupied[state] = true
		return
	}
	p.keepOne(state, p.layout.byHome.token(uint64(u.index())+uint64(person.Rank)))
}

// cohortOf returns the cohort of a person in a counted group. The people of a cohort must have shared one history, so a
// link is first divided wherever a restriction has ever divided it.
func (l *lineageStepper) cohortOf(group int32, person lineage.Person) int32 {
	c := &l.people.cohorts
	i := c.first[group]
	if person.Link != presence.NoLink && c.ranks[i].next == none {
		for _, cut := range slices.Backward(l.cases.Cuts(person.Link, person.Age)) {
			c.split(i, cut, &l.people.stream)
		}
	}
	for person.Rank >= c.ranks[i].high {
		i = c.ranks[i].next
	}
	return i
}
