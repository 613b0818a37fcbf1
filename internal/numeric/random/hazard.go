package random

import "math"

// Hazard returns -log(1-p): the mean of a Poisson count that is above zero with probability p.
func Hazard(p float64) float64 {
	if p > 0.1 {
		return -math.Log1p(-p)
	}
	// -log(1-p) = 2 atanh(z) with z = p/(2-p). This is its series, whose next term is under 2^-54 of the first.
	z := p / (2 - p)
	zz := z * z
	return z * (2 + zz*(2.0/3+zz*(2.0/5+zz*(2.0/7+zz*(2.0/9+zz*(2.0/11))))))
}

// ThinByHazard is [Binomials.Thin] for probabilities that change from draw to draw. Count i meets the
// probability at index sites[i], and the [Hazard] of it.
//
// If Poisson(n * hazard) hits fall at random on n people, each is hit with that probability,
// independently. While hits are few, hardly any fall on the same person, and one comparison shows it.
func (s *Stream) ThinByHazard(counts []int64, moves []Move, sites []int32, chances, hazards []float64) []Move {
	moves = moves[:0]
	for first := 0; first < len(counts); first += batchSize {
		some := counts[first:min(first+batchSize, len(counts))]
		means := s.means[:len(some)]
		hits := s.hits[:len(some)]
		for i := 0; ; i++ {
			i += expectHits(means[i:], some[i:], sites[first+i:], hazards)
			if i == len(some) {
				break
			}
			if k := s.Binomial(some[i], chances[sites[first+i]]); k > 0 {
				some[i] -= k
				moves = append(moves, Move{first + i, k})
			}
			means[i] = 0
		}
		s.Poissons(hits, means)
		size, _ := s.batch.occupied(hits)
		for i, word := range s.Words(size) {
			// The chance that all k hits are distinct is at least 1 - k(k-1)/2n.
			k := s.batch.keys[uint8(i)]
			people := float64(some[s.batch.indices[uint8(i)]])
			if u := Unit(word); 2*people*(1-u) < float64(k*(k-1)) {
				s.batch.keys[i] = s.distinct(k, people, u)
			}
		}
		moves = s.batch.take(moves, size, some, first)
	}
	return moves
}

// expectHits sets the mean hits on each count. It stops at one that would take too many, and returns how
// many came before it.
//
//go:noinline
func expectHits(means []float64, counts []int64, sites []int32, hazards []float64) int {
	means = means[:len(counts)]
	sites = sites[:len(counts)]
	for i, n := range counts {
		hazard := hazards[sites[i]]
		means[i] = float64(n) * hazard
		if !(means[i] < radix && hazard < 1) {
			return i
		}
	}
	return len(counts)
}

// distinct counts the people hit by some hits. The uniform u decides which is the first repeat.
func (s *Stream) distinct(hits int64, people, u float64) int64 {
	hit := 0.0
	allDistinct := 1.0
	share := 1 / people
	for range hits {
		allDistinct *= (people - hit) * share
		if u < allDistinct {
			hit++
		} else {
			u = s.Float64()
			allDistinct = 1
		}
	}
	return int64(hit)
}
