package random

import (
	"math"
	"sync"
)

// poissonTables serve the means digit/64, digit and 64 * digit.
type poissonTables struct {
	cells  []uint64
	levels [3][radix]alias
}

var sharedPoissonTables = sync.OnceValue(func() *poissonTables {
	var t poissonTables
	var s builder
	for level := range t.levels {
		for digit := range int64(radix) {
			mean := math.Ldexp(float64(digit), 6*(level-1))
			t.levels[level][digit] = s.add(s.tabulate(0, int64(mean), digit*math.MaxInt32, func(k float64) float64 { return mean / (k + 1) }))
		}
	}
	t.cells = s.cells
	return &t
})

// Poissons sets each count to a Poisson variate of the mean at its index. The time of one is constant
// up to a mean of 4,096, and linear beyond.
//
// The mean is split into 64ths, units and 64s, each with an alias table. What remains is under 1/64,
// and is taken off the clock: the time to the next point of a unit Poisson process. The points that fall
// within a time m are Poisson(m), and with m so small there is seldom one.
func (s *Stream) Poissons(counts []int64, means []float64) {
	for first := 0; first < len(means); first += batchSize {
		some := means[first:min(first+batchSize, len(means))]
		keys := counts[first:][:len(some)]
		rare := 0
		for done := 0; ; done++ {
			var passed int
			passed, s.clock = splitMeans(keys[done:], some[done:], s.clock)
			done += passed
			if done == len(some) {
				break
			}
			s.batch.indices[rare] = uint8(done)
			s.batch.keys[rare] = s.rareParts(uint64(keys[done]) / (radix * radix))
			rare++
		}
		drawDigits(keys, s.Words(2*len(keys)), (*[2][radix]alias)(s.poisson.levels[:]), s.poisson.cells)
		for i, index := range s.batch.indices[:rare] {
			keys[index] += s.batch.keys[i]
		}
	}
}

// splitMeans sets each key to a mean's number of 64ths, and takes the rest off the clock. It stops at a
// variate that has a rare part, and returns how many came before it.
//
//go:noinline
func splitMeans(keys []int64, means []float64, clock float64) (int, float64) {
	keys = keys[:len(means)]
	for i, mean := range means {
		parts := int64(mean * radix)
		keys[i] = parts
		clock -= mean - float64(parts)/radix
		if clock < 0 || parts >= radix*radix {
			return i, clock
		}
	}
	return len(means), clock
}

// rareParts draws the part of a variate that comes from the 64s of its mean, and from the clock.
func (s *Stream) rareParts(large uint64) (count int64) {
	for ; large > 0; large -= min(large, radix-1) {
		count += int64(s.poisson.levels[2][min(large, radix-1)].draw(s.poisson.cells, s.Uint64()))
	}
	for ; s.clock < 0; s.clock += s.exponential() {
		count++
	}
	return count
}
