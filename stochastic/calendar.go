package stochastic

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

const (
	// A calendar looks 16 days ahead, but within these numbers of steps.
	shortestHorizon, longestHorizon = 64, 512
	// maxCalendarExits is the most exits whose waits one table can draw.
	maxCalendarExits = 1<<15/longestHorizon - 1
	// pageSize is the length of a page. Its first slot leads to the page before it.
	pageSize = 256
)

// calendar files the tokens of a state whose exits are fixed, by the step and the exit of their next
// move. It is a ring of buckets, as in a calendar queue (Brown 1988). Unlike a pool it is read and written in
// order, so it does not slow down as it outgrows the cache.
//
// With q the probability of staying for a step and p that of an exit, a token takes that exit k steps from now with
// probability q^k p. This geometric wait is memoryless, so tokens may go back to the pool at any time, and be filed anew.
type calendar struct {
	// exits are the probabilities for which tokens were filed, or empty while the state has no calendar.
	exits []float64
	// horizon is the number of steps that it looks ahead: a power of two.
	horizon int
	// A step has stride entries: one for each exit, and then one for those who outlast the horizon.
	// It is a power of two, so that a mask wraps an index around the ring.
	stride int
	// now is the first entry of the current step.
	now int
	// waits draws the distance from now to a token's entry, with these weights.
	waits   random.Categorical
	weights []float64
	// entries holds the next free slot of each entry's last page, or 0.
	entries []uint32
	// size is the number of tokens.
	size int
}

// pages are the storage of all calendars. The page freed last is used first, while it is in the cache.
type pages struct {
	slots []token
	free  []uint32
}

// set prepares an empty calendar for exits that are taken in turn with these probabilities.
func (c *calendar) set(exits []float64, stepsPerDay int) {
	c.exits = append(c.exits[:0], exits...)
	if len(exits) == 0 {
		return
	}
	c.horizon = min(max(powerOfTwoAbove(16*stepsPerDay-1), shortestHorizon), longestHorizon)
	c.stride = powerOfTwoAbove(len(exits))
	if c.entries == nil {
		c.entries = make([]uint32, c.horizon*c.stride)
		c.weights = make([]float64, c.horizon*c.stride)
	}
	waiting := 1.0
	for step := range c.horizon {
		for i, p := range exits {
			c.weights[step*c.stride+i] = waiting * p
			waiting *= 1 - p
		}
	}
	c.weights[(c.horizon-1)*c.stride+len(exits)] = waiting
	c.waits.Set(c.weights)
}

func powerOfTwoAbove(n int) int { return 1 << bits.Len(uint(n)) }

// file draws each token's next move, which may be in this step.
func (c *calendar) file(tokens []token, p *pages, stream *random.Stream) {
	c.size += len(tokens)
	for some := range slices.Chunk(tokens, random.MaxWords) {
		// Each word becomes a wait, and then a slot.
		words := stream.Words(len(some))
		c.waits.Draw(words)
		for done := 0; done < len(some); {
			done += reserve(c.entries, words[done:], uint64(c.now))
			if done < len(some) {
				full := (int(words[done]) + c.now) % len(c.entries)
				p.extend(&c.entries[full])
			}
		}
		scatter(p.slots, words, some)
	}
}

// reserve turns waits into slots of their entries until one needs a new page, and returns how many it turned.
//
// Writing the tokens is left to another loop. Here, each read of an entry would have to wait for the address of that write.
//
//go:noinline
func reserve(entries []uint32, waits []uint64, now uint64) int {
	mask := uint64(len(entries) - 1)
	for i, wait := range waits {
		entry := &entries[(wait+now)&mask]
		slot := *entry
		if slot%pageSize == 0 {
			return i
		}
		waits[i] = uint64(slot)
		*entry = slot + 1
	}
	return len(waits)
}

//go:noinline
func scatter(to []token, slots []uint64, tokens []token) {
	for i, slot := range slots[:len(tokens)] {
		to[slot] = tokens[i]
	}
}

