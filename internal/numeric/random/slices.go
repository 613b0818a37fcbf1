package random

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// Move says how many people leave one of several counts.
type Move struct {
	Index  int
	People int64
}

// Thin takes Binomial(counts[i], p) people from each count, and appends the draws that are above zero to moves.
func (s *Stream) Thin(moves []Move, counts []int64, p float64) []Move {
	b := &s.batch
	hazard := Hazard(p)
	odds := p / (1 - p)
	for i := range min(batchSize, len(counts)) {
		s.hazards[i] = hazard
		b.odds[i] = odds
	}
	for first := 0; first < len(counts); first += batchSize {
		some := counts[first:min(first+batchSize, len(counts))]
		size := b.screen(some, s.hazards[:], s.Words(len(some)))
		if size == 0 {
			continue
		}
		vector.Scale(b.ratio[:size], b.mean[:], odds/hazard)
		for _, i := range b.invert(size) {
			b.drawn[i] = s.Binomial(some[index(b.key[i])], p)
		}
		moves = b.take(moves, size, counts, first)
	}
	return moves
}

// ThinAt is [Stream.Thin] for probabilities that differ. Count i meets the one at index sites[i], and the [Hazard] of it.
func (s *Stream) ThinAt(moves []Move, counts []int64, sites []int32, chances, hazards []float64) []Move {
	b := &s.batch
	for first := 0; first < len(counts); first += batchSize {
		some := counts[first:min(first+batchSize, len(counts))]
		sites := sites[first:][:len(some)]
		gather(s.hazards[:], hazards, sites)
		size := b.screen(some, s.hazards[:], s.Words(len(some)))
		if size == 0 {
			continue
		}
		b.setOdds(size, some, sites, chances)
		for _, i := range b.invert(size) {
			count := index(b.key[i])
			b.drawn[i] = s.Binomial(some[count], chances[sites[count]])
		}
		moves = b.take(moves, size, counts, first)
	}
	return moves
}

// Poissons draws a Poisson variate of the mean sizes[i] × hazards[i] for each size, and appends those above zero to moves.
func (s *Stream) Poissons(moves []Move, sizes []int64, hazards []float64) []Move {
	b := &s.batch
	for first := 0; first < len(sizes); first += batchSize {
		some := sizes[first:min(first+batchSize, len(sizes))]
		size := b.screen(some, hazards[first:], s.Words(len(some)))
		if size == 0 {
			continue
		}
		// For the Poisson distribution, P(k+1) / P(k) = mean / (k+1).
		copy(b.ratio[:size], b.mean[:size])
		clear(b.odds[:size])
		for _, i := range b.invert(size) {
			b.drawn[i] = s.poisson(b.mean[i])
		}
		moves = b.list(moves, size, first)
	}
	return moves
}

// The loops below are not inlined, so that each keeps its values in registers.

//go:noinline
func gather(to, values []float64, indices []int32) {
	to = to[:len(indices)]
	for i, index := range indices {
		to[i] = values[index]
	}
}

//go:noinline
func (b *batch) setOdds(size int, counts []int64, sites []int32, chances []float64) {
	for i, key := range b.key[:size] {
		p := chances[sites[index(key)]]
		b.odds[i] = p / (1 - p)
		b.ratio[i] = float64(counts[index(key)]) * b.odds[i]
	}
}

// oneIfPositive returns 1 for a number above zero, and otherwise 0, with no branch: it is the sign bit of -n.
func oneIfPositive(n int64) int64 { return int64(uint64(-n) >> 63) }

// take appends the draws that are above zero to moves, and subtracts them from the counts. The batch holds the counts from
// index first on.
//
//go:noinline
func (b *batch) take(moves []Move, size int, counts []int64, first int) []Move {
	kept := int64(len(moves))
	moves = slices.Grow(moves, size)[:len(moves)+size]
	for i, key := range b.key[:size] {
		at := first + index(key)
		people := min(b.drawn[i], counts[at]) // rounding may leave a mass of 10^-16 past the count
		counts[at] -= people
		moves[kept] = Move{at, people}
		kept += oneIfPositive(people)
	}
	return moves[:kept]
}

// list is take without the subtraction.
func (b *batch) list(moves []Move, size, first int) []Move {
	kept := int64(len(moves))
	moves = slices.Grow(moves, size)[:len(moves)+size]
	for i, key := range b.key[:size] {
		moves[kept] = Move{first + index(key), b.drawn[i]}
		kept += oneIfPositive(b.drawn[i])
	}
	return moves[:kept]
}
