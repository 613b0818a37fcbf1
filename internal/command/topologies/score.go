package topologies

import (
	"context"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// trial is what is kept of one solution or realization.
type trial struct {
	outcome, infections, peak float64
	curve                     outcome.Curve
	warnings                  []fault.Warning
}

// score is what a topology comes to: a solution's figures, or the means of some realizations.
type score struct {
	outcome, infections, peak float64
	// margin is half the width of the paired interval of the benefit over the open network, or NaN.
	margin float64
	// daysGained is that of a solution over the open network's, or NaN if both epidemics are over. The stochastic
	// engine leaves it NaN, and takes it from the fresh realizations.
	daysGained float64
}

// evaluate solves the scenario under a topology, or simulates one realization of it.
func (w *scorer) evaluate(ctx context.Context, at *coupling, closed mobility.Topology, seed uint64, run int) (trial, error) {
	if w.solver != nil {
		solution, err := w.solver.Solve(ctx, w.closing(at.base, closed))
		if err != nil {
			return trial{}, err
		}
		var warnings []fault.Warning
		for _, line := range solution.Warnings {
			warnings = append(warnings, fault.Warn("", 0, line, ""))
		}
		return w.newTrial(w.observer.Solution(solution), warnings), nil
	}
	realization, err := w.runner.Run(ctx, w.closing(w.drawn(at, run), closed), seed, run)
	if err != nil {
		return trial{}, err
	}
	return w.newTrial(w.observer.Realization(realization), outcome.DoubtsOf(realization).Warnings()), nil
}

func (s *Study) newTrial(e *outcome.Epidemic, warnings []fault.Warning) trial {
	infections, peak := e.Size()
	return trial{outcome: s.outcome.Of(e), infections: infections, peak: peak, curve: e.Curve(), warnings: warnings}
}

// score scores a topology. All topologies share their realizations' random numbers.
func (w *scorer) score(ctx context.Context, at *coupling, closed mobility.Topology) (score, error) {
	var outcomes, infections, peaks, changes, daysGained stats.Sample
	for run, open := range at.open {
		t, err := w.evaluate(ctx, at, closed, w.Scenario.Seed, run)
		if err != nil {
			return score{}, err
		}
		outcomes.Add(t.outcome)
		infections.Add(t.infections)
		peaks.Add(t.peak)
		changes.Add(t.outcome - open.outcome)
		if w.solver != nil {
			addDaysGained(&daysGained, open, t)
		}
	}
	margin := changes.Interval().High - changes.Mean()
	return score{outcomes.Mean(), infections.Mean(), peaks.Mean(), margin, daysGained.Mean()}, nil
}

// addDaysGained adds those of a pair to a sample, unless both epidemics are over.
func addDaysGained(sample *stats.Sample, open, closed trial) {
	if days, defined := outcome.DaysGained(open.curve, closed.curve); defined {
		sample.Add(days)
	}
}

// trials evaluates one topology in so many realizations from number first, on all workers.
func (p pool) trials(ctx context.Context, at *coupling, closed mobility.Topology, seed uint64, first, runs int) ([]trial, error) {
	trials := make([]trial, runs)
	err := p.each(ctx, runs, func(ctx context.Context, w *scorer, run int) (err error) {
		trials[run], err = w.evaluate(ctx, at, closed, seed, first+run)
		return err
	})
	return trials, err
}
