package stochastic

import (
	"math/bits"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// bitset is a set of small numbers. It answers in 0 and 1, which hot loops add up in place of a branch.
type bitset []uint64

// bit returns 1 if a number is in the set.
func (b bitset) bit(i uint64) uint64 { return b[i/64] >> (i % 64) & 1 }

// add puts in a number, and returns 1 if it is new.
func (b bitset) add(i uint64) (added uint64) {
	word := b[i/64]
	with := word | 1<<(i%64)
	b[i/64] = with
	return vector.OneIf[uint64](with != word)
}

func (b bitset) remove(i uint64) { b[i/64] &^= 1 << (i % 64) }

// fill puts in, or takes out, the numbers from first up to past.
func (b bitset) fill(first, past uint64, in bool) {
	for first < past {
		size := min(past-first, 64-first%64)
		mask := lowBits(size) << (first % 64)
		b[first/64] &^= mask
		if in {
			b[first/64] |= mask
		}
		first += size
	}
}

// count returns how many of the numbers from first up to past are in the set.
func (b bitset) count(first, past uint64) (members int64) {
	for first < past {
		size := min(past-first, 64-first%64)
		members += int64(bits.OnesCount64(b[first/64] >> (first % 64) & lowBits(size)))
		first += size
	}
	return members
}

// lowBits returns a word whose n lowest bits are set.
func lowBits(n uint64) uint64 { return ^uint64(0) >> (64 - n) }
