package stochastic

import "math/bits"

// roster seats individuals in a row, place by place and link by link, and finds the token of any seat in
// constant time. At two bits a person and a word a link it stays in cache, where an array of tokens
// would not.
//
// A bit marks the last seat of each link, so a seat's link is the number of marks before it. That is a rank query on a
// bit vector (Jacobson 1989): a stored count for each block of 64 seats, plus a population count within the block.
type roster struct {
	places []span
	blocks []rosterBlock
	// links holds, for each link, what must be added to a seat to make its token.
	links []token
	seats uint32
}

// span is the seats of one place, and the links that they belong to.
type span struct {
	first, size      uint32
	firstLink, links uint32
}

// rosterBlock describes 64 seats.
type rosterBlock struct {
	ends   uint64 // a bit for each seat that is the last of its link
	before uint64 // the links that end before this block
}

func newRoster(places, links, individuals int) roster {
	return roster{places: make([]span, places), blocks: make([]rosterBlock, individuals/64+1), links: make([]token, 0, links)}
}

// add seats the people of a link, given the token of the first, and returns the first seat.
func (r *roster) add(place int, firstToken token, people uint32) uint32 {
	first := r.seats
	if r.places[place].size == 0 {
		r.places[place].first = first
		r.places[place].firstLink = uint32(len(r.links))
	}
	r.places[place].links++
	r.places[place].size += people
	r.seats += people
	for block := (first + 63) / 64; block*64 < r.seats; block++ {
		r.blocks[block].before = uint64(len(r.links))
	}
	r.blocks[(r.seats-1)/64].ends |= 1 << ((r.seats - 1) % 64)
	r.links = append(r.links, firstToken-token(first))
	return first
}

// link returns the rank of a seat's link.
func (b *rosterBlock) link(seat uint32) uint64 {
	return b.before + onesBelow(b.ends, seat)
}

// onesBelow counts the set bits of a word below bit i mod 64. It shifts the others out in two steps, by 63 - i and
// by 1, since a single shift by 64 would need a branch.
func onesBelow(word uint64, i uint32) uint64 { return uint64(bits.OnesCount64(word << (^i % 64) << 1)) }

func (r *roster) token(seat uint32) token { return r.links[r.blocks[seat/64].link(seat)] + token(seat) }

// tokens looks up a batch of seats. Each of the two loads may miss the cache. In a short loop of its
// own, the processor overlaps dozens of them.
//
//go:noinline
func (r *roster) tokens(out []token, seats []uint32) {
	out = out[:len(seats)]
	blocks := r.blocks
	links := r.links
	for i, seat := range seats {
		out[i] = token(blocks[seat/64].link(seat))
	}
	for i, seat := range seats {
		out[i] = links[out[i]] + token(seat)
	}
}

// prefetch fetches those parts of a place's tables of which some hits will touch most cache lines.
func (r *roster) prefetch(seats span, marks bitset, hits int64) {
	first := seats.first / 64
	past := (seats.first + seats.size + 63) / 64
	if 4*hits >= int64(past-first) {
		prefetch(marks[first:past])
		prefetch(r.blocks[first:past])
	}
	if 4*hits >= int64(seats.links) {
		prefetch(r.links[seats.firstLink:][:seats.links])
	}
}
