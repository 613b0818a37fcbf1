package topologies

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// rescorer scores topologies at one strength on fresh realizations. The least of many noisy scores is biased low (the
// winner's curse), and the next seed shares no realization with the scores.
type rescorer struct {
	pool pool
	at   *coupling
	bar  command.Bar
	// trials are those of each topology scored so far, by its letters.
	trials map[string][]trial
}

// rescore replaces a result's figures by those of fresh realizations, and orders its best topologies anew. The first of
// them is then the winner: that of a screen's contests, or else the best one trimmed.
func (p pool) rescore(ctx context.Context, bar command.Bar, r *Result) error {
	s := p.study
	fresh := &rescorer{pool: p, at: s.coupling(r.Strength), bar: bar, trials: map[string][]trial{}}
	// Drawn values had a part in the choice too, and they follow the scenario's own seed.
	fresh.at.firstDraw = s.Runs
	for _, e := range r.entries() {
		if err := fresh.setFigures(ctx, e); err != nil {
			return err
		}
	}
	winner := r.Best[0]
	slices.SortStableFunc(r.Best, func(a, b Entry) int { return cmp.Compare(b.Benefit.Estimate, a.Benefit.Estimate) })
	if s.Strategy != strategyScreen {
		parts, err := newJudge(p, s.coupling(r.Strength), bar).trim(ctx, s.dearestLast(r.Best[0].Closures()))
		if err != nil {
			return err
		}
		r.Parts = s.describeParts(parts)
		winner = s.newEntry(s.topologyOf(parts))
		if err := fresh.setFigures(ctx, &winner); err != nil {
			return err
		}
	}
	r.putFirst(winner)
	if r.BiggestFirst != nil {
		r.Advantage.Interval = stats.Mean(stats.Differences(fresh.losses(*r.BiggestFirst), fresh.losses(winner)))
	}
	return nil
}

// dearestLast makes a part of each closed candidate, in the order in which trimming saves the most trips.
func (p *Plan) dearestLast(closed mobility.Topology) []part {
	candidates := closedOf(closed)
	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Compare(p.Candidates[a].LostTrips, p.Candidates[b].LostTrips) })
	return singles(candidates)
}

// entries lists all those of a result.
func (r *Result) entries() []*Entry {
	entries := []*Entry{&r.Open}
	for i := range r.Best {
		entries = append(entries, &r.Best[i])
	}
	if r.BiggestFirst != nil {
		entries = append(entries, r.BiggestFirst)
	}
	return entries
}

// putFirst makes an entry the first of the finalists, and keeps their number.
func (r *Result) putFirst(winner Entry) {
	count := len(r.Best)
	others := slices.DeleteFunc(r.Best, func(e Entry) bool { return e.Topology == winner.Topology })
	r.Best = slices.Insert(others, 0, winner)[:count]
}

func (f *rescorer) simulate(ctx context.Context, closed mobility.Topology) (trials []trial, err error) {
	s := f.pool.study
	trials = f.trials[closed.String()]
	if trials == nil {
		trials, err = f.pool.trials(ctx, f.at, closed, s.Scenario.Seed+1, 0, s.FreshRuns)
		f.trials[closed.String()] = trials
		f.bar.Add(s.FreshRuns)
	}
	return trials, err
}

// setFigures takes an entry's figures from its realizations, paired with those of the open network.
func (f *rescorer) setFigures(ctx context.Context, e *Entry) error {
	s := f.pool.study
	open, err := f.simulate(ctx, s.allOpen())
	if err != nil {
		return err
	}
	trials, err := f.simulate(ctx, e.Closures())
	if err != nil {
		return err
	}
	var outcomes, benefits, daysGained stats.Sample
	for run, t := range trials {
		outcomes.Add(t.outcome)
		benefits.Add(s.benefit(open[run].outcome, t.outcome))
		addDaysGained(&daysGained, open[run], t)
	}
	e.Outcome = outcomes.Mean()
	e.Benefit.Interval = benefits.Interval()
	e.Growing = daysGained.Count
	e.DaysGained.Interval = daysGained.Interval()
	return nil
}

// losses returns those of the realizations of an entry that has its figures.
func (f *rescorer) losses(e Entry) (losses []float64) {
	for _, t := range f.trials[e.Topology] {
		losses = append(losses, f.pool.study.loss(t.outcome))
	}
	return losses
}
