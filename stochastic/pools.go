package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// pools hold tokens by state, in no order. A step costs time only for those who move: their number is
// one binomial draw, and they are a random sample of that size. No future is drawn ahead, so rates may
// change with every step and place. Where they do not, a [calendar] takes the tokens over.
type pools struct {
	of      [][]token // by state
	leaving [][]token // by edge
}

func newPools(c *chain) pools {
	return pools{of: make([][]token, len(c.states)), leaving: make([][]token, len(c.edges))}
}

func (p *pools) reset() {
	for s := range p.of {
		p.of[s] = p.of[s][:0]
	}
}

// take draws those who follow edge i out of a state. Where the probability p differs by cell, it samples at the
// highest one, and keeps each candidate with probability p / highest. That is thinning (Lewis and Shedler 1979).
func (p *pools) take(i, from int, exit *exit, stream *random.Stream, where whereabouts) {
	pool := p.of[from]
	if len(pool) == 0 {
		return
	}
	k := int(stream.Binomial(int64(len(pool)), exit.highest))
	leaving := slices.Grow(p.leaving[i], k)[:k]
	for done := 0; done < k; {
		words := stream.Words(min(k-done, random.MaxWords))
		sample(leaving[done:], pool, words)
		pool = pool[:len(pool)-len(words)]
		done += len(words)
	}
	if !exit.fixed {
		pool, leaving = thin(pool, leaving, exit, stream, where)
	}
	p.of[from] = pool
	p.leaving[i] = leaving
}

// sample moves one random token for each word from the pool to out, filling holes from the pool's end:
// a partial Fisher-Yates shuffle.
// The loads miss the cache but do not depend on each other, so the processor overlaps dozens of them.
func sample(out, pool []token, words []uint64) {
	out = out[:len(words)]
	size := uint64(len(pool))
	for i, word := range words {
		chosen := &pool[random.Below(word, size)]
		size--
		out[i] = *chosen
		*chosen = pool[size]
	}
}

// whereabouts finds the row of the rates that the owner of a token meets in a step.
type whereabouts struct {
	daytime bool
	// keptHome is nil where no restriction applies.
	keptHome bitset
	rowOf    []int32
}

func (w *whereabouts) row(t token) int32 {
	switch {
	case !w.daytime:
		return w.rowOf[t.home()]
	case w.keptHome == nil:
		return w.rowOf[t.work()]
	}
	return w.rowOf[t.day(w.keptHome)]
}

// thin returns the candidates who do not move after all to the pool that they came from.
func thin(pool, candidates []token, exit *exit, stream *random.Stream, where whereabouts) (stay, leave []token) {
	stayers := len(pool)
	leavers := 0
	chances := exit.chances
	highest := exit.highest
	pool = pool[:stayers+len(candidates)]
	for done := 0; done < len(candidates); {
		words := stream.Words(min(len(candidates)-done, random.MaxWords))
		for i, t := range candidates[done:][:len(words)] {
			// Both lists get the token, and only one of them grows, so that there is no branch.
			moves := vector.OneIf[int](random.Unit(words[i])*highest < chances[where.row(t)])
			pool[stayers] = t
			candidates[leavers] = t
			stayers += 1 - moves
			leavers += moves
		}
		done += len(words)
	}
	return pool[:stayers], candidates[:leavers]
}

// add puts tokens into the pool of state s, and returns an empty list in place of the one that it has taken.
func (p *pools) add(s int, tokens []token) []token {
	if len(p.of[s]) == 0 { // swapping the slices saves the copy
		p.of[s], tokens = tokens, p.of[s]
	} else {
		p.of[s] = append(p.of[s], tokens...)
	}
	return tokens[:0]
}
