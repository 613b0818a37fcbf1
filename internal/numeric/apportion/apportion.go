// Package apportion shares whole people, or doses, among groups so that the total stays exact.
package apportion

import (
	"math/bits"
	"slices"
)

// goldenFraction is 2^64 / φ. Its multiples modulo 2^64 spread evenly however many are taken (Knuth, TAOCP 6.4).
const goldenFraction = 0x9e3779b97f4a7c15

// Systematic sets shares[i] to total × sizes[i] / Σ sizes, rounded up or down, so that the shares add up to total.
// total is at most Σ sizes, and no share then passes its size.
//
// This is systematic sampling (Madow 1949): the running sums are rounded, from an offset that turn decides. Over
// consecutive turns each group is rounded up as often as its fraction asks, even where that is a small one.
func Systematic(shares, sizes []int64, total int64, turn int) {
	var whole uint64
	for _, size := range sizes {
		whole += uint64(size)
	}
	offset, _ := bits.Mul64(uint64(turn)*goldenFraction+1<<63, whole)
	var running, given uint64
	for i, size := range sizes {
		shares[i] = 0
		if size == 0 {
			continue
		}
		running += uint64(size)
		// due = floor((total × running + offset) / whole), in 128 bits.
		high, low := bits.Mul64(uint64(total), running)
		low, carry := bits.Add64(low, offset, 0)
		due, _ := bits.Div64(high+carry, low, whole)
		shares[i] = int64(due - given)
		given = due
	}
}

// Weighted is [Systematic] in proportion to weights[i] × sizes[i]. A group that would pass its size gives all that it
// has, and the others make up the rest. Groups of weight zero give only once all others are used up.
func Weighted(sizes []int64, weights []float64, total int64, turn int) []int64 {
	shares := make([]int64, len(sizes))
	weights = slices.Clone(weights)
	for total > 0 {
		mass := 0.0
		for i, size := range sizes {
			mass += weights[i] * float64(size-shares[i])
		}
		if mass == 0 {
			break
		}
		// Fill the heaviest group if its due passes its size. Otherwise no group's does.
		heaviest := slices.Index(weights, slices.Max(weights))
		if float64(total)*weights[heaviest] < mass {
			total -= roundDues(shares, sizes, weights, float64(total)/mass, total, turn)
			break
		}
		shares[heaviest] = min(sizes[heaviest], total)
		total -= shares[heaviest]
		weights[heaviest] = 0
	}
	room := make([]int64, len(sizes))
	for i, size := range sizes {
		room[i] = size - shares[i]
	}
	rest := make([]int64, len(sizes))
	Systematic(rest, room, total, turn)
	for i := range shares {
		shares[i] += rest[i]
	}
	return shares
}

// roundDues adds scale × weights[i] × sizes[i] to each share, rounded systematically, and returns what it gave.
func roundDues(shares, sizes []int64, weights []float64, scale float64, total int64, turn int) (given int64) {
	running := float64((uint64(turn)*goldenFraction+1<<63)>>11) / (1 << 53)
	for i, size := range sizes {
		if weights[i] == 0 {
			continue
		}
		running += scale * weights[i] * float64(size)
		shares[i] = min(min(int64(running), total)-given, size)
		given += shares[i]
	}
	return given
}
