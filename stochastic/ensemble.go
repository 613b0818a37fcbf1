package stochastic

import (
	"context"
	"runtime"

	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/metapop"
)

// Ensemble names realizations to run.
type Ensemble struct {
	Scenario *metapop.Scenario
	// Vary, unless nil, gives each realization its own scenario. It is called concurrently.
	Vary func(run int) *metapop.Scenario
	Seed uint64
	// Runs are the numbers of the realizations: see [FirstRuns].
	Runs []int
	// Workers is the number of goroutines. Zero means one for each available CPU.
	Workers int
}

// FirstRuns returns the numbers 0 to n-1.
func FirstRuns(n int) []int {
	runs := make([]int, max(n, 0))
	for i := range runs {
		runs[i] = i
	}
	return runs
}

// Run runs an ensemble in parallel, and stops at the first error. It calls visit concurrently and in
// no fixed order, with a realization that is valid only during the call: [Realization.Clone] keeps one.
// Memory thus grows with the workers, not with the realizations.
func (e *Engine) Run(ctx context.Context, ensemble Ensemble, visit func(*Realization) error) error {
	workers := ensemble.Workers
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	runners := make([]*Runner, min(workers, len(ensemble.Runs)))
	return parallel.Each(ctx, workers, len(ensemble.Runs), func(ctx context.Context, worker, task int) error {
		if runners[worker] == nil {
			runners[worker] = e.NewRunner()
		}
		run := ensemble.Runs[task]
		scenario := ensemble.Scenario
		if ensemble.Vary != nil {
			scenario = ensemble.Vary(run)
		}
		realization, err := runners[worker].Run(ctx, scenario, ensemble.Seed, run)
		if err != nil {
			return err
		}
		return visit(realization)
	})
}
