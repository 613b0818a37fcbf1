package fit

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/stochastic"
)

// mostCourses limits the particles whose reproduction numbers are kept for every day. With ages each costs far more.
const (
	mostCourses      = 500
	mostCoursesByAge = 100
)

// posterior is the sample of a stochastic method, with the epidemic of each particle.
type posterior struct {
	*fitspec.Fit
	sample    *calibrate.Posterior
	histories []history // by particle
	// days are those of the reports, into the forecast.
	days []int
}

// history is the realization of a particle, run on through the forecast. Under ABC it is the one that was accepted.
type history struct {
	// values are those of the Unknowns.
	values []float64
	// reported is by series, then by report. expected lacks the noise of reporting, and is reported itself under ABC.
	reported, expected [][]float64
	// outcomes are those of the scenario's groups on the last day of the data.
	outcomes []stochastic.Outcome
	course   course
	// attempts counts the realizations that it took to get one that did not die out.
	attempts int
}

// replay simulates each particle of a sample. It calls progress after each, from several goroutines.
func replay(ctx context.Context, spec *fitspec.Fit, sample *calibrate.Posterior, noise *observe.Noise, progress func()) (*posterior, error) {
	p := &posterior{spec, sample, make([]history, len(sample.Particles)), spec.ReportDays()}
	workers := min(cmp.Or(spec.Scenario.Workers, runtime.GOMAXPROCS(0)), len(p.histories))
	simulators := make([]*simulator, workers)
	tracers := make([]*tracer, workers)
	for i := range workers {
		simulators[i] = newSimulator(spec, noise)
		tracers[i] = newTracer(spec)
	}
	traced := mostCourses
	if spec.Scenario.Ages != nil {
		traced = mostCoursesByAge
	}
	stride := (len(p.histories) + traced - 1) / traced
	return p, parallel.Each(ctx, workers, len(p.histories), func(ctx context.Context, worker, i int) error {
		defer progress()
		s := simulators[worker]
		particle, err := s.damp(ctx, tracers[worker], sample.Particles[i])
		if err != nil {
			return err
		}
		h, r, err := s.replay(ctx, particle)
		if err != nil {
			return err
		}
		h.course.weight = sample.Particles[i].Weight
		for _, outcome := range h.outcomes {
			h.course.infections = append(h.course.infections, float64(outcome.FinalSize))
		}
		if i%stride == 0 {
			err = tracers[worker].trace(&h.course, s.candidate.Scenario, peopleIn(r))
		}
		p.histories[i] = h
		return err
	})
}

func (s *simulator) replay(ctx context.Context, particle calibrate.Particle) (h history, r *stochastic.Realization, err error) {
	h.values = s.Values(particle.Values)
	for diedOut := true; diedOut && err == nil; h.attempts++ {
		r, err = s.simulate(ctx, h.values, particle.Seed, h.attempts, func(day int, r *stochastic.Realization) bool {
			complete := s.drawReports(day)
			if day == s.Last {
				h.outcomes = slices.Clone(r.Groups)
				diedOut = s.Method == fitspec.Ensemble && h.attempts+1 < mostAttempts && s.diedOut(r, s.Windows)
			}
			return day < s.Last || !diedOut && complete < s.Scenario.Days
		})
	}
	if err != nil {
		return h, nil, err
	}
	for i := range s.Observed {
		var reported, expected []float64
		for _, day := range s.ReportDays() {
			reported = append(reported, s.reports[i][day])
			if s.Method == fitspec.Ensemble {
				expected = append(expected, s.expected(i, day))
			}
		}
		if expected == nil {
			expected = reported
		}
		h.reported = append(h.reported, reported)
		h.expected = append(h.expected, expected)
	}
	return h, r, nil
}

// interval returns the median and the central 95% of a quantity of the histories.
func (p *posterior) interval(quantity func(h *history) float64) stats.Interval {
	return stats.Interval(p.sample.Summarize(func(particle int) float64 { return quantity(&p.histories[particle]) }))
}

// arrival is the day of a group's first infection: infinite where that has not come by the end of the data.
func (p *posterior) arrival(row int) stats.Interval {
	return p.interval(func(h *history) float64 {
		if day := h.outcomes[row].Arrival; day >= 0 {
			return float64(day)
		}
		return math.Inf(1)
	})
}

func (p *posterior) infections(row int) stats.Interval {
	return p.interval(func(h *history) float64 { return float64(h.outcomes[row].FinalSize) })
}

func (p *posterior) courses() courses {
	all := courses{Fit: p.Fit}
	for _, h := range p.histories {
		all.sample = append(all.sample, h.course)
	}
	return all
}
