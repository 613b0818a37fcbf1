package mobility

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Search looks for the topology with the lowest score among those whose cost is within a budget.
//
// It first scores each candidate closed alone, and each left open alone, since closing the last link of
// a cordon is worth more than closing the first. The gain per unit of cost gives greedy starting
// points. From these it breeds new topologies by crossover and mutation, repaired to fit the budget,
// after the genetic algorithm for knapsack problems of Chu and Beasley (1998). It promises no optimum,
// but never does worse than [Search.BiggestFirst].
type Search struct {
	// Costs gives each candidate's cost, such as the daily trips lost by closing it.
	Costs []float64
	// Budget may be infinite. AtMost, unless zero, also limits the number of candidates closed.
	Budget float64
	AtMost int
	// Evaluations limits the number of topologies scored, and is at least 2. None is scored twice.
	Evaluations int
	// Seed and the objective decide the result; Workers, the number of topologies scored at once, does not.
	Seed    uint64
	Workers int
}

// Trial is a scored topology.
type Trial struct {
	Closed      Topology
	Cost, Score float64
}

// Run returns the topologies within the limits that it scored, best first. Of equal scores the cheaper
// comes first. Among them are the one that closes nothing, and that of [Search.BiggestFirst].
func (s Search) Run(ctx context.Context, objective Objective) ([]Trial, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	run := &searchRun{Search: s, objective: objective, scores: map[string]float64{}}
	for i, cost := range s.Costs {
		if cost <= s.Budget {
			run.affordable = append(run.affordable, i)
		}
	}
	if err := run.try(ctx, make(Topology, len(s.Costs)), s.BiggestFirst()); err != nil {
		return nil, err
	}
	merits, err := run.screen(ctx)
	if err != nil {
		return nil, err
	}
	if err := run.evolve(ctx, merits); err != nil {
		return nil, err
	}
	return run.trials, nil
}

func (s Search) check() error {
	for i, cost := range s.Costs {
		if !isCount(cost) {
			return fault.New(fmt.Sprintf("candidate %d costs %g", i, cost), "give a number that is 0 or more")
		}
	}
	switch {
	case !(s.Budget >= 0):
		return fault.New(fmt.Sprintf("the budget is %g", s.Budget), "give a number that is 0 or more")
	case s.AtMost < 0:
		return fault.New(fmt.Sprintf("at most %d candidates cannot close", s.AtMost), "give a number that is 0 or more")
	case s.Evaluations < 2:
		return fault.New(fmt.Sprintf("a search cannot do with %d evaluations", s.Evaluations), "allow at least 2")
	}
	return nil
}

// BiggestFirst closes candidates in order of falling cost, skipping those that the budget no longer
// covers. It is the rule of thumb that a search has to beat.
func BiggestFirst(costs []float64, budget float64) Topology {
	return Search{Costs: costs, Budget: budget}.BiggestFirst()
}

// BiggestFirst is the function [BiggestFirst] under both of the search's limits.
func (s Search) BiggestFirst() Topology {
	closed := make(Topology, len(s.Costs))
	s.fill(closed, byFalling(s.Costs, indices(len(s.Costs))))
	return closed
}

// allows reports whether so many closed candidates, of such a cost, are within the limits.
func (s Search) allows(count int, cost float64) bool {
	return cost <= s.Budget && (s.AtMost == 0 || count <= s.AtMost)
}

// size is what a candidate uses of the limits: its cost or, under both limits, the sum of its shares of each.
func (s Search) size(candidate int) float64 {
	if s.AtMost == 0 {
		return s.Costs[candidate]
	}
	return s.Costs[candidate]/s.Budget + 1/float64(s.AtMost)
}

// fill closes those of the listed candidates, in their order, that the limits still allow.
func (s Search) fill(closed Topology, order []int) {
	count := closed.Count()
	spent := closed.Cost(s.Costs)
	for _, i := range order {
		if !closed[i] && s.allows(count+1, spent+s.Costs[i]) {
			closed[i] = true
			count++
			spent += s.Costs[i]
		}
	}
}

// byFalling returns a copy of candidates, sorted by falling value.
func byFalling(values []float64, candidates []int) []int {
	return slices.SortedStableFunc(slices.Values(candidates), func(a, b int) int { return cmp.Compare(values[b], values[a]) })
}

// searchRun is a search under way.
type searchRun struct {
	Search
	objective  Objective
	affordable []int
	// scores holds everything scored, and trials, best first, what is also within the budget.
	scores map[string]float64
	trials []Trial
}

// try scores those of the topologies that are new, as far as the evaluations last.
func (r *searchRun) try(ctx context.Context, topologies ...Topology) error {
	var fresh []Topology
	for _, closed := range topologies {
		if _, seen := r.scores[closed.String()]; !seen && len(r.scores) < r.Evaluations {
			r.scores[closed.String()] = math.NaN()
			fresh = append(fresh, closed)
		}
	}
	scores, err := scoreAll(ctx, r.objective, r.Workers, len(fresh), func(i int) Topology { return fresh[i] })
	if err != nil {
		return err
	}
	for i, closed := range fresh {
		r.scores[closed.String()] = scores[i]
		trial := Trial{closed, closed.Cost(r.Costs), scores[i]}
		if !r.allows(closed.Count(), trial.Cost) {
			continue
		}
		// The -1 puts a trial after those that equal it.
		at, _ := slices.BinarySearchFunc(r.trials, trial, func(a, b Trial) int {
			return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.Cost, b.Cost), -1)
		})
		r.trials = slices.Insert(r.trials, at, trial)
	}
	return nil
}

// screen returns up to two merits of each candidate, which are its gain per unit of cost:
// when closed first, and when closed last. It spends at most two thirds of the evaluations.
func (r *searchRun) screen(ctx context.Context) ([][]float64, error) {
	var merits [][]float64
	for _, othersClosed := range []bool{false, true} {
		if 3*(len(r.scores)+len(r.affordable)+1) > 2*r.Evaluations {
			break
		}
		merit, err := r.merit(ctx, othersClosed)
		if err != nil {
			return nil, err
		}
		merits = append(merits, merit)
	}
	return merits, nil
}

// merit returns each candidate's gain per unit of cost, with all others open or all others closed.
func (r *searchRun) merit(ctx context.Context, othersClosed bool) ([]float64, error) {
	base := make(Topology, len(r.Costs))
	for _, i := range r.affordable {
		base[i] = othersClosed
	}
	flipped := make([]Topology, len(r.affordable))
	for k, i := range r.affordable {
		flipped[k] = slices.Clone(base)
		flipped[k][i] = !othersClosed
	}
	if err := r.try(ctx, append(flipped, base)...); err != nil {
		return nil, err
	}
	merit := make([]float64, len(r.Costs))
	for k, i := range r.affordable {
		gain := r.scores[base.String()] - r.scores[flipped[k].String()]
		if othersClosed {
			gain = -gain
		}
		// A free candidate has an infinite merit, unless it gains nothing.
		if ratio := gain / r.size(i); !math.IsNaN(ratio) {
			merit[i] = ratio
		}
	}
	return merit, nil
}
