package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

// exposure finds the naive individuals who make a transition, without visiting the others.
//
// Let p be the transition's probability in a place with n seats, and h = -log(1 - p) its hazard. The place gets
// Poisson(n h) hits, each on a seat chosen at random. By the splitting property of the Poisson distribution, each seat
// then gets Poisson(h) hits, independently, and so at least one with probability p. Hits on those who are no longer
// naive, or whom a restriction keeps elsewhere, are dropped.
//
// Hits pass in batches through loops that have no unpredictable branch.
type exposure struct {
	people *population
	// hits is the space for a batch of seats.
	hits []uint32
	// means and counts are the expected and the drawn hits of each reached place, in the order of the places.
	means  []float64
	counts []int64
}

const (
	// hitBatch is the number of hits that are gathered before they are turned into tokens.
	hitBatch = 512
	// lookAhead is how many places ahead of the hits their tables are prefetched.
	lookAhead = 4
	// prefetchHits is the number of hits in a place from which that pays.
	prefetchHits = 8
)

// setting says which individuals are exposed, and where.
type setting int

const (
	homeByNight setting = iota // everyone
	workByDay                  // those who commute
	homeByDay                  // those whom a restriction keeps there
)

func newExposure(people *population) exposure {
	places := people.layout.Places()
	return exposure{
		people: people,
		hits:   make([]uint32, 0, hitBatch+random.MaxWords),
		means:  make([]float64, places),
		counts: make([]int64, places),
	}
}

// take draws the individuals who follow edge i out of the naive state.
func (x *exposure) take(i int, exit *exit, daytime bool) {
	p := x.people
	if len(p.layout.past) == 0 || p.migrating {
		return
	}
	if daytime {
		x.drawHits(i, exit, workByDay)
		if p.restriction.total > 0 {
			x.drawHits(i, exit, homeByDay)
		}
	} else {
		x.drawHits(i, exit, homeByNight)
	}
	if !p.reach.complete() {
		for _, t := range p.commuters.leaving[i] {
			p.reach.add(t.home())
			p.reach.add(t.day())
		}
	}
}

// drawHits exposes the individuals of one setting in every reached place.
func (x *exposure) drawHits(i int, exit *exit, where setting) {
	p := x.people
	places := p.reach.sorted()
	seating := &p.layout.byHome
	marks := p.departed
	if where == workByDay {
		seating = &p.layout.byWork
		marks = p.ineligible
	}
	spans := seating.places
	hits := x.hits
	means := x.means[:len(places)]
	counts := x.counts[:len(places)]
	for j, place := range places {
		hazard := exit.hazards[place]
		if where == homeByDay && p.restriction.individuals[place] == 0 {
			hazard = 0
		} else if hazard > 1 {
			hits = x.drawEachSeat(i, where, hits, marks, spans[place], exit.chances[place])
			hazard = 0
		}
		means[j] = hazard * float64(spans[place].size)
	}
	p.stream.Poissons(counts, means)
	for j, left := range counts {
		if next := j + lookAhead; p.layout.exceedsCache && next < len(counts) && counts[next] >= prefetchHits {
			seating.prefetch(spans[places[next]], marks, counts[next])
		}
		for ; left > 0; left -= random.MaxWords {
			words := p.stream.Words(int(min(left, random.MaxWords)))
			hits = appendHits(hits, words, marks, spans[places[j]])
			if len(hits) >= hitBatch {
				hits = x.makeTokens(i, where, hits)
			}
		}
	}
	x.makeTokens(i, where, hits)
}

// appendHits hits a random seat for each word. It marks the seats, and appends those that were not marked.
func appendHits(hits []uint32, words []uint64, marks bitset, seats span) []uint32 {
	size := uint64(len(hits))
	out := hits[:cap(hits)]
	for _, word := range words {
		seat := uint64(seats.first) + random.Below(word, uint64(seats.size))
		out[size] = uint32(seat)
		size += marks.add(seat)
	}
	return out[:size]
}

// drawEachSeat makes one Bernoulli draw for every seat. That is cheaper where there would be more hits than seats,
// and it works at probability 1, whose hazard is infinite.
func (x *exposure) drawEachSeat(i int, where setting, hits []uint32, marks bitset, seats span, chance float64) []uint32 {
	for seat := seats.first; seat < seats.first+seats.size; seat++ {
		if x.people.stream.Float64() < chance && marks.add(uint64(seat)) == 1 {
			hits = append(hits, seat)
		}
		if len(hits) >= hitBatch {
			hits = x.makeTokens(i, where, hits)
		}
	}
	return hits
}

// makeTokens adds those whom the hits move to the leavers of edge i, and returns the emptied batch.
func (x *exposure) makeTokens(i int, where setting, hits []uint32) []uint32 {
	p := x.people
	if where == homeByDay {
		hits = keepThoseAtHome(hits, p.restriction.keptHome, p.departed)
	}
	out := slices.Grow(p.commuters.leaving[i], len(hits))
	tokens := out[len(out):][:len(hits)]
	if where == workByDay {
		p.layout.byWork.tokens(tokens, hits)
		if p.layout.exceedsCache {
			prefetchBits(p.departed, tokens)
		}
		tokens = keepNaive(tokens, p.departed)
	} else {
		p.layout.byHome.tokens(tokens, hits)
		if p.restriction.total > 0 {
			sendHome(tokens, p.restriction.keptHome)
		}
	}
	p.commuters.leaving[i] = out[:len(out)+len(tokens)]
	return hits[:0]
}

// keepNaive keeps those who were naive, and marks them as departed. Inlined, its loop would run out of registers.
//
//go:noinline
func keepNaive(tokens []token, departed bitset) []token {
	kept := uint64(0)
	for _, t := range tokens {
		tokens[kept] = t
		kept += departed.add(uint64(t.number()))
	}
	return tokens[:kept]
}

// keepThoseAtHome drops the hits on those who are at work, and takes back their marks.
func keepThoseAtHome(numbers []uint32, keptHome, departed bitset) []uint32 {
	kept := uint64(0)
	for _, number := range numbers {
		home := keptHome.bit(uint64(number))
		departed.flipIf(1-home, uint64(number))
		numbers[kept] = number
		kept += home
	}
	return numbers[:kept]
}

// sendHome corrects the place by day of those who are kept at home.
func sendHome(tokens []token, keptHome bitset) {
	for i, t := range tokens {
		tokens[i] = choose(keptHome.bit(uint64(t.number())), t.atHome(), t)
	}
}
