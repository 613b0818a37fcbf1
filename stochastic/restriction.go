package stochastic

import (
	"math"
	"slices"
)

// restriction says which commuters are kept at home. The commuters of a link have fixed ranks, and those of the
// highest ranks stay home, so the same people stop and resume.
type restriction struct {
	// total is the number who are kept at home.
	total int64
	// started tells whether the tables below describe this realization. They are set up by its first
	// restriction, so that an unrestricted one pays nothing.
	started bool
	// onLink counts those kept at home by link, and individuals counts the individuals among them by home.
	onLink      []int64
	individuals []int64
	keptHome    bitset // by number
	// shares are those applied to the links.
	shares []float64
	// phase is uniform in (0, 1). It shifts the rounding, which thus favours no link across realizations.
	phase float64
}

func (x *restriction) reset(phase float64) {
	x.total = 0
	x.started = false
	x.phase = phase
}

func (x *restriction) start(l *layout) {
	if x.onLink == nil {
		x.onLink = make([]int64, l.Links())
		x.individuals = make([]int64, l.Places())
		x.keptHome = l.newBitset()
	}
	clear(x.onLink)
	clear(x.individuals)
	clear(x.keptHome)
	x.shares = slices.Grow(x.shares[:0], l.Links())[:l.Links()]
	for i := range x.shares {
		x.shares[i] = 1
	}
	x.started = true
}

// commuting rounds a link's share to whole people: floor(people * share + offset), with an offset in [0, 1).
//
// Rounding to the nearest would close all or none of the many links of one person. The offsets are the fractional
// parts of phase + link / φ, a Weyl sequence, which spreads evenly over any run of links. So the share holds in total,
// and whoever stays home under one share also does under a smaller one.
func (x *restriction) commuting(link int, people int64, share float64) int64 {
	offset := x.phase + float64(link)*(math.Phi-1)
	offset -= float64(int64(offset))
	return min(people, int64(float64(people)*share+offset))
}

// restrict applies the share kept on each link, or lifts all restrictions if shares is nil. People stop or resume in
// whatever state they are.
func (p *population) restrict(shares []float64) {
	x := &p.restriction
	if !x.started {
		x.start(p.layout)
	}
	for link, old := range x.shares {
		share := 1.0
		if shares != nil {
			share = shares[link]
		}
		if share != old {
			p.restrictLink(link, share)
		}
	}
	for s := range p.chain.states {
		p.restrictTokens(s, p.commuters.of[s])
		for tokens := range p.calendars.tokens(s) {
			p.restrictTokens(s, tokens)
		}
	}
	p.activate()
}

func (p *population) restrictLink(link int, share float64) {
	x := &p.restriction
	group := p.layout.Commuters(link)
	before := x.onLink[link]
	after := group.People - x.commuting(link, group.People, share)
	more := after - before
	x.shares[link] = share
	if more == 0 {
		return
	}
	x.onLink[link] = after
	x.total += more
	p.day.people[group.Home] += more
	p.day.people[group.Work] -= more
	u := p.layout.units[link]
	if u.isCounted() {
		p.restrictGroup(u.index())
		return
	}
	// Ranks follow the seats, so those who stop or resume are one run of seats, counted back from the link's last.
	most := uint32(max(after, before))
	fewest := uint32(min(after, before))
	past := p.layout.past[u.index()]
	pastAtWork := p.layout.pastAtWork[u.index()]
	x.keptHome.fill(past-most, past-fewest, more > 0)
	p.ineligible.fill(pastAtWork-most, pastAtWork-fewest, more > 0)
	x.individuals[group.Home] += more
}

// tokenOf returns the token of an individual, with the place where they now spend the day.
func (p *population) tokenOf(number uint32) token {
	t := p.layout.byHome.token(number)
	if p.restriction.started && p.restriction.keptHome.bit(uint64(number)) == 1 {
		return t.atHome()
	}
	return t
}

// restrictTokens puts people in state s where they now belong by day.
func (p *population) restrictTokens(s int, tokens []token) {
	for i, old := range tokens {
		wasHome := oneIf(old.day() == old.home())
		if wasHome != p.restriction.keptHome.bit(uint64(old.number())) {
			tokens[i] = p.tokenOf(old.number())
			p.day.shift(p.chain.states[s].compartment, old.day(), tokens[i].day(), 1)
			p.reach.add(tokens[i].day())
		}
	}
}

// restrictGroup puts each cohort of a large link where it belongs by day, and splits the one that the
// restriction cuts through.
func (p *population) restrictGroup(index int32) {
	c := &p.cohorts
	group := p.layout.counted[index]
	commuting := group.People - p.restriction.onLink[group.Link]
	for i := c.first[index]; i != none; i = c.ranks[i].next {
		if c.ranks[i].low < commuting && commuting < c.ranks[i].high {
			c.split(i, commuting, &p.stream)
		}
		if c.ranks[i].low < commuting {
			p.moveCohort(i, group.Work)
		} else {
			p.moveCohort(i, group.Home)
		}
	}
}

// moveCohort makes a cohort spend the day in a place.
func (p *population) moveCohort(i int32, place int) {
	c := &p.cohorts
	old := int(c.day[i])
	if place == old {
		return
	}
	for s := naive + 1; s < len(c.counts); s++ {
		if n := c.counts[s][i]; n > 0 {
			p.day.shift(p.chain.states[s].compartment, old, place, n)
			p.reach.add(place)
		}
	}
	c.day[i] = int32(place)
}
