package topologies

import (
	"cmp"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// analysis ranks the scores of one strength.
type analysis struct {
	*scoreTable
	plan     *Plan
	strength float64
	costs    []float64
	// ranking lists the topologies within the limits, best first. Of equal ones the cheaper comes first.
	ranking []int
}

func analyse(p *Plan, strength float64, s *scoreTable) *analysis {
	a := &analysis{scoreTable: s, plan: p, strength: strength, costs: make([]float64, len(s.scores))}
	costs := p.costs()
	for i := range a.costs {
		closed := s.topology(i)
		a.costs[i] = closed.Cost(costs)
		if p.allows(closed.Count(), a.costs[i]) {
			a.ranking = append(a.ranking, i)
		}
	}
	slices.SortFunc(a.ranking, func(i, j int) int {
		if order := cmp.Compare(p.loss(s.scores[i].outcome), p.loss(s.scores[j].outcome)); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.costs[i], a.costs[j]), i-j)
	})
	return a
}

// benefit is that of a topology over the open network.
func (a *analysis) benefit(i int) stats.Interval {
	mean := a.plan.benefit(a.scores[0].outcome, a.scores[i].outcome)
	margin := a.scores[i].margin
	return stats.Interval{Estimate: mean, Low: mean - margin, High: mean + margin}
}

func (a *analysis) entry(i int) Entry {
	scored := a.scores[i]
	e := a.plan.newEntry(a.topology(i))
	e.Outcome = scored.outcome
	e.Benefit.Interval = a.benefit(i)
	e.DaysGained.Interval = stats.Exact(scored.daysGained)
	if !math.IsNaN(scored.daysGained) {
		e.Growing = 1
	}
	return e
}

// result picks the finalists by their first scores.
func (a *analysis) result() Result {
	r := Result{Strength: a.strength, Scored: len(a.scores), Open: a.entry(0)}
	for _, i := range a.ranking[:min(a.plan.Top, len(a.ranking))] {
		r.Best = append(r.Best, a.entry(i))
	}
	if a.plan.limited() {
		r.BiggestFirst = new(a.entry(a.find(a.plan.biggestFirst())))
		r.Advantage = &stats.AsMean{Interval: stats.Exact(a.plan.benefit(r.BiggestFirst.Outcome, r.Best[0].Outcome))}
	}
	return r
}

// front lists the topologies, within the budget or not, that no other beats in both infections and lost trips.
func (a *analysis) front() []int {
	infections := make([]float64, len(a.scores))
	for i, s := range a.scores {
		infections[i] = s.infections
	}
	return mobility.ParetoFront(a.costs, infections)
}

// effect is the benefit of closing one candidate. What was not scored is NaN.
type effect struct {
	// alone is with all others open, and inBest is within the topology ranked first, if that closes it.
	alone  stats.Interval
	inBest float64
	// mean is over all states of the others.
	mean float64
}

func unknownEffect() effect { return effect{stats.Exact(math.NaN()), math.NaN(), math.NaN()} }

func (a *analysis) effect(candidate int) effect {
	e := unknownEffect()
	if i := a.find(flipped(a.plan.allOpen(), candidate)); i >= 0 {
		e.alone = a.benefit(i)
	}
	best := a.ranking[0]
	if closed := a.topology(best); closed[candidate] {
		if i := a.find(flipped(closed, candidate)); i >= 0 {
			e.inBest = a.plan.benefit(a.scores[i].outcome, a.scores[best].outcome)
		}
	}
	if a.plan.Strategy == strategyExhaustive {
		sum := 0.0
		bit := 1 << candidate
		for open, s := range a.scores {
			if open&bit == 0 {
				sum += a.plan.benefit(s.outcome, a.scores[open|bit].outcome)
			}
		}
		e.mean = sum / float64(len(a.scores)/2)
	}
	return e
}
