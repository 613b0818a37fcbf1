package random

import (
	"math/bits"
	"slices"
)

// alias is an alias table (Walker 1977) for a distribution on least, least+1, ... A draw picks a cell at random, and
// then one of the cell's two values. The cells lie in a slice that many tables share.
// Each cell holds the chance of keeping its own value in its high 48 bits, and the other value
// in its low 16.
type alias struct {
	first, size, least uint64
}

// newCell packs a cell. A uniform word is below it with the chance of keeping, to within 2^-48.
func newCell(keep float64, other uint16) uint64 { return uint64(keep*0x1p48)<<16 | uint64(other) }

func otherValue(cell uint64) uint64 { return cell & 0xffff }

// radix is the base in which a count or a mean is split, so that a few tables serve many of them:
// sums of independent binomials of one probability are binomial, and sums of Poissons are Poisson.
const radix = 64

// draw turns a random word into a value, with no branch. The product's high half picks a cell, and
// its low half is the uniform number that decides between the cell's two values.
func (a *alias) draw(cells []uint64, word uint64) uint64 {
	own, fraction := bits.Mul64(word, a.size)
	cell := cells[a.first+own]
	value := otherValue(cell)
	if fraction < cell {
		value = own
	}
	return a.least + value
}

// drawDigits turns each key into the sum of two draws: from the table of its units, and from that of its
// 64s. Higher digits are ignored. A loop of its own, with no calls, keeps its values in registers.
//
//go:noinline
func drawDigits(keys []int64, words []uint64, tables *[2][radix]alias, cells []uint64) {
	first := words[:len(keys)]
	second := words[len(keys):][:len(keys)]
	units := &tables[0]
	blocks := &tables[1]
	for i, key := range keys {
		fromUnits := units[uint64(key)%radix].draw(cells, first[i])
		fromBlocks := blocks[uint64(key)/radix%radix].draw(cells, second[i])
		keys[i] = int64(fromUnits + fromBlocks)
	}
}

// builder holds the cells of alias tables, and the space in which they are built.
type builder struct {
	cells        []uint64
	weights      []float64
	small, large []uint16
}

// negligible is the weight, relative to the mode's, at which a tail is cut. What lies beyond is rarer
// than a float64 can tell from never.
const negligible = 0x1p-56

// tabulate sets the weights of a unimodal distribution on [low, high], given ratio(k) = P(k+1) / P(k).
// It returns the value of the first weight, and their sum.
func (t *builder) tabulate(low, mode, high int64, ratio func(k float64) float64) (least int64, total float64) {
	t.weights = t.weights[:0]
	least = mode
	total = 1
	for weight := 1.0; least > low && weight > negligible; least-- {
		weight /= ratio(float64(least - 1))
		t.weights = append(t.weights, weight)
		total += weight
	}
	slices.Reverse(t.weights)
	t.weights = append(t.weights, 1)
	weight := 1.0
	for k := mode; k < high && weight > negligible; k++ {
		weight *= ratio(float64(k))
		t.weights = append(t.weights, weight)
		total += weight
	}
	return least, total
}

// add turns the weights into a table, by Vose's method (1991). The weights are scaled to a mean of 1. Each cell
// whose weight is under 1 is then filled up from one that is over.
func (t *builder) add(least int64, total float64) alias {
	weights := t.weights
	small := t.small[:0]
	large := t.large[:0]
	table := alias{uint64(len(t.cells)), uint64(len(weights)), uint64(least)}
	for i := range weights {
		t.cells = append(t.cells, uint64(i))
		weights[i] *= float64(len(weights)) / total
		if weights[i] < 1 {
			small = append(small, uint16(i))
		} else {
			large = append(large, uint16(i))
		}
	}
	cells := t.cells[table.first:]
	for len(small) > 0 && len(large) > 0 {
		taker := small[len(small)-1]
		giver := large[len(large)-1]
		small = small[:len(small)-1]
		cells[taker] = newCell(weights[taker], giver)
		weights[giver] = weights[giver] - 1 + weights[taker]
		if weights[giver] < 1 {
			large = large[:len(large)-1]
			small = append(small, giver)
		}
	}
	t.small = small
	t.large = large
	return table
}
