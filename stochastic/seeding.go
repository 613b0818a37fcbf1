package stochastic

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/metapop"
)

// To seed is to move residents of a place from the first compartment into another, without a transition.

// seedingOrder says which residents are seeded.
type seedingOrder int

const (
	inProportion seedingOrder = iota // stayers and the commuters of each link get their share
	stayersFirst                     // commuters only once the stayers run out
)

// roundInitial calls seed with the whole people of the initial state, which is sorted by place.
//
// Fractions are rounded at random, by systematic sampling along each compartment's places. So every count is right on
// average, and a compartment's total is right to within one person, and exactly if it is whole. A place that may have no
// room for all its counts rounded up is sampled along its own compartments instead.
func (p *population) roundInitial(initial []placement, seed func(place, compartment int, people int64)) {
	clear(p.carried)
	for len(initial) > 0 {
		place := initial[0].place
		size := 0
		most := 0.0
		for ; size < len(initial) && initial[size].place == place; size++ {
			most += math.Ceil(initial[size].count)
		}
		isFull := most > float64(p.layout.Residents[place])
		carriedHere := 0.0
		for _, in := range initial[:size] {
			carried := &p.carried[in.index]
			if isFull {
				carried = &carriedHere
			}
			if people := p.round(in.count, carried); people > 0 {
				seed(place, in.index, people)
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
	for _, in := range introductions {
		if in.Day != day {
			continue
		}
		if compartment := slices.Index(p.chain.Model.Compartments, in.Compartment); compartment > 0 {
			p.seed(in.Place, compartment, int64(in.Count), stayersFirst)
		}
	}
}

// seed takes the naive, and if they run out, the stayers who have returned to the first compartment.
func (p *population) seed(place, compartment int, wanted int64, order seedingOrder) {
	p.reach.add(place)
	p.activate()
	stayers := p.cohorts.first[place]
	if order == stayersFirst {
		wanted -= p.seedCohort(stayers, naive, compartment, wanted)
	}
	if wanted > 0 {
		wanted -= p.seedInProportion(place, compartment, wanted)
	}
	for s := naive + 1; s < len(p.chain.states) && wanted > 0; s++ {
		if p.chain.states[s].compartment == 0 {
			wanted -= p.seedCohort(stayers, s, compartment, wanted)
		}
	}
	p.notIntroduced += wanted
	p.activate()
}

// seedInProportion shares seeds among a place's naive people, and returns how many it placed.
//
// It is systematic sampling (Madow 1949): with one uniform offset u, the units that hold the first k of the n people
// get floor(wanted * k / n + u) seeds together. So each gets its share on average, and always to within one person.
func (p *population) seedInProportion(place, compartment int, wanted int64) int64 {
	var available, seen, done int64
	p.eachNaive(place, func(people int64, _ unit) { available += people })
	wanted = min(wanted, available)
	offset := p.stream.Float64()
	p.eachNaive(place, func(people int64, u unit) {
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
			p.seedIndividuals(u.index(), compartment, n, people)
		}
	})
	return wanted
}

// eachNaive visits the naive residents of a place, by cohort or by small link.
func (p *population) eachNaive(place int, visit func(people int64, u unit)) {
	c := &p.cohorts
	visitGroup := func(group int32) {
		for i := c.first[group]; i != none; i = c.ranks[i].next {
			visit(c.counts[naive][i], countedUnit(i))
		}
	}
	visitGroup(int32(place))
	if p.migrating {
		return
	}
	first, past := p.layout.LinksFrom(place)
	for _, u := range p.layout.units[first:past] {
		if u.isCounted() {
			visitGroup(u.index())
			continue
		}
		var people int64
		for number, past := p.layout.numbers(u.index()); number < past; number++ {
			people += 1 - int64(p.departed.bit(uint64(number)))
		}
		visit(people, u)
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

// seedIndividuals seeds n of the naive people on a small link, by selection sampling (Knuth, TAOCP volume 2,
// algorithm 3.4.2 S): each is taken with probability (seeds left) / (people left).
func (p *population) seedIndividuals(smallLink int32, compartment int, n, people int64) {
	to := p.chain.entry[compartment]
	for number, _ := p.layout.numbers(smallLink); n > 0; number++ {
		if p.departed.bit(uint64(number)) == 1 {
			continue
		}
		if int64(random.Below(p.stream.Uint64(), uint64(people))) < n {
			t := p.tokenOf(number)
			p.departed.add(uint64(number))
			p.countSeeds(naive, compartment, t.home(), t.day(), 1)
			if p.chain.states[to].tracked {
				p.commuters.of[to] = append(p.commuters.of[to], t)
			}
			n--
		}
		people--
	}
}

// countSeeds adds to the totals n people who were seeded from a state.
func (p *population) countSeeds(from, compartment, home, day int, n int64) {
	p.home.put(compartment, home, n)
	p.day.put(compartment, day, n)
	p.reach.add(day)
	if p.chain.Infected[compartment] && !p.chain.states[from].counted {
		p.seeded[home] += n
		p.seededTotal += n
	}
}
