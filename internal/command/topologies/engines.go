package topologies

import (
	"cmp"
	"context"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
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
	watched := *sc
	watched.Scenario = strongest
	watched.Groups = s.observer.Groups()
	s.engine, err = watched.NewEngine()
	return err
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
	var shares []metapop.LinkShare
	for _, i := range closedOf(closed) {
		shares = append(shares, metapop.LinkShare{Links: s.links[i], Keep: s.keep})
	}
	sc := *base
	sc.Interventions = append(slices.Clip(sc.Interventions), metapop.Intervention{Period: s.period, Commuting: shares})
	return &sc
}

// coupling is the study at one coupling strength.
type coupling struct {
	strength float64
	base     *metapop.Scenario
	// open holds each realization with nothing closed, which the others are paired with.
	open []trial
	// firstDraw is the number of the realization whose drawn values the first one here takes.
	firstDraw int
}

func (s *Study) coupling(strength float64) *coupling {
	return &coupling{strength: strength, base: s.coupled(s.Scenario.Scenario, strength)}
}

// drawn returns the open scenario of one realization.
func (s *Study) drawn(at *coupling, run int) *metapop.Scenario {
	if s.Scenario.Vary == nil {
		return at.base
	}
	return s.coupled(s.Scenario.Vary(at.firstDraw+run), at.strength)
}

// scorer is one worker's engine.
type scorer struct {
	*Study
	solver *deterministic.Solver
	runner *stochastic.Runner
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
