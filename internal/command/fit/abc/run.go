package abc

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/stochastic"
)

// Result is a posterior with the epidemics of its particles.
type Result struct {
	*Fit
	posterior *calibrate.Posterior
	histories []history // by particle
}

// history is the accepted realization of a particle, run on through the forecast.
type history struct {
	// reported is by place, then by day from the first of the data.
	reported [][]float64
	// outcomes are those of the scenario's groups on the last day of the data.
	outcomes []stochastic.Outcome
}

// Run samples the posterior. It calls progress, from several goroutines, after each simulation.
func (f *Fit) Run(ctx context.Context, progress func()) (*Result, error) {
	options := f.Options
	// Whatever is no nearer than no epidemic at all is of no use. Rejecting it from the start stops the
	// explosive realizations, which are the costly ones.
	options.FirstTolerance = f.emptyDistance() * (1 - 1e-9)
	posterior, err := calibrate.ABC(ctx, f.priors, func() calibrate.ABCSimulator {
		s := f.newSimulator()
		return func(ctx context.Context, trial calibrate.ABCTrial) (float64, error) {
			defer progress()
			return s.distance(ctx, trial)
		}
	}, options)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, f.tree.Get("estimate").Locate(err)
	}
	r := &Result{f, posterior, make([]history, len(posterior.Particles))}
	workers := min(cmp.Or(options.Workers, runtime.GOMAXPROCS(0)), len(r.histories))
	simulators := make([]*simulator, workers)
	for i := range simulators {
		simulators[i] = f.newSimulator()
	}
	return r, parallel.Each(ctx, workers, len(r.histories), func(ctx context.Context, worker, i int) (err error) {
		r.histories[i], err = simulators[worker].replay(ctx, posterior.Particles[i])
		return err
	})
}

func (s *simulator) replay(ctx context.Context, particle calibrate.Particle) (h history, err error) {
	for range s.places {
		h.reported = append(h.reported, make([]float64, s.curveDays()))
	}
	end := s.last + s.forecast
	err = s.simulate(ctx, particle.Values, particle.Seed, func(reported int, r *stochastic.Realization) bool {
		for i := 0; i < len(s.counts) && reported <= end; i++ {
			h.reported[i][max(reported-s.first, 0)] += s.counts[i]
		}
		if r.Days() == s.last {
			h.outcomes = append(h.outcomes, r.Groups...)
		}
		return reported < end || r.Days() < s.last
	})
	return h, err
}

// arrival is the day of a group's first infection: infinite where that has not come by the end of the data.
func (r *Result) arrival(group int) calibrate.Interval {
	return r.posterior.Summarize(func(particle int) float64 {
		if day := r.histories[particle].outcomes[group].Arrival; day >= 0 {
			return float64(day)
		}
		return math.Inf(1)
	})
}

func (r *Result) infections(group int) calibrate.Interval {
	return r.posterior.Summarize(func(particle int) float64 { return float64(r.histories[particle].outcomes[group].FinalSize) })
}
