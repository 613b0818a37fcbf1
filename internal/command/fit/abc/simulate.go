package abc

import (
	"context"
	"math"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/stochastic"
)

// A trial's seed gives one stream to the epidemic and another to its reporting.
const (
	epidemicStream = iota
	reportingStream
)

// simulator turns trials into reported cases. It belongs to one goroutine.
type simulator struct {
	*Fit
	runner *stochastic.Runner
	stream random.Stream
	// counts are by place: the reports of one day, and sums those of the open window.
	counts, sums []float64
}

func (f *Fit) newSimulator() *simulator {
	return &simulator{Fit: f, runner: f.engine.NewRunner(), counts: make([]float64, len(f.places)), sums: make([]float64, len(f.places))}
}

// simulate runs a trial until visit returns false. After each day it fills counts with the cases of that day
// that get reported, and tells visit on which day they do.
func (s *simulator) simulate(ctx context.Context, values []float64, seed uint64, visit func(reported int, r *stochastic.Realization) bool) error {
	c := s.assign(values)
	s.stream.Seed(seed, reportingStream)
	s.runner.Watch = func(day int, r *stochastic.Realization) bool {
		clear(s.counts)
		if day+c.delay >= s.first || s.backlog {
			for i, p := range s.places {
				s.counts[i] = float64(s.stream.Binomial(r.Row(p.group, day)[s.measure], c.share))
			}
		}
		return visit(day+c.delay, r)
	}
	_, err := s.runner.Run(ctx, c.scenario, seed, epidemicStream)
	if err == nil {
		return nil
	}
	return blamePriors(s.tree.Get("estimate"), s.describe(values), err)
}

// distance is the root mean square of the differences from the data, over places and windows.
//
// A closed window's term is final, and an open one's can only grow once its count has passed the data's. So
// the terms so far bound the distance from below, and the trial stops as soon as they exceed the tolerance.
// That rejects nothing that would have been accepted.
func (s *simulator) distance(ctx context.Context, trial calibrate.ABCTrial) (distance float64, err error) {
	scale := scales[s.scale]
	terms := float64(len(s.places) * len(s.places[0].targets))
	open := 0
	closed := 0.0
	closeUntil := func(window int) {
		for ; open < window; open++ {
			for i, p := range s.places {
				closed += square(scale(s.sums[i]) - p.targets[open])
			}
			clear(s.sums)
		}
	}
	clear(s.sums)
	err = s.simulate(ctx, trial.Values, trial.Seed, func(reported int, _ *stochastic.Realization) bool {
		window := s.windowOf(max(reported, s.first))
		closeUntil(window) // windows before the first report stay empty
		excess := 0.0
		for i, p := range s.places {
			s.sums[i] += s.counts[i]
			excess += square(max(0, scale(s.sums[i])-p.targets[window]))
		}
		if reported >= s.first && (s.last-reported)%s.window == 0 {
			closeUntil(window + 1)
			excess = 0
		}
		distance = math.Sqrt((closed + excess) / terms)
		return reported < s.last && distance <= trial.Tolerance
	})
	return distance, err
}

// emptyDistance is that of a trial without cases.
func (f *Fit) emptyDistance() float64 {
	sum := 0.0
	for _, p := range f.places {
		for _, target := range p.targets {
			sum += square(target)
		}
	}
	return math.Sqrt(sum / float64(len(f.places)*len(f.places[0].targets)))
}

func square(x float64) float64 { return x * x }
