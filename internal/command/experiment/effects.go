package experiment

import (
	"errors"
	"iter"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/stochastic"
)

// The measures of a comparison, in the order of comparison.csv.
const (
	infectionsAverted = iota
	peakReduction
	peakDelay
	arrivalDelay
	placesSpared
	commuterDaysLost
	measureCount
)

// measures gives each its name, and tells whether it is the scenario's value less the baseline's, or the reverse.
var measures = [measureCount]struct {
	name string
	rise bool
}{
	infectionsAverted: {"infections_averted", false},
	peakReduction:     {"peak_reduction", false},
	peakDelay:         {"peak_delay", true},
	arrivalDelay:      {"arrival_delay", true},
	placesSpared:      {"places_spared", false},
	commuterDaysLost:  {"commuter_days_lost", true},
}

// Effect is a scenario's difference from its baseline in one measure.
type Effect struct {
	Difference stats.AsMean `json:"difference"`
	// Pairs counts the pairs of realizations in which the measure is defined. Baseline and Scenario are the
	// means of their members, or zero if there are none.
	Pairs    int     `json:"pairs"`
	Baseline float64 `json:"baseline"`
	Scenario float64 `json:"scenario"`
}

// tally gathers the pairs of one place, measure by measure.
type tally [measureCount]struct {
	differences        stats.Sample
	baseline, scenario float64
}

func (t *tally) add(measure int, baseline, scenario float64) {
	sums := &t[measure]
	sums.baseline = sums.baseline + baseline
	sums.scenario = sums.scenario + scenario
	if measures[measure].rise {
		baseline, scenario = scenario, baseline
	}
	sums.differences.Add(baseline - scenario)
}

func (t *tally) effect(measure int) Effect {
	sums := &t[measure]
	pairs := float64(max(sums.differences.Count, 1))
	return Effect{stats.AsMean{Interval: sums.differences.Interval()}, sums.differences.Count, sums.baseline / pairs, sums.scenario / pairs}
}

// tallyPairs compares two finished ensembles of so many days, for the total and then each group.
func tallyPairs(baselineDir, dir string, days int) ([]tally, error) {
	var failed error
	stop := errors.New("no more are needed")
	next, done := iter.Pull(func(yield func(*run.Realization) bool) {
		failed = run.Each(baselineDir, false, func(r *run.Realization) error {
			if !yield(r) {
				return stop
			}
			return nil
		})
	})
	defer done()
	var tallies []tally
	err := run.Each(dir, false, func(r *run.Realization) error {
		baseline, ok := next()
		if !ok || len(baseline.Groups) != len(r.Groups) || len(baseline.Places) != len(r.Places) {
			return errors.Join(failed, errors.New(dir+" does not fit its baseline"))
		}
		if tallies == nil {
			tallies = make([]tally, len(r.Groups))
		}
		addPair(tallies, baseline, r, days)
		return nil
	})
	return tallies, err
}

func addPair(tallies []tally, baseline, r *run.Realization, days int) {
	for g := range tallies {
		t := &tallies[g]
		before := baseline.Groups[g]
		after := r.Groups[g]
		t.add(infectionsAverted, float64(before.FinalSize), float64(after.FinalSize))
		t.add(peakReduction, float64(before.Peak), float64(after.Peak))
		// An epidemic that dies out, or never comes, has no peak to delay, and two that still grow tell nothing.
		if !baseline.Extinct && !r.Extinct && min(before.Peak, after.Peak) > 0 && min(before.PeakDay, after.PeakDay) < days {
			t.add(peakDelay, float64(before.PeakDay), float64(after.PeakDay))
		}
		if g == 0 {
			t.addArrivals(baseline.Places, r.Places, days)
			t.add(commuterDaysLost, float64(baseline.CommuterDaysLost), float64(r.CommuterDaysLost))
		} else {
			t.addArrivals(baseline.Groups[g:g+1], r.Groups[g:g+1], days)
		}
	}
}

// addArrivals averages the arrival over the places that either realization reaches. Where the other does not,
// it counts the day after the last: leaving such places out would hide the very delays that are longest.
func (t *tally) addArrivals(baseline, scenario []stochastic.Outcome, days int) {
	var sums, reached [2]float64
	either := 0.0
	for place := range baseline {
		arrivals := [2]int{baseline[place].Arrival, scenario[place].Arrival}
		if arrivals[0] < 0 && arrivals[1] < 0 {
			continue
		}
		either++
		for i, day := range arrivals {
			if day < 0 {
				day = days + 1
			} else {
				reached[i]++
			}
			sums[i] += float64(day)
		}
	}
	t.add(placesSpared, reached[0], reached[1])
	if either > 0 {
		t.add(arrivalDelay, sums[0]/either, sums[1]/either)
	}
}
