// Package random draws the variates of the stochastic engine. Every sampler is exact: none replaces
// its distribution by a normal or a Poisson one, and the only error is that of float64 rounding.
//
// pcg.go turns a seed into the state of the generators of xoshiro.go, whose words a [Stream] hands out. binomial.go,
// poisson.go and hypergeometric.go draw one variate at a time. slices.go draws one for each of many counts, by the vector
// loops of inversion.go, alias.go draws many from one table, and span.go many integers from
// ranges. The assembly has twins of these loops for AVX-512 and AVX2, which give the same bits.
//
// Nothing here is safe for concurrent use. Each worker owns a [Stream].
package random

import "math/bits"

// MaxWords is the most random words that are made at a time: enough to hide the cost of the call, and
// few enough to stay in the first-level cache.
const MaxWords = 2 * batchSize

// Stream is a source of random numbers. Call Seed before drawing.
type Stream struct {
	*buffers
	// Words come from one block and single draws from another, so that a loop over words may draw. These count the words
	// at the start of each that are still to be used.
	bulkLeft, singleLeft int
	// weights is scratch space.
	weights []float64
}

// buffers has no pointers and is allocated alone, so that its arrays start on cache lines. A vector that straddles two
// lines takes twice as long.
type buffers struct {
	lanes        lanes
	bulk, single [MaxWords]uint64
	// The rest is scratch space.
	batch   batch
	hazards [batchSize]float64
}

// Seed starts the stream of one realization. What follows depends on the two numbers alone.
func (s *Stream) Seed(seed uint64, realization int) {
	if s.buffers == nil {
		s.buffers = new(buffers)
	}
	s.lanes.seed(seed, uint64(realization))
	s.bulkLeft = 0
	s.singleLeft = 0
	s.Uint64() // Streams begin at their second word. Changing that would change what a seed draws from a prior.
}

// Words returns n random words, up to [MaxWords], which are the caller's until the next call of Words or
// of a sampler for slices. Hot loops take their words this way, so that they make no calls.
func (s *Stream) Words(n int) []uint64 {
	if s.bulkLeft < n {
		unused := s.bulkLeft / laneCount * laneCount // the lanes fill whole rounds
		s.lanes.fill(s.bulk[unused:])
		s.bulkLeft = MaxWords
	}
	s.bulkLeft -= n
	return s.bulk[s.bulkLeft:][:n]
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	if s.singleLeft == 0 {
		s.refill()
	}
	s.singleLeft--
	return s.single[s.singleLeft]
}

func (s *Stream) refill() {
	s.lanes.fill(s.single[:])
	s.singleLeft = MaxWords
}

// Float64 returns a uniform number strictly between 0 and 1.
func (s *Stream) Float64() float64 { return Unit(s.Uint64()) }

// Unit turns a random word into a uniform number strictly between 0 and 1: an odd multiple of 2^-53.
func Unit(word uint64) float64 { return float64(int64(word>>11|1)) * 0x1p-53 }

// Below turns a random word into a uniform integer in [0, n). Each has probability 1/n to within 2^-64.
// It is floor(word * n / 2^64), which needs no division (Lemire 2019).
func Below(word, n uint64) uint64 {
	high, _ := bits.Mul64(word, n)
	return high
}
