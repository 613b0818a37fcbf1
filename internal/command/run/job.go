package run

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/checkpoint"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// command names the result folders of this package.
const command = "run"

// maxValues bounds the daily counts of one realization, which each worker holds in memory at 8 bytes each.
const maxValues = 100_000_000

// Job is a checked ensemble, ready to run.
type Job struct {
	// Described, unless nil, hears how far the daily quantiles have come.
	Described Progress

	scenario *scenario.Scenario
	engine   *stochastic.Engine
	plan     *plan
}

// Prepare checks that a scenario can run, and writes nothing.
func Prepare(s *scenario.Scenario) (*Job, error) {
	p, err := newPlan(s)
	if err != nil {
		return nil, s.Locate(err)
	}
	if values := int64(p.seriesRows()) * int64(p.width()); values > maxValues {
		return nil, fault.At(s.File, 0,
			fmt.Sprintf("%d groups of places, %d days and %d measures make %s counts in each realization, and the limit is %s",
				len(p.Groups), p.Days, p.width(), text.Count(float64(values)), text.Count(maxValues)),
			"report larger areas with --by, or simulate fewer days")
	}
	engine, err := stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: s.StepsPerDay, Plain: s.Plain, Groups: s.Groups})
	if err == nil {
		err = engine.Check(s.Scenario)
	}
	if err != nil {
		return nil, s.Locate(err)
	}
	return &Job{scenario: s, engine: engine, plan: p}, nil
}

// Manifest returns the manifest with which to create the job's folder.
func (j *Job) Manifest() results.Manifest {
	s := j.scenario
	m := results.Manifest{Command: command, Resolved: s.Tree().YAML(), Seed: s.Seed, Notes: fault.Lines(s.Warnings)}
	for _, input := range s.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	m.Work = &results.Work{Units: s.Runs, Identity: map[string]string{
		"engine version":          strconv.Itoa(stochastic.Version),
		"scenario or input files": s.Fingerprint(),
		"seed":                    strconv.FormatUint(s.Seed, 10),
	}}
	return m
}

// Run simulates the realizations that the folder's checkpoint lacks, and then writes the tables, unless
// the folder is a shard: that has no tables and no summary. It calls progress, unless nil, concurrently
// with numbers of realizations done, first those of earlier processes. The caller finishes the folder.
func (j *Job) Run(ctx context.Context, folder *results.Folder, progress func(int)) (summary *Summary, err error) {
	stored, err := json.Marshal(j.plan)
	if err != nil {
		return nil, err
	}
	journal, err := checkpoint.Open(folder, stored)
	if err != nil {
		return nil, err
	}
	if progress == nil {
		progress = func(int) {}
	}
	progress(journal.Count())
	workers := cmp.Or(j.scenario.Workers, slurm.GrantedCPUs())
	if err = j.simulate(ctx, journal, workers, progress); err == nil && folder.Manifest.Work.Shard.Whole() {
		summary, err = tabulate(ctx, folder, &store{journal, j.plan, folder.Manifest.Work.Units}, workers, j.Described)
	}
	// After a failure to write, closing repeats it.
	if closed := journal.Close(); closed != nil && !errors.Is(err, closed) {
		return nil, errors.Join(err, closed)
	}
	return summary, err
}

func (j *Job) simulate(ctx context.Context, journal *checkpoint.Journal, workers int, progress func(int)) error {
	type worker struct {
		runner *stochastic.Runner
		recorder
	}
	s := j.scenario
	runs := journal.Missing()
	crew := make([]*worker, workers)
	return parallel.Each(ctx, workers, len(runs), func(ctx context.Context, i, task int) error {
		if crew[i] == nil {
			crew[i] = &worker{j.engine.NewRunner(), recorder{plan: j.plan}}
		}
		w := crew[i]
		run := runs[task]
		epidemic := s.Scenario
		var drawn []float64
		if s.Vary != nil {
			epidemic = s.Vary(run)
			drawn = s.Draws(run)
		}
		w.runner.Watch = nil
		if run < j.plan.MapRuns {
			w.startMap()
			w.runner.Watch = w.watch
		}
		realization, err := w.runner.Run(ctx, epidemic, s.Seed, run)
		if err != nil {
			return s.Locate(err)
		}
		if err := journal.Append(run, w.encode(realization, drawn)); err != nil {
			return err
		}
		progress(1)
		return nil
	})
}
