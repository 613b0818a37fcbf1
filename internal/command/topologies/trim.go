package topologies

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// trimmedShare is the most of a topology's benefit that trimming may measurably cost.
const trimmedShare = 0.1

// part is some closed candidates that contests take or leave together. Mostly it is a single one.
type part struct {
	candidates []int
	// gains, unless nil, measure what reopening it would cost.
	gains *stats.Sample
}

// singles makes a part of each candidate.
func singles(candidates []int) []part {
	parts := make([]part, len(candidates))
	for i, candidate := range candidates {
		parts[i].candidates = []int{candidate}
	}
	return parts
}

// topologyOf returns the topology that closes some parts.
func (p *Plan) topologyOf(parts []part) mobility.Topology {
	closed := p.allOpen()
	for _, part := range parts {
		for _, candidate := range part.candidates {
			closed[candidate] = true
		}
	}
	return closed
}

// trim reopens the parts that bring no measurable benefit, starting from the last. It takes one at a time, since of
// two parts that can stand in for each other one must stay. It ends with a pass that reopens nothing, so the gains of
// all that stay are measured in the topology that it returns.
func (j *judge) trim(ctx context.Context, parts []part) ([]part, error) {
	plan := &j.pool.study.Plan
	parts = slices.Clone(parts)
	whole := plan.topologyOf(parts)
	for before := -1; len(parts) != before; {
		before = len(parts)
		for i := len(parts) - 1; i >= 0; i-- {
			rest := slices.Delete(slices.Clone(parts), i, i+1)
			gains, err := j.contest(ctx, plan.topologyOf(parts), plan.topologyOf(rest))
			if err != nil {
				return nil, err
			}
			parts[i].gains = gains
			if measurable(gains) {
				continue
			}
			tooMuch, err := j.losesTooMuch(ctx, whole, plan.topologyOf(rest), gains.Count)
			if err != nil {
				return nil, err
			}
			if !tooMuch {
				parts = rest
			}
		}
	}
	return parts, nil
}

// losesTooMuch reports whether a trimmed topology has measurably lost more than trimmedShare of the benefit. Where pairs
// are noisy, closures may do much together while none can be measured by itself.
func (j *judge) losesTooMuch(ctx context.Context, whole, trimmed mobility.Topology, pairs int) (bool, error) {
	lost, err := j.gains(ctx, whole, trimmed, pairs)
	if err != nil || !measurable(lost) {
		return false, err
	}
	benefit, err := j.gains(ctx, whole, j.pool.study.allOpen(), pairs)
	if err != nil {
		return false, err
	}
	return lost.Mean() > trimmedShare*benefit.Mean(), nil
}

// describeParts returns the parts of a winner for its summary, the most beneficial first.
func (p *Plan) describeParts(parts []part) []Part {
	described := make([]Part, len(parts))
	for i, one := range parts {
		for _, candidate := range one.candidates {
			described[i].Closed = append(described[i].Closed, p.Candidates[candidate].Name)
			described[i].LostTrips += p.Candidates[candidate].LostTrips
		}
		described[i].Benefit.Interval = one.gains.Interval()
		described[i].Pairs = one.gains.Count
	}
	slices.SortStableFunc(described, func(a, b Part) int { return cmp.Compare(b.Benefit.Estimate, a.Benefit.Estimate) })
	return described
}
