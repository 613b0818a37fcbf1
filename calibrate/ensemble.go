package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Limits on [Ensemble]. Its updates cost the cube of the unknowns and of the counts.
const (
	mostEnsembleUnknowns = 3000
	mostEnsembleCounts   = 3000
	mostMembers          = 10_000
)

// EnsembleProblem asks for the unknowns of a stochastic simulation, given counts that it should explain.
type EnsembleProblem struct {
	Unknowns []EnsembleUnknown
	// Counts are in the order of their days.
	Counts []EnsembleCount
	// NewSimulator is called once for each worker. A simulator is used by one goroutine at a time.
	NewSimulator func() EnsembleSimulator
}

// EnsembleUnknown is one number to estimate. The priors of the unknowns are independent, so give a random walk by
// its steps.
type EnsembleUnknown struct {
	Prior Prior
	// Day is when it begins to act: counts up to that day do not depend on it.
	Day int
	// Group, unless zero, says that it matters mainly to the counts of that group, and to those of group zero.
	Group int
}

// EnsembleCount is one observed number of people.
type EnsembleCount struct {
	Value float64
	// Day is the last day on which it depends, from 1.
	Day int
	// Group numbers the part of the population that it counts. Zero is the whole.
	Group int
	// Reports is the number of reports with independent noise that are summed in it. Zero means 1.
	Reports int
}

// EnsembleSimulator simulates one member, which has a value for each unknown and takes all its randomness from the
// seed. It fills in the expected values of the first len(means) counts, without the noise of reporting, and need
// simulate no later day than theirs.
type EnsembleSimulator func(ctx context.Context, values []float64, seed uint64, means []float64) error

// EnsembleOptions are the settings of [Ensemble]. The zero value is a sound choice.
type EnsembleOptions struct {
	// Members is the number of simulations in each pass. By default it is 150, or three for each unknown on which one
	// count can depend if that is more. The posterior sample has twice as many.
	Members int
	// Passes limits the passes: 25 by default.
	Passes int
	// Dispersion is d in the variance of a report, mean + d * mean^2. Zero has it estimated, unless Poisson is set.
	Dispersion float64
	Poisson    bool
	// The result depends on Seed, but not on Workers. Zero workers means one for each processor.
	Seed    uint64
	Workers int
	// Progress, unless nil, is told of each pass as it begins: its number from 1, and its simulations.
	Progress   func(pass, simulations int)
	Checkpoint *Checkpoint
}

// EnsembleResult is a sample of the posterior.
type EnsembleResult struct {
	// Posterior has particles of equal weight, each with a seed for simulating it.
	Posterior
	Passes     []EnsemblePass
	Dispersion float64
	// Converged is false if the passes ran out while the misfit was still changing.
	Converged bool
}

// EnsemblePass describes one round of simulations.
type EnsemblePass struct {
	// Simulations were run, and compared with the first so many Counts.
	Simulations, Counts int
	// Misfit is the median member's root mean square of log(simulated / observed), in which small counts weigh less.
	Misfit float64
}

// Ensemble approximates the posterior of a stochastic simulation with many unknowns, by an iterative ensemble smoother.
// It suits counts that are large enough for their logarithms to change smoothly with the unknowns.
//
// It works on the unknowns' normal scores x, whose prior is standard normal, and keeps a normal distribution of them.
// Each pass draws members from that distribution, simulates them, and regresses the logarithms of their counts on x:
//
//	log(count) = b + A x + e,  with e ~ Normal(0, Ω)
//
// The residual e holds the epidemic's own chance, and all that is not linear. The next distribution is the exact
// posterior of this linear model. So the data count once, however many passes there are, and a pass moves little where
// the line is poor. This is iterated posterior linearization (García-Fernández, Svensson and Särkkä 2017), with an
// ensemble in place of sigma points.
//
// The first passes take in the counts a stretch of time at a time, which keeps them short and nearly linear. The
// last ones, whose misfits agree, share one regression.
func Ensemble(ctx context.Context, problem EnsembleProblem, options EnsembleOptions) (*EnsembleResult, error) {
	if err := problem.check(); err != nil {
		return nil, err
	}
	options, err := options.complete(problem)
	if err != nil {
		return nil, err
	}
	s := newSmoother(problem, options)
	if err := restore(options.Checkpoint, &s.smootherState); err != nil {
		return nil, err
	}
	for !s.converged() && len(s.Passes) < options.Passes {
		if err := s.pass(ctx); err != nil {
			return nil, err
		}
		if err := save(options.Checkpoint, &s.smootherState); err != nil {
			return nil, err
		}
	}
	return s.result(), nil
}

