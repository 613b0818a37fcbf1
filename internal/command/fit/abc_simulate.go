package fit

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
	*abcFit
	runner *stochastic.Runner
	stream random.Stream
	// counts are by place: the reports of one day, and sums those of the open window.
	counts, sums []float64
}

func (f *abcFit) newSimulator() *simulator {
	return &simulator{abcFit: f, runner: f.Engine.NewRunner(), counts: make([]float64, len(f.targets)), sums: make([]float64, len(f.targets))}
}

// simulate runs a trial until visit returns false. After each day it fills counts with the cases of that day
// that get reported, and tells visit on which day they do.
func (s *simulator) simulate(ctx context.Context, values []float64, seed uint64, visit func(reported int, r *stochastic.Realization) bool) error {
	c := s.Assign(values)
	s.stream.Seed(seed, reportingStream)
	s.runner.Watch = func(day int, r *stochastic.Realization) bool {
		clear(s.counts)
		if day+c.Reporting.Delay >= s.First || s.Observed[0].Backlog {
			for i, o := range s.Observed {
				s.counts[i] = float64(s.stream.Binomial(r.Row(o.Region.Row, day)[s.measure], c.Reporting.Share))
			}
		}
		return visit(day+c.Reporting.Delay, r)
	}
	_, err := s.runner.Run(ctx, c.Scenario, seed, epidemicStream)
	if err == nil {
		return nil
	}
	return s.BlamePriors(values, err)
}

// distance is the root mean square of the differences from the data, over places and windows.
//
// A closed window's term is final, and an open one's can only grow once its count has passed the data's. So
// the terms so far bound the distance from below, and the trial stops as soon as they exceed the tolerance.
// That rejects nothing that would have been accepted.
func (s *simulator) distance(ctx context.Context, trial calibrate.ABCTrial) (distance float64, err error) {
	scale := s.scale
	terms := float64(len(s.targets) * len(s.targets[0]))
	open := 0
	closed := 0.0
	closeUntil := func(window int) {
		for ; open < window; open++ {
			for i, targets := range s.targets {
				closed += square(scale(s.sums[i]) - targets[open])
			}
			clear(s.sums)
		}
	}
	clear(s.sums)
	err = s.simulate(ctx, trial.Values, trial.Seed, func(reported int, _ *stochastic.Realization) bool {
		window := s.windowOf(max(reported, s.First))
		closeUntil(window) // windows before the first report stay empty
		excess := 0.0
		for i, targets := range s.targets {
			s.sums[i] += s.counts[i]
			excess += square(max(0, scale(s.sums[i])-targets[window]))
		}
		if reported >= s.First && (s.Last-reported)%s.ABC.Window == 0 {
			closeUntil(window + 1)
			excess = 0
		}
		distance = math.Sqrt((closed + excess) / terms)
		return reported < s.Last && distance <= trial.Tolerance
	})
	return distance, err
}

// emptyDistance is that of a trial without cases.
func (f *abcFit) emptyDistance() float64 {
	sum := 0.0
	for _, targets := range f.targets {
		for _, target := range targets {
			sum += square(target)
		}
	}
	return math.Sqrt(sum / float64(len(f.targets)*len(f.targets[0])))
}

func square(x float64) float64 { return x * x }
