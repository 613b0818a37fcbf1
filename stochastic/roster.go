package stochastic

import (
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// roster seats individuals in a row, cell by cell and part by part, and finds the token of any seat in
// constant time. At two bits a person and a word a part it stays in cache, where an array of tokens
// would not.
//
// A bit marks the last seat of each part, so a seat's part is the number of marks before it. That is a rank query on a
// bit vector (Jacobson 1989): a stored count for each block of 64 seats, plus a population count within the block.
type roster struct {
	// spans and sizes give the seats of each cell, and their number.
	spans  []random.Span
	sizes  []int64
	blocks []rosterBlock
	// parts holds, for each part, what must be added to a seat to make its token.
	parts []token
	seats uint32
}

// rosterBlock describes 64 seats.
type rosterBlock struct {
	ends   uint64 // a bit for each seat that is the last of its part
	before uint64 // the parts that end before this block
}

func newRoster(cells, parts, individuals int) roster {
	return roster{
		spans:  make([]random.Span, cells),
		sizes:  make([]int64, cells),
		blocks: makeScattered[rosterBlock](individuals/64+1, individuals/64+1),
		parts:  makeScattered[token](0, parts),
	}
}

// add seats the people of a part, after those already in a cell.
func (r *roster) add(cell int32, p part) {
	first := r.seats
	if r.sizes[cell] == 0 {
		r.spans[cell] = random.NewSpan(first, 0)
	}
	r.spans[cell] += random.Span(p.people)
	r.sizes[cell] += p.people
	r.seats += uint32(p.people)
	for block := (first + 63) / 64; block*64 < r.seats; block++ {
		r.blocks[block].before = uint64(len(r.parts))
	}
	r.blocks[(r.seats-1)/64].ends |= 1 << ((r.seats - 1) % 64)
	r.parts = append(r.parts, newToken(p.home, p.work)+token(p.unit)-token(first))
}

// part returns the rank of a seat's part.
func (b *rosterBlock) part(seat uint64) uint64 { return b.before + onesBelow(b.ends, seat) }

// onesBelow counts the set bits of a word below bit i mod 64. It shifts the others out in two steps, by 63 - i and
// by 1, since a single shift by 64 would need a branch.
func onesBelow(word, i uint64) uint64 { return uint64(bits.OnesCount64(word << (^i % 64) << 1)) }

func (r *roster) token(seat uint64) token { return r.parts[r.blocks[seat/64].part(seat)] + token(seat) }

// appendTokens looks up a batch of seats. Each of the two loads may miss the cache. In a short loop of its
// own, the processor overlaps dozens of them.
//
//go:noinline
func (r *roster) appendTokens(tokens []token, seats []uint64) []token {
	tokens = slices.Grow(tokens, len(seats))
	out := tokens[len(tokens):][:len(seats)]
	blocks := r.blocks
	parts := r.parts
	if vector.AVX2 {
		findPartsBMI2(out, seats, blocks, parts)
	} else {
		for i, seat := range seats {
			out[i] = token(blocks[seat/64].part(seat))
		}
	}
	for i, seat := range seats {
		out[i] = parts[out[i]] + token(seat)
	}
	return tokens[:len(tokens)+len(seats)]
}
