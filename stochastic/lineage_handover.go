package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/stochastic/internal/lineage"
)

// handOver puts everyone into the fast stepper's population at a dawn, with their state, their rank and their doses. The
// totals by home are up to date. All commuters are placed at work, so the dawn must then apply the restrictions in force.
func (l *lineageStepper) handOver(day int) {
	p := l.people
	l.handedOver = true
	l.handOverDoses(day)
	p.reach.addAll()
	p.activate()
	states := p.chain.statesByKind()
	for r := range l.cases.Records() {
		p.day.put(p.chain.CompartmentOf[r.State], p.layout.Cell(r.Work, r.Age), 1)
		l.place(r.Person, states[r.State][vector.OneIf[uint64](r.WasInfected)])
	}
}

// handOverDoses notes which individuals have had each dose. For cohorts, their states tell.
func (l *lineageStepper) handOverDoses(day int) {
	v := &l.people.vaccination
	v.day = day
	v.sleepers = 0
	clear(v.asleep)
	for k, dosed := range v.dosed {
		for person := range l.cases.DosedCommuters(k) {
			if part := &l.people.layout.parts[person.Part]; !part.unit.isCounted() {
				dosed.add(uint64(part.unit) + uint64(person.Rank))
				v.given[k][part.home]++
			}
		}
	}
}

// statesByKind returns, for those of each kind who are not naive, their state if they were never infected, and if they were.
func (c *chain) statesByKind() [][2]int {
	states := make([][2]int, len(c.States))
	for s := naive + 1; s < len(c.states); s++ {
		pair := &states[c.states[s].kind]
		if *pair == [2]int{} {
			*pair = [2]int{s, s}
		}
		pair[vector.OneIf[uint64](c.states[s].counted)] = s
	}
	return states
}

// place takes a person out of the naive, and into a state.
func (l *lineageStepper) place(person lineage.Person, state int) {
	p := l.people
	u := countedUnit(int32(p.layout.Cell(person.Home, person.Age)))
	if person.Link != presence.NoLink {
		u = p.layout.parts[person.Part].unit
	}
	if !u.isCounted() {
		p.keepOne(state, p.layout.byHome.token(uint64(u)+uint64(person.Rank)))
		return
	}
	cohort := l.cohortOf(u.index(), person)
	p.cohorts.counts[naive][cohort]--
	p.cohorts.counts[state][cohort]++
	p.cohorts.occupied[state] = true
}

// cohortOf returns the cohort of a person in a counted group. The people of a cohort must have shared one history, so a
// part is first divided wherever a restriction has ever divided it.
func (l *lineageStepper) cohortOf(group int32, person lineage.Person) int32 {
	c := &l.people.cohorts
	i := c.first[group]
	if person.Link != presence.NoLink && c.ranks[i].next == none {
		for _, cut := range slices.Backward(l.cases.Cuts(person.Part)) {
			c.split(i, cut, &l.people.stream)
		}
	}
	for person.Rank >= c.ranks[i].high {
		i = c.ranks[i].next
	}
	return i
}
