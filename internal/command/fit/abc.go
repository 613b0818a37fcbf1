package fit

import (
	"context"
	"math"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

func fitABC(ctx context.Context, j *job) (outcome, error) {
	bar := j.console.Progress("simulations, at most", j.spec.ABC.Options.Simulations)
	p, err := sampleByABC(ctx, j.spec, j.checkpoint, func() { bar.Add(1) })
	bar.Close()
	if err != nil {
		return outcome{}, err
	}
	summary := p.summarizeABC()
	generations := table{"generations", []string{"generation", "tolerance", "simulations", "accepted", "effective_size"}, p.writeGenerations}
	err = p.write(j.folder, &summary, generations)
	return outcome{summary, summary.Warnings}, err
}

// sampleByABC calls progress, from several goroutines, after each simulation.
func sampleByABC(ctx context.Context, spec *fitspec.Fit, checkpoint *calibrate.Checkpoint, progress func()) (*posterior, error) {
	options := spec.ABC.Options
	options.Checkpoint = checkpoint
	// Whatever is no nearer than no epidemic at all is of no use. Rejecting it from the start stops the
	// explosive realizations, which are the costly ones.
	options.FirstTolerance = emptyDistance(spec) * (1 - 1e-9)
	var priors []calibrate.Prior
	for _, part := range spec.Parts {
		priors = append(priors, part.Prior)
	}
	sample, err := calibrate.ABC(ctx, priors, func() calibrate.ABCSimulator {
		s := newSimulator(spec, spec.ABC.Noise)
		return func(ctx context.Context, trial calibrate.ABCTrial) (float64, error) {
			defer progress()
			return s.distance(ctx, trial)
		}
	}, options)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, spec.Locate(fault.About(err, fault.Key("estimate")))
	}
	return replay(ctx, spec, sample, spec.ABC.Noise, func() {})
}

// scaled turns a count into the number whose differences make up the distance.
func scaled(spec *fitspec.Fit, count float64) float64 {
	if spec.ABC.Log {
		return math.Log1p(count)
	}
	return math.Sqrt(count)
}

// distance is the root mean square of the differences from the data, over the windows.
//
// A complete window's term is final, and an open one's can only grow once its count has passed the data's. So
// the terms so far bound the distance from below, and the trial stops as soon as they exceed the tolerance.
// That rejects nothing that would have been accepted.
func (s *simulator) distance(ctx context.Context, trial calibrate.ABCTrial) (distance float64, err error) {
	difference := func(w fitspec.Window) float64 {
		sum := 0.0
		for _, day := range w.Days {
			sum += s.reports[w.Series][day]
		}
		return scaled(s.Fit, sum) - scaled(s.Fit, w.Count)
	}
	open := s.Windows
	final := 0.0
	_, err = s.simulate(ctx, trial.Values, trial.Seed, 0, func(day int, _ *stochastic.Realization) bool {
		complete := s.drawReports(day)
		for len(open) > 0 && open[0].End <= complete {
			final += square(difference(open[0]))
			open = open[1:]
		}
		excess := 0.0
		for i := 0; i < len(open) && open[i].End == open[0].End; i++ {
			excess += square(max(0, difference(open[i])))
		}
		distance = math.Sqrt((final + excess) / float64(len(s.Windows)))
		return len(open) > 0 && distance <= trial.Tolerance
	})
	return distance, err
}

// emptyDistance is that of a trial without cases.
func emptyDistance(spec *fitspec.Fit) float64 {
	sum := 0.0
	for _, w := range spec.Windows {
		sum += square(scaled(spec, w.Count))
	}
	return math.Sqrt(sum / float64(len(spec.Windows)))
}

func square(x float64) float64 { return x * x }

// fewEffective is the effective size below which each end of an interval rests on about one particle.
const fewEffective = 50

func (p *posterior) summarizeABC() PosteriorSummary {
	s := p.summarize("at this tolerance")
	generations := p.sample.Generations
	last := generations[len(generations)-1]
	s.ABCSummary = &ABCSummary{
		Particles: len(p.histories), EffectiveSize: last.EffectiveSize, Generations: len(generations), Tolerance: last.Tolerance, Stopped: p.sample.Stopped,
	}
	for _, g := range generations {
		s.Simulations += g.Simulations
	}
	if s.EffectiveSize < fewEffective {
		s.warn("the sample is worth only %.0f particles, so the intervals are rough; raise particles", s.EffectiveSize)
	}
	if s.Coverage < lowCoverage {
		s.warn("the 95%% bands hold only %s of the counts, so the model misses the data or the reports are noisier than it allows, and the intervals "+
			"may be too narrow; give values by period, or a negative-binomial likelihood", text.Percent(s.Coverage))
	}
	if s.Stopped == "simulations" || s.Stopped == "generations" {
		s.warn("stopped at the limit on %s while the tolerance was still falling; more may narrow the intervals", s.Stopped)
	}
	return s
}

func (p *posterior) writeGenerations(t *results.Table) {
	for i, g := range p.sample.Generations {
		t.Int(int64(1 + i))
		t.Float(g.Tolerance)
		t.Int(int64(g.Simulations))
		t.Int(int64(g.Accepted))
		t.Float(g.EffectiveSize)
		t.EndRow()
	}
}
