package random

import "slices"

// Move says how many people leave one of several counts.
type Move struct {
	Index  int
	People int64
}

// batchSize is the number of variates that samplers for slices draw at a time. An index fits in a byte.
const batchSize = 256

// batch is a selection of counts, on its way through loops that have no unpredictable branch. They are
// not inlined, so that each keeps its values in registers.
type batch struct {
	indices [batchSize]uint8
	keys    [batchSize]int64
}

// oneIfPositive returns 1 for a count above zero, and 0 for zero, with no branch: it is the sign bit of -n.
func oneIfPositive(n int64) int { return int(uint64(-n) >> 63) }

// occupied gathers the counts above zero with their indices. It returns how many there are, and the
// bitwise or of them all, which bounds each of their digits.
//
//go:noinline
func (b *batch) occupied(counts []int64) (size int, bits int64) {
	for i, n := range counts {
		b.indices[uint8(size)] = uint8(i)
		b.keys[uint8(size)] = n
		size += oneIfPositive(n)
		bits |= n
	}
	return size, bits
}

// take subtracts the first keys from the counts at their indices, and appends the moves that are above
// zero. The counts are those from index first on.
//
//go:noinline
func (b *batch) take(moves []Move, size int, counts []int64, first int) []Move {
	kept := len(moves)
	moves = slices.Grow(moves, size)[:kept+size]
	for i, k := range b.keys[:size] {
		index := int(b.indices[i])
		counts[index] -= k
		moves[kept] = Move{first + index, k}
		kept += oneIfPositive(k)
	}
	return moves[:kept]
}
