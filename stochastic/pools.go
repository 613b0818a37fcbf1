package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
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

// take draws those who follow edge i out of a state. Where the probability p differs by place, it samples at the
// highest one, and keeps each candidate with probability p / highest. That is thinning (Lewis and Shedler 1979).
func (p *pools) take(i, from int, exit *exit, stream *random.Stream, daytime bool) {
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
		pool, leaving = thin(pool, leaving, exit, stream, daytime)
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

// thin returns the candidates who do not move after all to the pool that they came from.
func thin(pool, candidates []token, exit *exit, stream *random.Stream, daytime bool) (stay, leave []token) {
	shift := uint(homeShift)
	if daytime {
		shift = dayShift
	}
	stayers := len(pool)
	leavers := 0
	chances := exit.chances
	highest := exit.highest
	pool = pool[:stayers+len(candidates)]
	for done := 0; done < len(candidates); {
		words := stream.Words(min(len(candidates)-done, random.MaxWords))
		for i, t := range candidates[done:][:len(words)] {
			// Both lists get the token, and only one of them grows, so that there is no branch.
			moves := int(oneIf(random.Unit(words[i])*highest < chances[t.place(shift)]))
			pool[stayers] = t
			candidates[leavers] = t
			stayers += 1 - moves
			leavers += moves
		}
		done += len(words)
	}
	return pool[:stayers], candidates[:leavers]
}

// admit adds those who followed edge i to the totals, and keeps their tokens if asked to.
func (p *pools) admit(i int, e *edge, totals *totals, keep bool) {
	leaving := p.leaving[i]
	if len(leaving) == 0 {
		return
	}
	byHome := totals.home.moved[i]
	if e.inRates {
		byDay := totals.day.moved[i]
		for _, t := range leaving {
			byHome[t.home()]++
			byDay[t.day()]++
		}
	} else {
		for _, t := range leaving {
			byHome[t.home()]++
		}
	}
	switch {
	case keep && len(p.of[e.to]) == 0: // swapping the slices saves the copy
		p.of[e.to], leaving = leaving, p.of[e.to]
	case keep:
		p.of[e.to] = append(p.of[e.to], leaving...)
	}
	p.leaving[i] = leaving[:0]
}
