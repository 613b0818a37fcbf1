package run

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/models"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// Command names the result folders of this package.
const Command = "run"

// maxValues bounds the daily counts of one realization, which each worker holds in memory at 8 bytes each.
const maxValues = 100_000_000

// Job is a checked ensemble, ready to run.
type Job struct {
	// Label is that of the progress bar.
	Label string

	scenario *scenario.Scenario
	engine   *stochastic.Engine
	plan     *plan
	treeSize trees.Estimate
	// overlay is nil unless there are data to draw.
	overlay *overlay.Overlay
}

// Run simulates a scenario into a finished result folder. The result's summary is a *[Summary], or nil for a shard.
func Run(ctx context.Context, console command.Console, s *scenario.Scenario, batch command.Batch) (command.Result, error) {
	job, err := Prepare(s)
	if err == nil {
		err = job.ReadData(console)
	}
	if err != nil {
		return command.Result{}, err
	}
	return job.Task(batch).Run(ctx, console, batch)
}

// Prepare checks that a scenario can run, and writes nothing.
func Prepare(s *scenario.Scenario) (*Job, error) {
	p, err := newPlan(s)
	if err != nil {
		return nil, s.Locate(err)
	}
	if values := int64(p.dailyRows()) * int64(p.width()); values > maxValues {
		strata := fmt.Sprintf("%d groups of places", len(p.Groups))
		if p.hasAges() {
			strata += fmt.Sprintf(", %d ages", len(p.Ages))
		}
		return nil, fault.At(s.File, 0,
			fmt.Sprintf("%s, %d days and %d measures make %s counts in each realization, and the limit is %s",
				strata, p.Days, p.width(), text.Count(float64(values)), text.Count(maxValues)),
			"report larger areas with `by`, or simulate fewer days", fault.Option("by"))
	}
	engine, err := s.NewEngine()
	if err != nil {
		return nil, blameTrees(s, err)
	}
	job := &Job{Label: "Realizations", scenario: s, engine: engine, plan: p}
	return job, job.prepareTrees(s)
}

// Manifest returns the manifest with which to create the job's folder.
func (j *Job) Manifest() results.Manifest {
	s := j.scenario
	m := results.Manifest{Command: Command, Resolved: s.Tree().YAML(), Shapes: s.Shapes.GeoJSON, Seed: s.Seed, Notes: fault.Lines(s.Warnings)}
	for _, input := range s.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	m.Work = &results.Work{Units: s.Runs, Identity: map[string]string{
		results.EngineVersion:     strconv.Itoa(stochastic.Version),
		"scenario or input files": s.Fingerprint(),
		"seed":                    strconv.FormatUint(s.Seed, 10),
	}}
	return m
}

// Task returns the work of simulating the realizations, and then writing the tables.
func (j *Job) Task(batch command.Batch) command.Task {
	return command.Task{
		Manifest: j.Manifest(),
		Files:    Files(batch.Format),
		Sizes:    j.Sizes(batch.Format, batch.Shard),
		Compute:  j.compute,
		Tabulate: j.tabulate,
	}
}

// Within runs the job into a finished result folder within another. The summary is nil for a shard.
func (j *Job) Within(ctx context.Context, console command.Console, parent *results.Folder, name string) (*Summary, error) {
	task := command.Task{Manifest: j.Manifest(), Compute: j.compute, Tabulate: j.tabulate}
	finished, err := task.RunWithin(ctx, console, parent, name)
	summary, _ := finished.(*Summary)
	return summary, err
}

// compute simulates the realizations that the folder's checkpoint lacks.
func (j *Job) compute(ctx context.Context, console command.Console, folder *results.Folder) error {
	j.describeStart()
	storedPlan, err := json.Marshal(j.plan)
	if err != nil {
		return err
	}
	journal, err := checkpoint.Open(folder, storedPlan)
	if err != nil {
		return err
	}
	if missing := journal.Missing(); len(missing) > 0 && folder.Sealed() != nil {
		return errors.Join(adviseFewerRuns(folder.Sealed(), missing[0]), journal.Close())
	}
	work := folder.Manifest.Work
	if j.scenario.Trees {
		console.Note(j.treeSize.Describe(folder.Format(), work.Shard.Count(work.Units)))
	}
	bar := console.Progress(j.Label, work.Shard.Count(work.Units))
	defer bar.Close()
	bar.Add(journal.Count())
	err = j.simulate(ctx, journal.Missing(), func(r *stochastic.Realization, c *recorder) error {
		if err := journal.Append(r.Run, c.record.bytes); err != nil {
			return err
		}
		bar.Add(1)
		return nil
	})
	// After a failure to write, closing repeats it.
	if closed := journal.Close(); closed != nil && !errors.Is(err, closed) {
		return errors.Join(err, closed)
	}
	return err
}

// describeStart adds to the plan what theory says of the epidemic's start. A scenario for which that fails goes
// without: if it cannot be simulated either, the engine says why, with the day and the place.
func (j *Job) describeStart() {
	if bias, err := j.engine.StepBias(j.scenario.Scenario); err == nil {
		j.plan.StepBias = bias
	}
	if r0, err := models.InitialR0(j.scenario); err == nil && len(j.plan.Drawn) == 0 {
		j.plan.InitialR0 = r0
	}
}

// adviseFewerRuns adds to the refusal of a sealed folder that its first so many realizations can still be used.
func adviseFewerRuns(refusal error, finished int) error {
	bad, ok := errors.AsType[*fault.Error](refusal)
	if !ok || finished == 0 {
		return refusal
	}
	remedy := fmt.Sprintf("use what is finished with `runs` %d, %s", finished, bad.Remedy)
	return fault.At(bad.File, 0, bad.Cause, remedy, append(bad.Subjects, fault.Option("runs"))...)
}

// simulate computes some realizations in parallel. It calls keep concurrently with each, and with the recorder that
// has just encoded it.
func (j *Job) simulate(ctx context.Context, runs []int, keep func(*stochastic.Realization, *recorder) error) error {
	type worker struct {
		runner *stochastic.Runner
		recorder
	}
	s := j.scenario
	pool := make([]*worker, cmp.Or(s.Workers, slurm.GrantedCPUs()))
	return parallel.Each(ctx, len(pool), len(runs), func(ctx context.Context, i, task int) error {
		if pool[i] == nil {
			pool[i] = &worker{j.engine.NewRunner(), recorder{plan: j.plan}}
		}
		w := pool[i]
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
		w.encode(realization, drawn)
		return keep(realization, &w.recorder)
	})
}
