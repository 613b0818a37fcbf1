package random

import "math/bits"

// Categorical draws from a distribution on up to 65,535 outcomes, by an alias table (Walker 1977). A draw picks a cell
// at random, and then one of the cell's two outcomes.
type Categorical struct {
	// Each cell holds the chance of keeping its own outcome in its high 48 bits, and the other outcome in its low 16.
	cells []uint64
	// The rest is the space in which the table is built.
	weights      []float64
	small, large []uint16
}

// newCell packs a cell. A uniform word is below it with the chance of keeping, to within 2^-48.
func newCell(keep float64, other uint16) uint64 { return uint64(keep*0x1p48)<<16 | uint64(other) }

func otherOutcome(cell uint64) uint64 { return cell & 0xffff }

// Set takes the probabilities of the outcomes 0, 1, ..., which add up to 1.
//
// It is Vose's method (1991). The probabilities are scaled to a mean of 1. Each cell whose weight is under 1 is then
// filled up from one that is over.
func (c *Categorical) Set(probabilities []float64) {
	c.weights = append(c.weights[:0], probabilities...)
	weights := c.weights
	small := c.small[:0]
	large := c.large[:0]
	c.cells = c.cells[:0]
	for i := range weights {
		c.cells = append(c.cells, uint64(i))
		weights[i] *= float64(len(weights))
		if weights[i] < 1 {
			small = append(small, uint16(i))
		} else {
			large = append(large, uint16(i))
		}
	}
	for len(small) > 0 && len(large) > 0 {
		taker := small[len(small)-1]
		giver := large[len(large)-1]
		small = small[:len(small)-1]
		c.cells[taker] = newCell(weights[taker], giver)
		weights[giver] = weights[giver] - 1 + weights[taker]
		if weights[giver] < 1 {
			large = large[:len(large)-1]
			small = append(small, giver)
		}
	}
	c.weights = weights
	c.small = small
	c.large = large
}

// Draw turns each random word into an outcome, in place and with no branch. The high half of word × cells picks a
// cell, and the low half is the uniform number that decides between the cell's two outcomes. Inlined, the loop would
// run out of registers.
//
//go:noinline
func (c *Categorical) Draw(words []uint64) {
	cells := c.cells
	for i, word := range words {
		own, fraction := bits.Mul64(word, uint64(len(cells)))
		cell := cells[own]
		outcome := otherOutcome(cell)
		if fraction < cell {
			outcome = own
		}
		words[i] = outcome
	}
}
