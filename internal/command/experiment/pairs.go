package experiment

import (
	"errors"
	"iter"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/stochastic"
)

// pair is the realization of one number in an arm and in its baseline, seen from one group of places.
type pair struct {
	baseline, scenario *run.Realization
	// group is 0 for the whole network.
	group int
	days  int
}

func (p pair) outcomes() (baseline, scenario stochastic.Outcome) {
	return p.baseline.Groups[p.group], p.scenario.Groups[p.group]
}

// places returns the outcomes of all places for the whole network. A group counts as one place.
func (p pair) places() (baseline, scenario []stochastic.Outcome) {
	if p.group == 0 {
		return p.baseline.Places, p.scenario.Places
	}
	return p.baseline.Groups[p.group : p.group+1], p.scenario.Groups[p.group : p.group+1]
}

// eachPair visits the realizations of two finished ensembles side by side.
func eachPair(baselineDir, dir string, visit func(baseline, scenario *run.Realization)) error {
	var baselineErr error
	stop := errors.New("no more are needed")
	nextBaseline, done := iter.Pull(func(yield func(*run.Realization) bool) {
		baselineErr = run.Each(baselineDir, false, func(r *run.Realization) error {
			if !yield(r) {
				return stop
			}
			return nil
		})
	})
	defer done()
	return run.Each(dir, false, func(r *run.Realization) error {
		baseline, ok := nextBaseline()
		if !ok || len(baseline.Groups) != len(r.Groups) || len(baseline.Places) != len(r.Places) {
			return errors.Join(baselineErr, errors.New(dir+" does not fit its baseline"))
		}
		visit(baseline, r)
		return nil
	})
}

// tally gathers the pairs of one measure in one group of places.
type tally struct {
	differences, baseline, scenario stats.Sample
}

func (t *tally) add(m *Measure, p pair) {
	baseline, scenario, defined := m.of(p)
	if !defined {
		return
	}
	t.baseline.Add(baseline)
	t.scenario.Add(scenario)
	if m.rise {
		t.differences.Add(scenario - baseline)
	} else {
		t.differences.Add(baseline - scenario)
	}
}

func (t *tally) effect() Effect {
	e := Effect{Difference: stats.AsMean{Interval: t.differences.Interval()}, Pairs: t.differences.Count}
	if e.Pairs > 0 {
		e.Baseline = t.baseline.Mean()
		e.Scenario = t.scenario.Mean()
	}
	return e
}

// tallyPairs compares two finished ensembles of so many days. The result goes by group, from the total, and then
// by measure.
func tallyPairs(baselineDir, dir string, measures []*Measure, days int) (tallies [][]tally, err error) {
	err = eachPair(baselineDir, dir, func(baseline, scenario *run.Realization) {
		for group := range scenario.Groups {
			if group == len(tallies) {
				tallies = append(tallies, make([]tally, len(measures)))
			}
			for i, m := range measures {
				if group == 0 || !m.totalOnly {
					tallies[group][i].add(m, pair{baseline, scenario, group, days})
				}
			}
		}
	})
	return tallies, err
}
