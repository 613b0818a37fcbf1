package topologies

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// rescore replaces a result's figures by those of fresh realizations, and orders its best topologies anew. The
// least of many noisy scores is biased low (the winner's curse). The next seed shares no realization with the scores.
func (p pool) rescore(ctx context.Context, r *Result) error {
	s := p.study
	// Drawn values had a part in the choice too, and they follow the scenario's own seed.
	at := s.coupling(r.Strength)
	at.firstDraw = s.Runs
	simulate := func(e *Entry) ([]trial, error) {
		return p.trials(ctx, at, e.Closures(), s.Scenario.Seed+1, s.FreshRuns)
	}
	open, err := simulate(&r.Open)
	if err != nil {
		return s.Scenario.Locate(err)
	}
	r.Open.setFigures(&s.Plan, open, open)
	scored := map[string]*Entry{r.Open.Topology: &r.Open}
	losses := map[string][]float64{r.Open.Topology: s.losses(open)}
	for _, e := range r.closures() {
		if same := scored[e.Topology]; same != nil {
			*e = *same
			continue
		}
		trials, err := simulate(e)
		if err != nil {
			return s.Scenario.Locate(err)
		}
		e.setFigures(&s.Plan, open, trials)
		scored[e.Topology] = e
		losses[e.Topology] = s.losses(trials)
	}
	slices.SortStableFunc(r.Best, func(a, b Entry) int { return cmp.Compare(b.Benefit.Estimate, a.Benefit.Estimate) })
	if r.BiggestFirst != nil {
		r.Advantage.Interval = stats.Mean(stats.Differences(losses[r.BiggestFirst.Topology], losses[r.Best[0].Topology]))
	}
	return nil
}

// closures lists the result's entries other than Open.
func (r *Result) closures() (entries []*Entry) {
	for i := range r.Best {
		entries = append(entries, &r.Best[i])
	}
	if r.BiggestFirst != nil {
		entries = append(entries, r.BiggestFirst)
	}
	return entries
}

// setFigures takes an entry's figures from its realizations, paired with those of the open network.
func (e *Entry) setFigures(p *Plan, open, trials []trial) {
	var outcomes, benefits, daysGained stats.Sample
	for run, t := range trials {
		outcomes.Add(t.outcome)
		benefits.Add(p.benefit(open[run].outcome, t.outcome))
		addDaysGained(&daysGained, open[run], t)
	}
	e.Outcome = outcomes.Mean()
	e.Benefit.Interval = benefits.Interval()
	e.Growing = daysGained.Count
	e.DaysGained.Interval = daysGained.Interval()
}

func (p *Plan) losses(trials []trial) []float64 {
	losses := make([]float64, len(trials))
	for i, t := range trials {
		losses[i] = p.loss(t.outcome)
	}
	return losses
}