// extend gives an entry a new page.
func (p *pages) extend(entry *uint32) {
	page := uint32(len(p.slots))
	if last := len(p.free) - 1; last >= 0 {
		page = p.free[last]
		p.free = p.free[:last]
	} else {
		if len(p.slots)+pageSize > cap(p.slots) {
			p.slots = append(makeScattered[token](0, 2*len(p.slots)+pageSize), p.slots...)
		}
		p.slots = p.slots[:page+pageSize]
	}
	clear(p.slots[page:][:pageSize]) // which brings the page into the cache at once, and not line by line
	p.slots[page] = token(*entry)
	*entry = page + 1
}

// of yields where each page of an entry starts, and its tokens.
func (p *pages) of(entry uint32) iter.Seq2[uint32, []token] {
	return func(yield func(uint32, []token) bool) {
		for entry != 0 {
			page := (entry - 1) / pageSize * pageSize
			if !yield(page, p.slots[page+1:entry]) {
				return
			}
			entry = uint32(p.slots[page])
		}
	}
}

// take empties entry i onto the end of out.
func (c *calendar) take(out []token, i int, p *pages) []token {
	for page, tokens := range p.of(c.entries[i]) {
		out = append(out, tokens...)
		p.free = append(p.free, page)
		c.size -= len(tokens)
	}
	c.entries[i] = 0
	return out
}

// calendars holds the calendar of each state.
type calendars struct {
	chain *chain
	of    []calendar
	pages pages
}

func newCalendars(c *chain) calendars {
	return calendars{chain: c, of: make([]calendar, len(c.states))}
}

func (cs *calendars) reset() {
	cs.pages.slots = cs.pages.slots[:0]
	cs.pages.free = cs.pages.free[:0]
	for s := range cs.of {
		c := &cs.of[s]
		c.size = 0
		c.now = 0
		clear(c.entries)
	}
}

// serve reports whether state s has a calendar at present.
func (cs *calendars) serve(s int) bool { return len(cs.of[s].exits) > 0 }

// advance files the newcomers in the pool of state s, and takes those whose move is in this step.
func (cs *calendars) advance(s int, pools *pools, stream *random.Stream) {
	c := &cs.of[s]
	if c.size+len(pools.of[s]) == 0 {
		return
	}
	c.file(pools.of[s], &cs.pages, stream)
	for exit := range c.exits {
		i := cs.chain.firstEdge[s] + exit
		pools.leaving[i] = c.take(pools.leaving[i], c.now+exit, &cs.pages)
	}
	// Those who have outlasted the horizon are the next step's first newcomers.
	pools.of[s] = c.take(pools.of[s][:0], c.now+len(c.exits), &cs.pages)
	c.now = (c.now + c.stride) % len(c.entries)
}

// revise follows a change of parameters. Tokens that were filed for other probabilities go back to their pool.
func (cs *calendars) revise(rates *rates, pools *pools) {
	for s := naive + 1; s < len(cs.of); s++ {
		c := &cs.of[s]
		exits := make([]float64, 0, 8)
		for _, i := range cs.chain.exits[cs.chain.states[s].kind] {
			if e := &rates.exits[i]; e.fixed {
				exits = append(exits, e.highest)
			}
		}
		if len(exits) > maxCalendarExits {
			exits = nil
		}
		if slices.Equal(exits, c.exits) {
			continue
		}
		for i := range c.entries {
			pools.of[s] = c.take(pools.of[s], i, &cs.pages)
		}
		c.set(exits, rates.steps)
	}
}

// tokens yields the tokens that are filed for state s, page by page.
func (cs *calendars) tokens(s int) iter.Seq[[]token] {
	return func(yield func([]token) bool) {
		for _, entry := range cs.of[s].entries {
			for _, tokens := range cs.pages.of(entry) {
				if !yield(tokens) {
					return
				}
			}
		}
	}
}