func (p EnsembleProblem) check() error {
	switch {
	case p.NewSimulator == nil || slices.ContainsFunc(p.Unknowns, func(u EnsembleUnknown) bool { return u.Prior == nil }):
		return errors.New("an ensemble needs a simulator, and a prior for each unknown")
	case len(p.Unknowns) == 0 || len(p.Unknowns) > mostEnsembleUnknowns:
		return fault.New(fmt.Sprintf("there are %d unknowns", len(p.Unknowns)),
			fmt.Sprintf("estimate from 1 to %d: take larger groups of places, or longer steps in time", mostEnsembleUnknowns), fault.Key("estimate"))
	case len(p.Counts) == 0 || len(p.Counts) > mostEnsembleCounts:
		return fault.New(fmt.Sprintf("there are %d counts to match", len(p.Counts)),
			fmt.Sprintf("give from 1 to %d: sum them over longer windows or larger groups of places", mostEnsembleCounts), fault.Key("data"))
	}
	day := 1
	for _, c := range p.Counts {
		if !(c.Value >= 0) || math.IsInf(c.Value, 0) || c.Reports < 0 {
			return fault.New(fmt.Sprintf("%v on day %d is no count", c.Value, c.Day), "correct it, or leave it out", fault.Key("data"))
		}
		if c.Day < day {
			return fault.New("the counts are not in the order of their days, from day 1", "sort them")
		}
		day = c.Day
	}
	return nil
}

// dependsOn lists the unknowns that can move a count: all that act before its day, or only those that matter to its
// group.
func (p EnsembleProblem) dependsOn(c EnsembleCount, everyGroup bool) (unknowns []int) {
	for i, u := range p.Unknowns {
		if u.Day < c.Day && (everyGroup || c.Group == 0 || u.Group == 0 || u.Group == c.Group) {
			unknowns = append(unknowns, i)
		}
	}
	return unknowns
}

func (o EnsembleOptions) complete(problem EnsembleProblem) (EnsembleOptions, error) {
	regressors := 0
	for _, c := range problem.Counts {
		regressors = max(regressors, len(problem.dependsOn(c, false)))
	}
	// Fewer members leave the regression too few degrees of freedom to tell its residual.
	fewest := regressors + regressors/2 + 20
	o.Members = cmp.Or(o.Members, max(150, 3*regressors))
	o.Passes = cmp.Or(o.Passes, 25)
	o.Workers = min(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), o.Members)
	switch {
	case o.Members < fewest || o.Members > mostMembers:
		return o, fault.New(fmt.Sprintf("there cannot be %d members, where a count depends on %d unknowns", o.Members, regressors),
			fmt.Sprintf("give from %d to %d", fewest, mostMembers), fault.Key("members"))
	case o.Passes < 0 || o.Workers < 0:
		return o, fault.New("passes and workers cannot be negative", "give at least 1")
	case !(o.Dispersion >= 0) || math.IsInf(o.Dispersion, 0) || o.Poisson && o.Dispersion > 0:
		return o, fault.New(fmt.Sprintf("the dispersion cannot be %v", o.Dispersion), "give a finite number above 0, and none for Poisson noise",
			fault.Key("dispersion"))
	}
	return o, nil
}
