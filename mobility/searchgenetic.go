package mobility

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

const (
	// generationSize is the number of topologies bred before any is scored. It is fixed, so that the result
	// does not depend on the number of workers.
	generationSize = 16
	// parentCount is the number of best topologies that may breed.
	parentCount = 48
	// maxRepeats is the number of children that may have been scored already before the search gives up.
	maxRepeats = 4096
)

// evolve tries the greedy choice under each merit, and then breeds until the evaluations are spent or
// nothing new is found.
func (r *searchRun) evolve(ctx context.Context, merits [][]float64) error {
	var children []Topology
	for _, merit := range merits {
		closed := make(Topology, len(r.Costs))
		gainful := slices.DeleteFunc(byFalling(merit, r.affordable), func(i int) bool { return merit[i] <= 0 })
		r.fill(closed, gainful)
		children = append(children, closed)
	}
	var stream random.Stream
	stream.Seed(r.Seed, 0)
	b := breeder{r, rand.New(&stream), merits}
	for {
		if err := r.try(ctx, children...); err != nil {
			return err
		}
		if len(r.affordable) == 0 || len(r.scores) >= r.Evaluations {
			return nil
		}
		children = b.generation()
		if children == nil {
			return nil
		}
	}
}

// breeder makes new topologies from the best that a search has seen.
type breeder struct {
	*searchRun
	random *rand.Rand
	merits [][]float64
}

// generation returns children that have not been scored, or nil if it finds none.
func (b breeder) generation() []Topology {
	var children []Topology
	for repeats := 0; len(children) < generationSize && repeats < maxRepeats; {
		// The more children are repeats, the more mutations the next one gets.
		child := b.child(1 + b.random.IntN(2+repeats/generationSize))
		if _, seen := b.scores[child.String()]; seen {
			repeats++
		} else {
			children = append(children, child)
		}
	}
	return children
}

// child copies a parent or, half of the time, takes each candidate from one of two (uniform crossover). It then
// flips some candidates (mutation), and applies the repair operator of Chu and Beasley (1998): drop closures until
// the budget holds, and then add those that still fit.
func (b breeder) child(flips int) Topology {
	closed := slices.Clone(b.parent())
	if b.random.IntN(2) == 0 {
		for i, other := range b.parent() {
			if b.random.IntN(2) == 0 {
				closed[i] = other
			}
		}
	}
	flipped := make([]bool, len(closed))
	for range min(flips, len(b.affordable)) {
		i := b.pick(closed, b.random.IntN(2) == 0)
		closed[i] = !closed[i]
		flipped[i] = true
	}
	// Repairs turn to the flipped candidates last, or they would simply undo the mutation.
	order := slices.DeleteFunc(b.preference(), func(i int) bool { return flipped[i] })
	b.repair(closed, order)
	b.repair(closed, b.affordable)
	// Closing a link can do harm, so not every child spends the whole budget.
	if b.random.IntN(3) > 0 {
		b.fill(closed, order)
	}
	return closed
}

// parent draws the rank u³ × parentCount, for a uniform u, so half of the draws fall on the best eighth.
func (b breeder) parent() Topology {
	rank := math.Pow(b.random.Float64(), 3) * float64(min(parentCount, len(b.trials)))
	return b.trials[int(rank)].Closed
}

// pick draws a candidate in the given state or, if there is none, any candidate.
func (b breeder) pick(closed Topology, state bool) int {
	among := slices.DeleteFunc(slices.Clone(b.affordable), func(i int) bool { return closed[i] != state })
	if len(among) == 0 {
		among = b.affordable
	}
	return among[b.random.IntN(len(among))]
}

// preference lists the candidates, those most worth closing first: by one of the merits times a
// factor drawn from 0.5 to 1.5, or by that factor alone.
func (b breeder) preference() []int {
	values := make([]float64, len(b.Costs))
	choice := b.random.IntN(len(b.merits) + 1)
	for _, i := range b.affordable {
		values[i] = 0.5 + b.random.Float64()
		if choice < len(b.merits) {
			values[i] *= b.merits[choice][i]
		}
	}
	return byFalling(values, b.affordable)
}

// repair reopens the listed candidates, from the last, until the topology is within the limits.
func (b breeder) repair(closed Topology, order []int) {
	count := closed.Count()
	spent := closed.Cost(b.Costs)
	for _, i := range slices.Backward(order) {
		if b.allows(count, spent) {
			return
		}
		if closed[i] {
			closed[i] = false
			count--
			spent -= b.Costs[i]
		}
	}
}
