package stochastic

import (
	"math"
	"slices"
)

// restriction is who stays home. The commuters of a link have ranks, and those of the highest ranks are
// grounded, so the same people stop and resume.
type restriction struct {
	total int64
	// started tells whether the tables below describe this realization. They are set up by its first
	// restriction, so that an unrestricted one pays nothing.
	started bool
	// onLink counts the grounded by link, and individuals counts those outside crowds by home.
	onLink      []int64
	individuals []int64
	grounded    bitset // by number
	// shares are those applied to the links.
	shares []float64
	// phase shifts the rounding, which thus favours no link across realizations.
	phase float64
}

func (x *restriction) reset(phase float64) {
	x.total = 0
	x.started = false
	x.phase = phase
}

func (x *restriction) start(l *layout) {
	if x.onLink == nil {
		x.onLink = make([]int64, len(l.links))
		x.individuals = make([]int64, len(l.residents))
		x.grounded = make(bitset, len(l.byHome.blocks))
	}
	clear(x.onLink)
	clear(x.individuals)
	clear(x.grounded)
	x.shares = slices.Grow(x.shares[:0], len(l.links))[:len(l.links)]
	for i := range x.shares {
		x.shares[i] = 1
	}
	x.started = true
}

// kept rounds a link's share to whole people. Rounding to the nearest would close all or none of the
// many links of one person. Offsets in steps of the golden ratio spread evenly over any run of links,
// so the share holds in total, and a smaller share never keeps anyone whom a larger one grounds.
func (x *restriction) kept(link int, people int64, share float64) int64 {
	offset := x.phase + float64(link)*(math.Phi-1)
	return min(people, int64(float64(people)*share+(offset-float64(int64(offset)))))
}

// restrict applies the day's shares: it grounds people, or lets them resume, in whatever state they are.
func (r *Runner) restrict() {
	x := &r.restriction
	shares := r.timeline.Keep()
	if !x.started {
		x.start(r.layout)
	}
	for i, old := range x.shares {
		share := 1.0
		if shares != nil {
			share = shares[i]
		}
		if share != old {
			r.restrictLink(i, share)
		}
	}
	for s := range r.calendars {
		r.restrictTokens(s, r.commuters.of[s])
		for _, entry := range r.calendars[s].entries {
			for _, tokens := range r.pages.of(entry) {
				r.restrictTokens(s, tokens)
			}
		}
	}
	r.wake()
}

func (r *Runner) restrictLink(i int, share float64) {
	x := &r.restriction
	link := &r.layout.links[i]
	before := x.onLink[i]
	away := int64(link.Commuters) - x.kept(i, int64(link.Commuters), share)
	more := away - before
	x.shares[i] = share
	if more == 0 {
		return
	}
	x.onLink[i] = away
	x.total = x.total + more
	r.day.people[link.Home] += more
	r.day.people[link.Work] -= more
	unit := r.layout.unit[i]
	if unit < 0 {
		r.restrictCrowd(^unit)
		return
	}
	most := uint32(max(away, before))
	fewest := uint32(min(away, before))
	x.grounded.fill(r.layout.past[unit]-most, r.layout.past[unit]-fewest, more > 0)
	r.exposure.spent.fill(r.layout.pastAtWork[unit]-most, r.layout.pastAtWork[unit]-fewest, more > 0)
	x.individuals[link.Home] += more
}

// tokenOf returns the token of an individual, with the place where they now spend the day.
func (r *Runner) tokenOf(number uint32) token {
	t := r.layout.byHome.token(number)
	if r.restriction.started && r.restriction.grounded.bit(uint64(number)) == 1 {
		return t.spending(t.home())
	}
	return t
}

// restrictTokens puts people in state s where they now belong by day.
func (r *Runner) restrictTokens(s int, tokens []token) {
	for i, old := range tokens {
		var home uint64
		if old.day() == old.home() {
			home = 1
		}
		if home != r.restriction.grounded.bit(uint64(old.number())) {
			tokens[i] = r.tokenOf(old.number())
			r.day.shift(r.chain.states[s].compartment, old.day(), tokens[i].day(), 1)
			r.reach.add(tokens[i].day())
		}
	}
}

// restrictCrowd puts each group of a crowded link where it belongs by day, and splits the one that the
// restriction cuts through.
func (r *Runner) restrictCrowd(c int32) {
	g := &r.groups
	crowd := r.layout.crowds[c]
	kept := crowd.size - r.restriction.onLink[crowd.link]
	for i := g.first[c]; i != none; i = g.bands[i].next {
		if b := g.bands[i]; b.low < kept && kept < b.high {
			r.split(i, kept)
		}
		day := crowd.work
		if g.bands[i].low >= kept {
			day = crowd.home
		}
		for s := untouched + 1; s < len(g.counts) && day != g.day[i]; s++ {
			if n := g.counts[s][i]; n > 0 {
				r.day.shift(r.chain.states[s].compartment, int(g.day[i]), int(day), n)
				r.reach.add(int(day))
			}
		}
		g.day[i] = day
	}
}

// split makes a new group of the ranks from cut upwards. A group's people have shared one history, so
// those ranks are a random sample of them.
func (r *Runner) split(i int32, cut int64) {
	g := &r.groups
	b := g.bands[i]
	upper := g.add(band{b.crowd, b.next, cut, b.high}, g.day[i])
	g.bands[i].next = upper
	g.bands[i].high = cut
	people := b.high - b.low
	wanted := b.high - cut
	for _, counts := range g.counts {
		counts[upper] = r.stream.Hypergeometric(people, counts[i], wanted)
		people = people - counts[i]
		wanted = wanted - counts[upper]
		counts[i] -= counts[upper]
	}
}
