package fit

import (
	"context"
	"fmt"
	"math"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	// An epidemic that ends with less than diedOutShare of the observed cases is tried again, up to mostAttempts times.
	diedOutShare = 0.1
	mostAttempts = 10
	// Warnings come past these: the share of the members that died out at first, the misfit of the last pass, and
	// below the share of the counts that the 95% bands hold.
	oftenDiesOut = 0.1
	wideMisfit   = 0.7
	lowCoverage  = 0.8
)

func fitEnsemble(ctx context.Context, j *job) (outcome, error) {
	spec := j.spec
	// bar is replaced between passes, while no member runs.
	bar := command.Silent{}.Progress("", 0)
	defer func() { bar.Close() }()
	startBar := func(label string, total int) {
		bar.Close()
		bar = j.console.Progress(label, total)
	}
	options := spec.Ensemble
	options.Checkpoint = j.checkpoint
	options.Progress = func(pass, simulations int) { startBar(fmt.Sprint("pass ", pass), simulations) }
	result, err := calibrate.Ensemble(ctx, ensembleProblem(spec, func() { bar.Add(1) }), options)
	if err != nil {
		return outcome{}, spec.Locate(err)
	}
	startBar("posterior", len(result.Particles))
	p, err := replay(ctx, spec, &result.Posterior, &observe.Noise{Dispersion: result.Dispersion}, func() { bar.Add(1) })
	if err != nil {
		return outcome{}, err
	}
	summary := p.summarizeEnsemble(result)
	passes := table{"passes", []string{"pass", "simulations", "counts", "misfit"}, func(t *results.Table) { writePasses(t, result.Passes) }}
	err = p.write(j.folder, &summary, passes)
	return outcome{summary, summary.Warnings}, err
}

// ensembleProblem's simulators call progress, from several goroutines, after each member.
func ensembleProblem(spec *fitspec.Fit, progress func()) calibrate.EnsembleProblem {
	problem := calibrate.EnsembleProblem{Unknowns: spec.Parts}
	for _, w := range spec.Windows {
		problem.Counts = append(problem.Counts, calibrate.EnsembleCount{
			Value: w.Count, Day: w.End, Group: spec.Observed[w.Series].Region.Row, Reports: len(w.Days),
		})
	}
	problem.NewSimulator = func() calibrate.EnsembleSimulator {
		s := newSimulator(spec, nil)
		return func(ctx context.Context, parts []float64, seed uint64, means []float64) error {
			defer progress()
			return s.member(ctx, spec.Values(parts), seed, means)
		}
	}
	return problem
}

// member fills in the expected counts of the first windows.
//
// The data show that the epidemic took off. A member that dies out by chance says little about the unknowns, and its
// logarithms would swamp those of all the others. So it is simulated again, which conditions the fit on an outbreak.
func (s *simulator) member(ctx context.Context, values []float64, seed uint64, means []float64) error {
	windows := s.Windows[:len(means)]
	last := windows[len(windows)-1].End
	for attempt := range mostAttempts {
		r, err := s.simulate(ctx, values, seed, attempt, func(day int, _ *stochastic.Realization) bool { return day < last })
		if err != nil {
			return err
		}
		if !s.diedOut(r, windows) {
			break
		}
	}
	for i, w := range windows {
		means[i] = s.expectedIn(w)
	}
	return nil
}

func (s *simulator) expectedIn(w fitspec.Window) (mean float64) {
	for _, day := range w.Days {
		mean += s.expected(w.Series, day)
	}
	return mean
}

// diedOut reports whether the latest realization is over, and has few of the cases of some windows.
func (s *simulator) diedOut(r *stochastic.Realization, windows []fitspec.Window) bool {
	if r.Groups[0].Prevalence > 0 {
		return false
	}
	var expected, observed float64
	for _, w := range windows {
		expected += s.expectedIn(w)
		observed += w.Count
	}
	return expected < diedOutShare*observed
}

// fewMembers is the number below which a pass's regression is too noisy for its intervals to be trusted.
const fewMembers = 100

func (p *posterior) summarizeEnsemble(result *calibrate.EnsembleResult) PosteriorSummary {
	s := p.summarize("")
	misfit := result.Passes[len(result.Passes)-1].Misfit
	s.EnsembleSummary = &EnsembleSummary{
		Members: len(p.histories), Passes: len(result.Passes), Converged: result.Converged, Misfit: misfit, Dispersion: result.Dispersion,
	}
	s.Simulations = len(p.histories)
	if newTracer(p.Fit).damps() {
		s.Simulations += len(p.histories)
	}
	for _, pass := range result.Passes {
		s.Simulations += pass.Simulations
	}
	if !s.Converged {
		s.warn("the fit has not converged: its misfit was still changing after %s; raise passes or members, or narrow the priors", passesInWords(s.Passes))
	}
	if members := p.Ensemble.Members; members > 0 && members < fewMembers {
		s.warn("with only %d members the intervals may be far too narrow; use so few only to try a file", members)
	}
	if s.Coverage < lowCoverage {
		s.warn("the 95%% bands hold only %s of the counts, so the model misses the data and the intervals are too narrow; "+
			"let a parameter walk, widen the priors, or leave the dispersion to be estimated", text.Percent(s.Coverage))
	}
	if misfit > wideMisfit {
		s.warn("a typical member differs from the data by a factor of %.1f, so the intervals are rough; where chance rules, as among a few cases, "+
			"method: abc suits better", math.Exp(misfit))
	}
	again := 0.0
	for _, h := range p.histories {
		if h.attempts > 1 {
			again += 1 / float64(len(p.histories))
		}
	}
	if again > oftenDiesOut {
		s.warn("%s of the members died out by chance, and were simulated again; run keeps such realizations of %s", text.Percent(again), ScenarioFile)
	}
	return s
}

func passesInWords(passes int) string {
	if passes == 1 {
		return "1 pass"
	}
	return fmt.Sprint(passes, " passes")
}

func writePasses(t *results.Table, passes []calibrate.EnsemblePass) {
	for i, pass := range passes {
		t.Int(int64(1 + i))
		t.Int(int64(pass.Simulations))
		t.Int(int64(pass.Counts))
		t.Float(pass.Misfit)
		t.EndRow()
	}
}
