package topologies

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// startEngine sets up the stochastic engine, and returns any refusal that is known before the work starts.
func (s *Study) startEngine() (err error) {
	sc := s.Scenario
	strongest := s.closing(s.coupled(sc.Scenario, slices.Max(s.Strengths)), s.allOpen())
	if s.Engine == engineDeterministic {
		// The solver has no check but solving, and one day meets most refusals.
		first := *strongest
		first.Days = 1
		first.Introductions = nil
		worker, err := s.newPool().worker(0)
		if err == nil {
			_, err = worker.solver.Solve(context.Background(), &first)
		}
		return err
	}
	options := stochastic.Options{StepsPerDay: sc.StepsPerDay, Plain: sc.Plain, Groups: s.outcome.groups(len(sc.Network.Places()))}
	if s.engine, err = stochastic.NewEngine(sc.Network, options); err != nil {
		return err
	}
	return s.engine.Check(strongest)
}

// coupled returns a scenario at a coupling strength, which multiplies migration or else commuting.
func (s *Study) coupled(base *metapop.Scenario, strength float64) *metapop.Scenario {
	sc := *base
	if base.Migration != nil {
		sc.Migration = make(map[string]float64, len(base.Migration))
		for name, value := range base.Migration {
			sc.Migration[name] = value * strength
		}
	} else if strength != 1 {
		cut := metapop.Intervention{Commuting: []metapop.LinkShare{{Links: s.allLinks(), Keep: strength}}}
		sc.Interventions = append(slices.Clip(sc.Interventions), cut)
	}
	return &sc
}

// closing returns a scenario under a topology.
func (s *Study) closing(base *metapop.Scenario, closed mobility.Topology) *metapop.Scenario {
	shares := make([]metapop.LinkShare, 0, len(closed))
	for i, links := range s.links {
		if closed[i] {
			shares = append(shares, metapop.LinkShare{Links: links, Keep: s.keep})
		}
	}
	sc := *base
	sc.Interventions = append(slices.Clip(sc.Interventions), metapop.Intervention{Period: s.period, Commuting: shares})
	return &sc
}

// coupling is the study at one coupling strength.
type coupling struct {
	strength float64
	base     *metapop.Scenario
	// open holds the outcome of each realization with nothing closed, which the others are paired with.
	open []float64
	// firstDraw is the number of the realization whose drawn values the first one here takes.
	firstDraw int
}

func (s *Study) coupling(strength float64) *coupling {
	return &coupling{strength: strength, base: s.coupled(s.Scenario.Scenario, strength)}
}

// scorer is one worker's engine.
type scorer struct {
	*Study
	solver *deterministic.Solver
	runner *stochastic.Runner
	// warnings are those of its latest solution or realization.
	warnings []fault.Warning
}

// pool is the scorers of all workers. Each is made when first needed.
type pool struct {
	study   *Study
	scorers []*scorer
}

func (s *Study) newPool() pool {
	return pool{s, make([]*scorer, cmp.Or(s.Scenario.Workers, slurm.GrantedCPUs()))}
}

func (p pool) worker(number int) (w *scorer, err error) {
	w = p.scorers[number]
	if w != nil {
		return w, nil
	}
	w = &scorer{Study: p.study}
	if p.study.engine != nil {
		w.runner = p.study.engine.NewRunner()
	} else {
		w.solver, err = deterministic.NewSolver(p.study.Scenario.Network, p.study.solver)
	}
	p.scorers[number] = w
	return w, err
}

// each shares out tasks 0 to count-1, and stops at the first error.
func (p pool) each(ctx context.Context, count int, do func(ctx context.Context, w *scorer, task int) error) error {
	return parallel.Each(ctx, len(p.scorers), count, func(ctx context.Context, number, task int) error {
		w, err := p.worker(number)
		if err != nil {
			return err
		}
		return do(ctx, w, task)
	})
}

// evaluate returns the solution's score, or that of one realization.
func (w *scorer) evaluate(ctx context.Context, at *coupling, closed mobility.Topology, seed uint64, run int) (score, error) {
	if w.solver != nil {
		solution, err := w.solver.Solve(ctx, w.closing(at.base, closed))
		if err != nil {
			return score{}, err
		}
		w.warnings = solutionWarnings(solution)
		return w.outcome.ofSolution(solution), nil
	}
	base := at.base
	if w.Scenario.Vary != nil {
		base = w.coupled(w.Scenario.Vary(at.firstDraw+run), at.strength)
	}
	realization, err := w.runner.Run(ctx, w.closing(base, closed), seed, run)
	if err != nil {
		return score{}, err
	}
	w.warnings = realizationWarnings(realization)
	return w.outcome.ofRealization(realization), nil
}

func solutionWarnings(s *deterministic.Solution) (warnings []fault.Warning) {
	for _, line := range s.Warnings {
		warnings = append(warnings, fault.Warn("", 0, line, ""))
	}
	return warnings
}

func realizationWarnings(r *stochastic.Realization) (warnings []fault.Warning) {
	if r.Capped {
		warnings = append(warnings, fault.Warn("", 0, "a probability came to more than 1, and was taken as 1", "raise `steps_per_day`", fault.Option("steps_per_day")))
	}
	if r.NotIntroduced > 0 {
		warnings = append(warnings, fault.Warn("", 0, "some cases could not be introduced, for want of susceptible people", ""))
	}
	return warnings
}

// score scores a topology. All topologies share their realizations' random numbers.
func (w *scorer) score(ctx context.Context, at *coupling, closed mobility.Topology) (score, error) {
	if w.solver != nil {
		solved, err := w.evaluate(ctx, at, closed, 0, 0)
		solved.margin = math.NaN()
		return solved, err
	}
	var sum score
	outcomes := make([]float64, w.Runs)
	for run := range outcomes {
		one, err := w.evaluate(ctx, at, closed, w.Scenario.Seed, run)
		if err != nil {
			return score{}, err
		}
		outcomes[run] = one.outcome
		sum.outcome += one.outcome
		sum.infections += one.infections
		sum.peak += one.peak
	}
	n := float64(w.Runs)
	change := stats.Mean(stats.Differences(outcomes, at.open))
	return score{sum.outcome / n, sum.infections / n, sum.peak / n, change.High - change.Estimate}, nil
}

// outcomes returns the outcome of each of some topologies in each of some realizations, and the warnings.
func (p pool) outcomes(ctx context.Context, at *coupling, topologies []mobility.Topology, seed uint64, runs int) ([][]float64, []fault.Warning, error) {
	values := make([]float64, len(topologies)*runs)
	warnings := make([][]fault.Warning, len(topologies)*runs)
	err := p.each(ctx, len(values), func(ctx context.Context, w *scorer, task int) error {
		one, err := w.evaluate(ctx, at, topologies[task/runs], seed, task%runs)
		values[task] = one.outcome
		warnings[task] = w.warnings
		return err
	})
	return slices.Collect(slices.Chunk(values, runs)), slices.Concat(warnings...), err
}
