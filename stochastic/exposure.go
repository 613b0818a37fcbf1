package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

// exposure finds the untouched individuals who make a transition, without visiting the others.
//
// Each place throws Poisson(hazard * seats) hits at random on the individuals seated there, so each is
// hit with probability 1 - exp(-hazard), independently. Hits on those who are no longer untouched, or
// whom a restriction keeps elsewhere, are dropped. Hits pass in batches through loops that have no
// unpredictable branch.
type exposure struct {
	// touched is by number. spent is by seat at work: those who were hit there before, or are grounded.
	// It drops most useless hits before their number is looked up.
	touched, spent bitset
	hits           []uint32
	// These are by reached place, in the order of the places.
	means  []float64
	counts []int64
}

// batch is the number of hits that are gathered before they are followed up.
const batch = 512

// lookAhead is how many places ahead of the hits their tables are prefetched.
const lookAhead = 4

// scene says who is exposed: everyone at home, commuters at work, or grounded commuters at home.
type scene int

const (
	asleep scene = iota
	atWork
	grounded
)

func (x *exposure) reset(l *layout) {
	if x.touched == nil {
		x.touched = make(bitset, len(l.byHome.blocks))
		x.spent = make(bitset, len(l.byWork.blocks))
		x.hits = make([]uint32, 0, batch+random.MaxWords)
		x.means = make([]float64, len(l.residents))
		x.counts = make([]int64, len(l.residents))
	}
	clear(x.touched)
	clear(x.spent)
}

// expose draws the individuals who follow edge i out of the untouched state.
func (r *Runner) expose(i int, daytime bool) {
	if len(r.layout.past) == 0 || r.migration.on {
		return
	}
	if !daytime {
		r.throwHits(i, asleep)
	} else if r.throwHits(i, atWork); r.restriction.total > 0 {
		r.throwHits(i, grounded)
	}
	if !r.reach.complete() {
		for _, t := range r.commuters.leaving[i] {
			r.reach.add(t.home())
			r.reach.add(t.day())
		}
	}
}

func (r *Runner) throwHits(i int, where scene) {
	x := &r.exposure
	exit := &r.rates.exits[r.chain.edges[i].transition]
	places := r.reach.sorted()
	seating := &r.layout.byHome
	marks := x.touched
	if where == atWork {
		seating = &r.layout.byWork
		marks = x.spent
	}
	spans := seating.places
	hits := x.hits
	means := x.means[:len(places)]
	counts := x.counts[:len(places)]
	for j, place := range places {
		hazard := exit.hazards[place]
		if where == grounded && r.restriction.individuals[place] == 0 {
			hazard = 0
		} else if hazard > 1 {
			hits = r.hitEach(i, where, hits, marks, spans[place], exit.chances[place])
			hazard = 0
		}
		means[j] = hazard * float64(spans[place].size)
	}
	r.stream.Poissons(counts, means)
	for j, left := range counts {
		if next := j + lookAhead; r.layout.vast && next < len(counts) && counts[next] >= 8 {
			seating.prefetch(spans[places[next]], marks, counts[next])
		}
		for ; left > 0; left -= random.MaxWords {
			hits = appendHits(hits, r.stream.Words(int(min(left, random.MaxWords))), marks, spans[places[j]])
			if len(hits) >= batch {
				hits = r.followHits(i, where, hits)
			}
		}
	}
	r.followHits(i, where, hits)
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

// hitEach draws for every seat, which is cheaper where most are hit, and right where all are.
func (r *Runner) hitEach(i int, where scene, hits []uint32, marks bitset, seats span, chance float64) []uint32 {
	for seat := seats.first; seat < seats.first+seats.size; seat++ {
		if r.stream.Float64() < chance && marks.add(uint64(seat)) == 1 {
			hits = append(hits, seat)
		}
		if len(hits) >= batch {
			hits = r.followHits(i, where, hits)
		}
	}
	return hits
}

// followHits makes tokens of those whom the hits move, and returns the emptied batch.
func (r *Runner) followHits(i int, where scene, hits []uint32) []uint32 {
	if where == grounded {
		hits = keepGrounded(hits, r.restriction.grounded, r.exposure.touched)
	}
	out := slices.Grow(r.commuters.leaving[i], len(hits))
	tokens := out[len(out):][:len(hits)]
	if where == atWork {
		r.layout.byWork.tokens(tokens, hits)
		if r.layout.vast {
			prefetchBits(r.exposure.touched, tokens)
		}
		tokens = keepUntouched(tokens, r.exposure.touched)
	} else if r.layout.byHome.tokens(tokens, hits); r.restriction.total > 0 {
		sendHome(tokens, r.restriction.grounded)
	}
	r.commuters.leaving[i] = out[:len(out)+len(tokens)]
	return hits[:0]
}

// keepUntouched keeps those who were untouched, and touches them.
func keepUntouched(tokens []token, touched bitset) []token {
	kept := uint64(0)
	for _, t := range tokens {
		tokens[kept] = t
		kept += touched.add(uint64(t.number()))
	}
	return tokens[:kept]
}

// keepGrounded takes back the hits on those who are at work.
func keepGrounded(numbers []uint32, grounded, touched bitset) []uint32 {
	kept := uint64(0)
	for _, number := range numbers {
		home := grounded.bit(uint64(number))
		touched[number/64] ^= (home ^ 1) << (number % 64)
		numbers[kept] = number
		kept += home
	}
	return numbers[:kept]
}

// sendHome makes the grounded spend the day at home.
func sendHome(tokens []token, grounded bitset) {
	for i, t := range tokens {
		tokens[i] = t ^ (t^t.spending(t.home()))&-token(grounded.bit(uint64(t.number())))
	}
}
