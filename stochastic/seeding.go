package stochastic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/metapop"
)

// To seed is to move residents of a cell from the first compartment into another, without a transition.

// seedingOrder says which residents are seeded.
type seedingOrder int

const (
	inProportion seedingOrder = iota // stayers and the commuters of each link get their share
	stayersFirst                     // commuters only once the stayers run out
)

// roundInitial calls seed with the whole people of the initial state, which is sorted by cell.
//
// Fractions are rounded at random, by systematic sampling along each compartment's cells. So every count is right on
// average, and a compartment's total is right to within one person, and exactly if it is whole. A cell that may have no
// room for all its counts rounded up is sampled along its own compartments instead.
func (p *population) roundInitial(initial []placement, seed func(cell, compartment int, people int64)) {
	clear(p.carried)
	for len(initial) > 0 {
		cell := initial[0].site
		size := 0
		most := 0.0
		for ; size < len(initial) && initial[size].site == cell; size++ {
			most += math.Ceil(initial[size].count)
		}
		isFull := most > float64(p.layout.ResidentsByAge[cell])
		carriedHere := 0.0
		for _, in := range initial[:size] {
			carried := &p.carried[in.index]
			if isFull {
				carried = &carriedHere
			}
			if people := p.round(in.count, carried); people > 0 {
				seed(cell, in.index, people)
			}
		}
		initial = initial[size:]
	}
}

// round returns floor(count + carried), and carries the rest over to the next count. A carry of zero has not been drawn
// yet. It starts uniform in (0, 1) and stays so, which rounds up with the chance of the count's fraction.
func (p *population) round(count float64, carried *float64) int64 {
	whole, fraction := math.Modf(count)
	if fraction == 0 {
		return int64(whole)
	}
	if *carried == 0 {
		*carried = p.stream.Float64()
	}
	extra, rest := math.Modf(*carried + fraction)
	*carried = rest
	return int64(whole + extra)
}

// introduce makes the introductions of one day.
func (p *population) introduce(introductions []metapop.Introduction, day int) {
	p.roundIntroductions(introductions, day, func(cell, compartment int, people int64) { p.seed(cell, compartment, people, stayersFirst) })
}

// roundIntroductions calls seed with the whole people of each age whom a day introduces.
func (p *population) roundIntroductions(introductions []metapop.Introduction, day int, seed func(cell, compartment int, people int64)) {
	for _, in := range introductions {
		if in.Day != day {
			continue
		}
		compartment := slices.Index(p.chain.Model.Compartments, in.Compartment)
		carried := 0.0
		for age, share := range p.layout.Shares(in.Place, in.Ages) {
			if people := p.round(in.Count*share, &carried); people > 0 && compartment > 0 {
				seed(p.layout.Cell(in.Place, age), compartment, people)
			}
		}
	}
}

// seed takes the naive, and if they run out, the stayers who have returned to the first compartment without a dose.
func (p *population) seed(cell, compartment int, wanted int64, order seedingOrder) {
	p.reach.addCell(cell)
	p.activate()
	stayers := p.cohorts.first[cell]
	if order == stayersFirst {
		wanted -= p.seedCohort(stayers, naive, compartment, wanted)
	}
	if wanted > 0 {
		wanted -= p.seedInProportion(cell, compartment, wanted)
	}
	for s := naive + 1; s < len(p.chain.states) && wanted > 0; s++ {
		if p.chain.states[s].kind == 0 {
			wanted -= p.seedCohort(stayers, s, compartment, wanted)
		}
	}
	p.notIntroduced += wanted
	p.activate()
}

// seedInProportion shares seeds among a cell's naive people, and returns how many it placed.
//
// It is systematic sampling (Madow 1949): with one uniform offset u, the units that hold the first k of the n people
// get floor(wanted * k / n + u) seeds together. So each gets its share on average, and always to within one person.
func (p *population) seedInProportion(cell, compartment int, wanted int64) int64 {
	var available, seen, done int64
	p.eachNaive(cell, func(people int64, _ unit) { available += people })
	wanted = min(wanted, available)
	offset := p.stream.Float64()
	p.eachNaive(cell, func(people int64, u unit) {
		if people == 0 {
			return
		}
		seen += people
		due := int64(float64(seen)/float64(available)*float64(wanted) + offset)
		// These bounds only guard against rounding in due.
		fewest := max(wanted-done-(available-seen), 0)
		most := min(people, wanted-done)
		n := min(max(due-done, fewest), most)
		done += n
		if u.isCounted() {
			p.seedCohort(u.index(), naive, compartment, n)
		} else {
			p.seedIndividuals(uint64(u.index()), compartment, n, people)
		}
	})
	return wanted
}

// eachNaive visits the naive residents of a cell, by cohort or by small part.
func (p *population) eachNaive(cell int, visit func(people int64, u unit)) {
	c := &p.cohorts
	visitGroup := func(group int32) {
		for i := c.first[group]; i != none; i = c.ranks[i].next {
			visit(c.counts[naive][i], countedUnit(i))
		}
	}
	visitGroup(int32(cell))
	if p.migrating {
		return
	}
	for _, part := range p.layout.partsFrom(cell) {
		if first := uint64(part.unit); part.unit.isCounted() {
			visitGroup(part.unit.index())
		} else {
			visit(part.people-p.absent[naive].count(first, first+uint64(part.people)), part.unit)
		}
	}
}

// seedCohort seeds up to n people of one state, and returns how many there were.
func (p *population) seedCohort(i int32, from, compartment int, n int64) int64 {
	c := &p.cohorts
	to := p.chain.entry[compartment]
	n = min(n, c.counts[from][i])
	if n > 0 {
		c.counts[from][i] -= n
		c.counts[to][i] += n
		c.occupied[to] = true
		p.countSeeds(from, compartment, int(c.home[i]), int(c.day[i]), n)
	}
	return n
}

// seedIndividuals seeds n of the naive people in a small part, from a number on. It uses
// selection sampling (Knuth, TAOCP volume 2, algorithm 3.4.2 S):
// each is taken with probability (seeds left) / (people left).
func (p *population) seedIndividuals(number uint64, compartment int, n, people int64) {
	for ; n > 0; number++ {
		if p.absent[naive].bit(number) == 1 {
			continue
		}
		if int64(random.Below(p.stream.Uint64(), uint64(people))) < n {
			p.seedIndividual(p.layout.byHome.token(number), compartment)
			n--
		}
		people--
	}
}

func (p *population) seedIndividual(t token, compartment int) {
	p.keepOne(p.chain.entry[compartment], t)
	day := t.work()
	if p.restriction.inForce {
		day = t.day(p.restriction.keptHome)
	}
	p.countSeeds(naive, compartment, t.home(), day, 1)
	p.reach.addCell(t.work())
}

// countSeeds adds to the totals n people who were seeded from a state.
func (p *population) countSeeds(from, compartment, home, day int, n int64) {
	p.home.put(compartment, home, n)
	p.day.put(compartment, day, n)
	p.reach.addCell(day)
	if p.chain.Infected[compartment] && !p.chain.states[from].counted {
		p.seeded[home] += n
		p.seededTotal += n
	}
}
