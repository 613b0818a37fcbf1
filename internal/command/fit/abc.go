package fit

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

var abcMethod = method{ABCCommand, []string{"parameters.csv", posteriorFile, "generations.csv", "curves.csv", "arrivals.csv", ScenarioFile}, fitABC}

func fitABC(ctx context.Context, console command.Console, spec *fitspec.Fit) (outcome, error) {
	bar := console.Progress("simulations, at most", spec.ABC.Options.Simulations)
	result, err := newABCFit(spec).run(ctx, func() { bar.Add(1) })
	bar.Close()
	if err != nil {
		return outcome{}, err
	}
	summary := result.summarize()
	write := func(folder *results.Folder) error { return result.write(folder, summary) }
	return outcome{summary, summary.Warnings, write}, nil
}

// abcFit is a fit file with the numbers that ABC's distance compares.
type abcFit struct {
	*fitspec.Fit
	// measure is the index of the observed measure in a realization's rows.
	measure int
	// scale turns counts into the numbers whose differences make up the distance.
	scale func(float64) float64
	// targets has, for each series, the sum of the data over each window, on that scale.
	targets [][]float64
}

func newABCFit(spec *fitspec.Fit) *abcFit {
	f := &abcFit{Fit: spec, scale: math.Sqrt}
	f.measure = slices.Index(stochastic.Measures(spec.Scenario.Model), spec.Observed[0].Expression)
	if spec.ABC.Log {
		f.scale = math.Log1p
	}
	for _, o := range spec.Observed {
		targets := make([]float64, f.windowOf(f.Last)+1)
		for day := f.First; day <= f.Last; day++ {
			targets[f.windowOf(day)] += o.Values[day]
		}
		for i, sum := range targets {
			targets[i] = f.scale(sum)
		}
		f.targets = append(f.targets, targets)
	}
	return f
}

// windowOf numbers the windows, which are laid back from the last day, so that only the first can be short.
func (f *abcFit) windowOf(day int) int {
	return (f.Last-f.First)/f.ABC.Window - (f.Last-day)/f.ABC.Window
}

// curveDays counts the dates from the first of the data to the last of the forecast.
func (f *abcFit) curveDays() int { return f.Last + f.Forecast - f.First + 1 }

// abcResult is a posterior with the epidemics of its particles.
type abcResult struct {
	*abcFit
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

// run samples the posterior. It calls progress, from several goroutines, after each simulation.
func (f *abcFit) run(ctx context.Context, progress func()) (*abcResult, error) {
	options := f.ABC.Options
	// Whatever is no nearer than no epidemic at all is of no use. Rejecting it from the start stops the
	// explosive realizations, which are the costly ones.
	options.FirstTolerance = f.emptyDistance() * (1 - 1e-9)
	posterior, err := calibrate.ABC(ctx, f.Priors, func() calibrate.ABCSimulator {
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
		return nil, f.Locate(fault.About(err, fault.Key("estimate")))
	}
	r := &abcResult{f, posterior, make([]history, len(posterior.Particles))}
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
	for range s.Observed {
		h.reported = append(h.reported, make([]float64, s.curveDays()))
	}
	end := s.Last + s.Forecast
	err = s.simulate(ctx, particle.Values, particle.Seed, func(reported int, r *stochastic.Realization) bool {
		for i := 0; i < len(s.counts) && reported <= end; i++ {
			h.reported[i][max(reported-s.First, 0)] += s.counts[i]
		}
		if r.Days() == s.Last {
			h.outcomes = append(h.outcomes, r.Groups...)
		}
		return reported < end || r.Days() < s.Last
	})
	return h, err
}

// arrival is the day of a group's first infection: infinite where that has not come by the end of the data.
func (r *abcResult) arrival(group int) calibrate.Interval {
	return r.posterior.Summarize(func(particle int) float64 {
		if day := r.histories[particle].outcomes[group].Arrival; day >= 0 {
			return float64(day)
		}
		return math.Inf(1)
	})
}

func (r *abcResult) infections(group int) calibrate.Interval {
	return r.posterior.Summarize(func(particle int) float64 { return float64(r.histories[particle].outcomes[group].FinalSize) })
}
