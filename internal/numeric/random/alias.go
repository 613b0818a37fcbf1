package random

import (
	"math/bits"
	"slices"
)

// alias is Walker's table for a distribution on least, least+1, ... Its cells lie in a slice that many
// tables share. Each holds the chance of keeping its own value in its high 48 bits, and the other value
// in its low 16.
type alias struct {
	first, size, least uint64
}

// digits is the base in which a count or a mean is split, so that a few tables serve many of them:
// sums of independent binomials of one probability are binomial, and sums of Poissons are Poisson.
const digits = 64

// draw turns a random word into a value, with no branch. The product's high half picks a cell, and
// its low half is the uniform number that decides between the cell's two values.
func (a *alias) draw(cells []uint64, word uint64) uint64 {
	own, fraction := bits.Mul64(word, a.size)
	cell := cells[a.first+own]
	value := cell & 0xffff
	if fraction < cell {
		value = own
	}
	return a.least + value
}

// drawDigits turns each key into the sum of two draws: from the table of its units, and from that of its
// 64s. Higher digits are ignored. A loop of its own, with no calls, keeps its values in registers.
//
//go:noinline
func drawDigits(keys []int64, words []uint64, tables *[2][digits]alias, cells []uint64) {
	first := words[:len(keys)]
	second := words[len(keys):][:len(keys)]
	units := &tables[0]
	blocks := &tables[1]
	for i, key := range keys {
		keys[i] = int64(units[uint64(key)%digits].draw(cells, first[i]) + blocks[uint64(key)/digits%digits].draw(cells, second[i]))
	}
}

// shelf holds the cells of alias tables, and the space in which they are built.
type shelf struct {
	cells        []uint64
	weights      []float64
	short, ample []uint16
}

// negligible is the weight, relative to the mode's, at which a tail is cut. What lies beyond is rarer
// than a float64 can tell from never.
const negligible = 0x1p-56

// tabulate sets the weights of a unimodal distribution on [low, high], given ratio(k) = P(k+1) / P(k).
// It returns the value of the first weight, and their sum.
func (t *shelf) tabulate(low, mode, high int64, ratio func(k float64) float64) (least int64, total float64) {
	t.weights = t.weights[:0]
	least = mode
	total = 1
	for weight := 1.0; least > low && weight > negligible; least-- {
		weight /= ratio(float64(least - 1))
		t.weights = append(t.weights, weight)
		total = total + weight
	}
	slices.Reverse(t.weights)
	t.weights = append(t.weights, 1)
	for k, weight := mode, 1.0; k < high && weight > negligible; k++ {
		weight *= ratio(float64(k))
		t.weights = append(t.weights, weight)
		total = total + weight
	}
	return least, total
}

// add turns the weights into a table, by Vose's method (1991).
func (t *shelf) add(least int64, total float64) alias {
	weights := t.weights
	short := t.short[:0]
	ample := t.ample[:0]
	table := alias{uint64(len(t.cells)), uint64(len(weights)), uint64(least)}
	for i := range weights {
		t.cells = append(t.cells, uint64(i))
		weights[i] *= float64(len(weights)) / total
		if weights[i] < 1 {
			short = append(short, uint16(i))
		} else {
			ample = append(ample, uint16(i))
		}
	}
	for cells := t.cells[table.first:]; len(short) > 0 && len(ample) > 0; {
		taker := short[len(short)-1]
		giver := ample[len(ample)-1]
		short = short[:len(short)-1]
		cells[taker] = uint64(weights[taker]*0x1p48)<<16 | uint64(giver)
		weights[giver] = weights[giver] - 1 + weights[taker]
		if weights[giver] < 1 {
			ample = ample[:len(ample)-1]
			short = append(short, giver)
		}
	}
	t.short = short
	t.ample = ample
	return table
}
