package experiment

import (
	"errors"
	"fmt"
	"iter"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/stochastic"
)

// pair is the realization of one number in an arm and in its baseline, seen from one group of places and one age.
type pair struct {
	baseline, scenario *run.Realization
	// group is 0 for the whole network, and age is [measure.AllAges] for everyone.
	group, age int
	days       int
}

func (p pair) outcomes() (baseline, scenario stochastic.Outcome) {
	return p.baseline.Outcome(p.group, p.age), p.scenario.Outcome(p.group, p.age)
}

// places returns the outcomes of all places for the whole network. A group counts as one place.
func (p pair) places() (baseline, scenario []stochastic.Outcome) {
	if p.group == 0 {
		return p.baseline.Places, p.scenario.Places
	}
	return p.baseline.Groups[p.group : p.group+1], p.scenario.Groups[p.group : p.group+1]
}

// eachPair visits the realizations of two finished ensembles side by side.
func eachPair(baselineDir, dir string, visit func(baseline, scenario *run.Realization) error) error {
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
		if !ok || len(baseline.Groups) != len(r.Groups) || len(baseline.Places) != len(r.Places) || baseline.Ages() != r.Ages() {
			return errors.Join(baselineErr, errors.New(dir+" does not fit its baseline"))
		}
		return visit(baseline, r)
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

// stratum is the people of one age, or of all, in one group of places.
type stratum struct {
	group, age int
	// tallies go by measure.
	tallies []tally
}

// has reports whether a measure is taken in the stratum.
func (s *stratum) has(m *Measure) bool {
	return (s.group == 0 || !m.totalOnly) && (s.age == measure.AllAges || m.byAge)
}

// tallyPairs compares two finished ensembles that have so many groups, with the total. The result goes by group, and
// then by age, from all ages.
func tallyPairs(baselineDir, dir string, measures []*Measure, groups int, setup run.Setup) (strata []stratum, err error) {
	for group := range groups {
		for age := measure.AllAges; age < len(setup.Ages); age++ {
			strata = append(strata, stratum{group, age, make([]tally, len(measures))})
		}
	}
	err = eachPair(baselineDir, dir, func(baseline, scenario *run.Realization) error {
		if len(scenario.Groups) != groups || scenario.Ages() != len(setup.Ages) {
			return fmt.Errorf("cannot name the places of %s", dir)
		}
		for _, s := range strata {
			for i, m := range measures {
				if s.has(m) {
					s.tallies[i].add(m, pair{baseline, scenario, s.group, s.age, setup.Days})
				}
			}
		}
		return nil
	})
	return strata, err
}
