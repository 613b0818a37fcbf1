package random

import "slices"

// Move says how many people leave one of several counts.
type Move struct {
	Index  int
	People int64
}

// Thin takes Binomial(counts[i], p) people from each count, and appends the draws that are above zero to moves.
func (s *Stream) Thin(moves []Move, counts []int64, p float64) []Move {
	hazard := Hazard(p)
	for i := range min(batchSize, len(counts)) {
		s.chances[i] = p
		s.hazards[i] = hazard
	}
	for first := 0; first < len(counts); first += batchSize {
		moves = s.thinBatch(moves, counts, first)
	}
	return moves
}

// ThinAt is [Stream.Thin] for probabilities that differ. Count i meets the one at index sites[i], and the [Hazard] of it.
func (s *Stream) ThinAt(moves []Move, counts []int64, sites []int32, chances, hazards []float64) []Move {
	hazards = hazards[:len(chances)]
	for first := 0; first < len(counts); first += batchSize {
		for i, site := range sites[first:min(first+batchSize, len(counts))] {
			s.chances[uint8(i)] = chances[site]
			s.hazards[uint8(i)] = hazards[site]
		}
		moves = s.thinBatch(moves, counts, first)
	}
	return moves
}

// thinBatch thins a batch of counts from index first on, whose chances and hazards are in the stream's scratch space.
func (s *Stream) thinBatch(moves []Move, counts []int64, first int) []Move {
	counts = counts[first:min(first+batchSize, len(counts))]
	b := &s.batch
	size := b.screen(counts, s.chances[:], s.hazards[:], s.Words(len(counts)))
	if size == 0 {
		return moves
	}
	if b.invert(size) {
		for i, index := range b.index[:size] {
			if b.drawn[i] == undecided {
				b.drawn[i] = s.Binomial(counts[index], s.chances[index])
			}
		}
	}
	return b.take(moves, size, counts, first)
}

// Poissons draws a Poisson variate of the mean sizes[i] × hazards[i] for each size, and appends those above zero to moves.
func (s *Stream) Poissons(moves []Move, sizes []int64, hazards []float64) []Move {
	b := &s.batch
	for first := 0; first < len(sizes); first += batchSize {
		some := sizes[first:min(first+batchSize, len(sizes))]
		size := b.screen(some, hazards[first:], hazards[first:], s.Words(len(some)))
		if size == 0 {
			continue
		}
		// For the Poisson distribution, P(k+1) / P(k) = mean / (k+1).
		copy(b.ratio[:size], b.mean[:size])
		clear(b.odds[:size])
		if b.invert(size) {
			for i, mean := range b.mean[:size] {
				if b.drawn[i] == undecided && mean < largeMean {
					b.drawn[i] = int64(mean) // rounding left something over, which happens once in 10^14 draws
				} else if b.drawn[i] == undecided {
					b.drawn[i] = s.poisson(mean)
				}
			}
		}
		moves = b.list(moves, size, first)
	}
	return moves
}

// oneIfPositive returns 1 for a number above zero, and otherwise 0, with no branch: it is the sign bit of -n.
func oneIfPositive(n int64) int64 { return int64(uint64(-n) >> 63) }

// take subtracts the draws from their counts, and lists them as list does.
func (b *batch) take(moves []Move, size int, counts []int64, first int) []Move {
	kept := int64(len(moves))
	moves = slices.Grow(moves, size)[:len(moves)+size]
	for i, index := range b.index[:size] {
		k := min(b.drawn[i], counts[index]) // rounding may leave a mass of 10^-16 past the count
		counts[index] -= k
		moves[kept] = Move{first + int(index), k}
		kept += oneIfPositive(k)
	}
	return moves[:kept]
}

// list appends the draws that are above zero. The batch holds the counts from index first on.
func (b *batch) list(moves []Move, size, first int) []Move {
	kept := int64(len(moves))
	moves = slices.Grow(moves, size)[:len(moves)+size]
	for i, index := range b.index[:size] {
		moves[kept] = Move{first + int(index), b.drawn[i]}
		kept += oneIfPositive(b.drawn[i])
	}
	return moves[:kept]
}
