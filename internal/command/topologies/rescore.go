package topologies

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// rescore replaces a result's figures by those of fresh realizations, and orders its best topologies anew. The
// least of many noisy scores is biased low (the winner's curse). The next seed shares no realization with the scores.
func (p pool) rescore(ctx context.Context, r *Result) error {
	s := p.study
	entries := []*Entry{&r.Open}
	for i := range r.Best {
		entries = append(entries, &r.Best[i])
	}
	if r.BiggestFirst != nil {
		entries = append(entries, r.BiggestFirst)
	}
	var topologies []mobility.Topology
	index := map[string]int{}
	for _, e := range entries {
		if _, seen := index[e.Topology]; !seen {
			index[e.Topology] = len(topologies)
			topologies = append(topologies, e.Closures())
		}
	}
	// Drawn values had a part in the choice too, and they follow the scenario's own seed.
	at := s.coupling(r.Strength)
	at.firstDraw = s.Runs
	outcomes, _, err := p.outcomes(ctx, at, topologies, s.Scenario.Seed+1, s.FreshRuns)
	if err != nil {
		return s.Scenario.Locate(err)
	}
	benefit := func(reference, e *Entry) stats.Interval {
		before := outcomes[index[reference.Topology]]
		after := outcomes[index[e.Topology]]
		if s.Later {
			before, after = after, before
		}
		return stats.Mean(stats.Differences(before, after))
	}
	for _, e := range entries {
		e.Outcome = stats.Mean(outcomes[index[e.Topology]]).Estimate
		e.Benefit.Interval = benefit(&r.Open, e)
	}
	slices.SortStableFunc(r.Best, func(a, b Entry) int { return cmp.Compare(b.Benefit.Estimate, a.Benefit.Estimate) })
	if r.BiggestFirst != nil {
		r.Advantage.Interval = benefit(r.BiggestFirst, &r.Best[0])
	}
	return nil
}
