package stochastic

import (
	"iter"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
)

// restriction says which commuters are kept at home. The commuters of a part have fixed ranks, and those of the
// highest ranks stay home, so the same people stop and resume.
//
// Its tables describe the latest restriction, even after that is lifted. One that recurs, as at weekends, is thus worked
// out once.
type restriction struct {
	inForce bool
	// started tells whether the tables describe this realization. They are set up by its first
	// restriction, so that an unrestricted one pays nothing.
	started bool
	// shares are those applied to the links: by age, or one list for all ages.
	shares [][]float64
	// total is the number who are kept at home, and inPart counts them by part.
	total    int64
	inPart   []int64
	keptHome bitset // by number
	// These are by cell: the change in those present by day, the individuals who are kept at home, and its seats by
	// home if there are any such.
	gain, individuals, exposedAtHome []int64
	// hitAtWork takes over from the population's while a restriction lasts, since hits also mark those who are at home.
	hitAtWork bitset
	// phase is uniform in (0, 1). It shifts the rounding, which thus favours no link across realizations.
	phase float64
}

func (x *restriction) reset(phase float64) {
	x.inForce = false
	x.started = false
	x.phase = phase
}

func (x *restriction) start(l *layout) {
	if x.gain == nil {
		x.inPart = make([]int64, len(l.parts))
		x.gain = make([]int64, l.cells())
		x.individuals = make([]int64, l.cells())
		x.exposedAtHome = make([]int64, l.cells())
		x.keptHome = l.newBitset()
	}
	clearAll([][]int64{x.inPart, x.gain, x.individuals})
	clear(x.keptHome)
	x.shares = x.shares[:0]
	x.total = 0
	x.started = true
}

// keptAtHome returns the number of commuters who stay home today.
func (x *restriction) keptAtHome() int64 {
	if !x.inForce {
		return 0
	}
	return x.total
}

// keptIndividuals returns the individuals among them, or nil if no restriction is in force.
func (x *restriction) keptIndividuals() bitset {
	if !x.inForce {
		return nil
	}
	return x.keptHome
}

// commuting rounds a part's share to whole people: floor(people * share + offset), with an offset in [0, 1).
//
// Rounding to the nearest would close all or none of the many parts of one person. The offsets are the fractional
// parts of phase + part / φ, a Weyl sequence, which spreads evenly over any run of parts. So the share holds in total,
// and whoever stays home under one share also does under a smaller one.
func (x *restriction) commuting(part int, people int64, share float64) int64 {
	offset := x.phase + float64(part)*(math.Phi-1)
	offset -= float64(int64(offset))
	return min(people, int64(float64(people)*share+offset))
}

// update brings the tables into line with the timeline's shares.
func (x *restriction) update(l *layout, timeline *schedule.Timeline) {
	if !x.takeShares(l.Ages, timeline) {
		return
	}
	for cell := range l.cells() {
		shares := x.shares[min(l.ageOf(cell), len(x.shares)-1)]
		for i := int(l.firstPart[cell]); i < int(l.firstPart[cell+1]); i++ {
			p := &l.parts[i]
			if kept := p.people - x.commuting(i, p.people, shares[p.link]); kept != x.inPart[i] {
				x.change(p, x.inPart[i], kept)
				x.inPart[i] = kept
			}
		}
		x.exposedAtHome[cell] = l.byHome.sizes[cell] * min(x.individuals[cell], 1)
	}
}

// takeShares copies the timeline's shares, and reports whether they are new.
func (x *restriction) takeShares(ages int, timeline *schedule.Timeline) (changed bool) {
	if !timeline.KeepsByAge() {
		ages = 1
	}
	changed = ages != len(x.shares)
	x.shares = slices.Grow(x.shares[:0], ages)[:ages]
	for age, old := range x.shares {
		if changed || !slices.Equal(old, timeline.KeepOf(age)) {
			changed = true
			x.shares[age] = append(old[:0], timeline.KeepOf(age)...)
		}
	}
	return changed
}

// change alters the number of a part's people who are kept at home.
func (x *restriction) change(p *part, before, after int64) {
	more := after - before
	x.total += more
	x.gain[p.home] += more
	x.gain[p.work] -= more
	if p.unit.isCounted() {
		return
	}
	// Ranks follow the numbers, so those who stop or resume are one run of them, counted back from the part's last.
	past := int64(p.unit) + p.people
	x.keptHome.fill(uint64(past-max(after, before)), uint64(past-min(after, before)), more > 0)
	x.individuals[p.home] += more
}

// restrict applies the shares that the timeline keeps on the links, or lifts all restrictions. People stop or resume in
// whatever state they are.
func (p *population) restrict(timeline *schedule.Timeline) {
	x := &p.restriction
	if !x.started {
		x.start(p.layout)
	}
	x.inForce = timeline.Keep() != nil
	copy(p.day.people, p.layout.ByDayByAge)
	if x.inForce {
		x.update(p.layout, timeline)
		x.hitAtWork = append(x.hitAtWork[:0], p.hitAtWork...)
		for cell, gain := range x.gain {
			p.day.people[cell] += gain
		}
	}
	if p.migrating {
		return
	}
	for index := int32(p.layout.cells()); index < int32(len(p.layout.counted)); index++ {
		p.restrictGroup(index)
	}
	p.countByDay()
	p.activate()
}

// countByDay counts anew where the people of the compartments in the rates spend the day.
func (p *population) countByDay() {
	for compartment, inRates := range p.chain.inRates {
		if compartment == 0 || !inRates {
			continue
		}
		counts := p.day.column(compartment)
		clear(counts)
		for s, state := range p.chain.states {
			if state.compartment != compartment {
				continue
			}
			for i, people := range p.cohorts.counts[s] {
				counts[p.cohorts.day[i]] += people
			}
			for tokens := range p.individualsIn(s) {
				countDays(counts, tokens, p.restriction.keptIndividuals(), 1)
			}
		}
	}
}

// individualsIn yields the tokens of the commuters in state s, some at a time.
func (p *population) individualsIn(s int) iter.Seq[[]token] {
	return func(yield func([]token) bool) {
		if p.chain.states[s].seated {
			one := make([]token, 1)
			for number := range uint64(p.layout.byHome.seats) {
				if p.absent[s].bit(number) == 0 {
					one[0] = p.layout.byHome.token(number)
					if !yield(one) {
						return
					}
				}
			}
		} else if yield(p.commuters.of[s]) {
			p.calendars.tokens(s)(yield)
		}
	}
}

// restrictGroup puts each cohort of a large part where it belongs by day, and splits the one that the
// restriction cuts through.
func (p *population) restrictGroup(index int32) {
	c := &p.cohorts
	group := p.layout.counted[index]
	commuting := group.people
	if p.restriction.inForce {
		commuting -= p.restriction.inPart[group.part]
	}
	for i := c.first[index]; i != none; i = c.ranks[i].next {
		if c.ranks[i].low < commuting && commuting < c.ranks[i].high {
			c.split(i, commuting, &p.stream)
		}
		if c.ranks[i].low < commuting {
			p.moveCohort(i, group.work)
		} else {
			p.moveCohort(i, group.home)
		}
	}
}

// moveCohort makes a cohort spend the day in a cell. It leaves the totals by day to the caller.
func (p *population) moveCohort(i, cell int32) {
	c := &p.cohorts
	c.day[i] = cell
	if p.reach.complete() {
		return
	}
	for s, counts := range c.counts {
		if counts[i] > 0 && !p.chain.states[s].dormant {
			p.reach.addCell(int(cell))
		}
	}
}
