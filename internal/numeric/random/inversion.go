package random

import (
	"math"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

const (
	// batchSize is the number of variates that samplers for slices draw at a time. An index fits in a byte.
	batchSize = 256
	// group is the number of variates that the vector code inverts in step, and so may read and write past a batch's end.
	group = 32
	// largeMean is the mean from which rejection is faster than inversion.
	largeMean = 96
	// undecided is the number of masses after which inversion gives up. Below largeMean, the mass beyond is under 10^-40.
	undecided = 256
)

// batch draws binomial or Poisson variates by inversion, in loops that vector instructions can run: screen drops those
// that are sure to be zero, which most are, and invert works out the others. Both have twins in assembly, which
// give the same bits.
//
// For n trials of probability p, with the hazard h = -log(1-p) and the odds p / (1-p),
//
//	P(0) = exp(-n h)        P(k+1) = P(k) (n odds - k odds) / (k+1)
//
// The variate is the number of these masses that can be taken off a uniform number before it is used up.
type batch struct {
	// These describe the variates that passed the screen. A key is a random word whose lowest byte has been replaced by
	// the variate's index. The mean is n h, the mass P(0), and the ratio n odds.
	key                     [batchSize + group]uint64
	mean, mass, ratio, odds [batchSize + group]float64
	drawn                   [batchSize + group]int64
	// rest is where the code for AVX2 keeps what is left of the uniform numbers.
	rest [batchSize]float64 //nolint:unused // the assembly uses it
	// left is the space for the indices of the undecided.
	left [batchSize]uint8
}

// reciprocals holds 1 / (k+1).
var reciprocals = func() (table [undecided]float64) {
	for k := range table {
		table[k] = 1 / float64(k+1)
	}
	return table
}()

// screen gives each count a uniform number, and keeps those for which it is above 1 - n h, a lower bound on P(0). It
// sets their keys and means, and returns how many there are.
func (b *batch) screen(counts []int64, hazards []float64, words []uint64) (size int) {
	hazards = hazards[:len(counts)]
	words = words[:len(counts)]
	done := 0
	switch {
	case vector.AVX512:
		return screenAVX512(b, counts, hazards, words)
	case vector.AVX2:
		done = vector.WholeFours(len(counts))
		size = screenAVX2(b, counts[:done], hazards, words, &vector.Packings)
	}
	for i := done; i < len(counts); i++ {
		mean := float64(float64(counts[i]) * hazards[i]) // the conversion forbids fusing
		b.key[size] = words[i]&^0xff | uint64(i)
		b.mean[size] = mean
		size += vector.OneIf[int](Unit(words[i]) > 1-mean)
	}
	return size
}

// index returns the index of the count that a key belongs to.
func index(key uint64) int { return int(uint8(key)) }

// invert draws the first variates, and returns those that it has left undecided, such as those of a large mean.
func (b *batch) invert(size int) []uint8 {
	unfinished := true
	clear(b.mean[size:][:group]) // which makes the rest of the last group zero at once
	switch {
	case vector.AVX512:
		unfinished = invertAVX512(b, size)
	case vector.AVX2:
		firstMassesAVX2(b, size)
		unfinished = invertAVX2(b, size)
	default:
		b.invertPortable(size)
	}
	left := uint64(0)
	for i := 0; unfinished && i < size; i++ {
		b.left[left] = uint8(i)
		left += uint64(b.drawn[i]) / undecided
	}
	return b.left[:left]
}

func (b *batch) invertPortable(size int) {
	expOfMinus(b.mass[:size], b.mean[:size])
	for i, mass := range b.mass[:size] {
		k := undecided
		if b.mean[i] < largeMean {
			k = massesWithin(Unit(b.key[i]), mass, b.ratio[i], b.odds[i])
		}
		b.drawn[i] = int64(k)
	}
}

// massesWithin counts the masses that add up to less than u, given the first.
func massesWithin(u, mass, ratio, odds float64) (k int) {
	for u -= mass; u > 0 && k < undecided; k++ {
		mass = float64(mass * (ratio * reciprocals[k])) // the conversion forbids fusing
		ratio -= odds
		u -= mass
	}
	return k
}

// expConstants holds -1 / log 2, and log 2 in two parts, of which the first has so few bits that its multiples are exact.
var expConstants = [...]float64{-math.Log2E, 0x1.62e42fep-1, math.Ln2 - 0x1.62e42fep-1}

const expTerms = 14

// expSeries holds 1/13!, 1/12!, ..., 1/0!.
var expSeries = [expTerms]float64{
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720,
	1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// expOfMinus sets exp(-x) for each x from 0 to largeMean, as 2^j exp(r) with |r| <= log(2) / 2. Unlike math.Exp, it takes
// the same steps on every processor, and in the assembly. The conversions forbid fusing.
func expOfMinus(to, xs []float64) {
	for i, x := range xs {
		j := math.RoundToEven(x * expConstants[0])
		r := -x - float64(j*expConstants[1]) - float64(j*expConstants[2])
		// Horner's rule is written out, since a loop would take three times the instructions.
		c := &expSeries
		sum := float64((float64((float64(c[0]*r)+c[1])*r)+c[2])*r) + c[3]
		sum = float64((float64((float64(sum*r)+c[4])*r)+c[5])*r) + c[6]
		sum = float64((float64((float64(sum*r)+c[7])*r)+c[8])*r) + c[9]
		sum = float64((float64((float64(sum*r)+c[10])*r)+c[11])*r) + c[12]
		sum = float64(sum*r) + c[13]
		to[i] = sum * math.Float64frombits(uint64(1023+int64(j))<<52)
	}
}
