package mobility

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

const (
	// broodSize is the number of topologies bred before any is scored. It is fixed, so that the result
	// does not depend on the number of workers.
	broodSize = 16
	// parentCount is the number of best topologies that may breed.
	parentCount = 48
	// breedingTries is the number of children that may turn out old before the search gives up.
	breedingTries = 4096
)

// evolve tries the greedy choice under each merit, and then breeds until the evaluations are spent or
// nothing new is found.
func (r *searchRun) evolve(ctx context.Context, merits [][]float64) error {
	var brood []Topology
	for _, merit := range merits {
		closed := make(Topology, len(r.Costs))
		gainful := slices.DeleteFunc(byFalling(merit, r.affordable), func(i int) bool { return merit[i] <= 0 })
		fill(closed, gainful, r.Costs, r.Budget)
		brood = append(brood, closed)
	}
	var stream random.Stream
	stream.Seed(r.Seed, 0)
	b := breeder{r, rand.New(&stream), merits}
	for {
		if err := r.try(ctx, brood...); err != nil {
			return err
		}
		if len(r.affordable) == 0 || len(r.scores) >= r.Evaluations {
			return nil
		}
		brood = b.brood()
		if brood == nil {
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

func (b breeder) brood() []Topology {
	var brood []Topology
	for old := 0; len(brood) < broodSize && old < breedingTries; {
		// The more children turn out old, the farther afield the next one goes.
		child := b.child(1 + b.random.IntN(2+old/broodSize))
		if _, seen := b.scores[child.String()]; seen {
			old++
		} else {
			brood = append(brood, child)
		}
	}
	return brood
}

// child crosses two parents, flips some candidates, and fits the result to the budget.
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
	b.shed(closed, order)
	b.shed(closed, b.affordable)
	// Closing a link can do harm, so not every child spends the whole budget.
	if b.random.IntN(3) > 0 {
		fill(closed, order, b.Costs, b.Budget)
	}
	return closed
}

// parent favours the very best: half of its draws fall on the first eighth.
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

// preference lists the candidates, those most worth closing first: by a blurred merit, or at random.
func (b breeder) preference() []int {
	values := make([]float64, len(b.Costs))
	opinion := b.random.IntN(len(b.merits) + 1)
	for _, i := range b.affordable {
		values[i] = 0.5 + b.random.Float64()
		if opinion < len(b.merits) {
			values[i] *= b.merits[opinion][i]
		}
	}
	return byFalling(values, b.affordable)
}

// shed reopens the listed candidates, from the last, until the topology is within the budget.
func (b breeder) shed(closed Topology, order []int) {
	spent := closed.Cost(b.Costs)
	for _, i := range slices.Backward(order) {
		if spent <= b.Budget {
			return
		}
		if closed[i] {
			closed[i] = false
			spent -= b.Costs[i]
		}
	}
}
