// Package compare sets a deterministic solution beside an ensemble of the same scenario, and beside the same people
// in one well-mixed place.
//
// [Run] is the command. Packages solve and run each make a folder within its own, and wellmixed.go solves the single
// place. comparison.go then reads the realizations back and takes their means, tables.go writes the differences, and
// text.go puts the [Summary] into words, for the terminal and for the report page.
package compare

import (
	"context"
	"errors"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// Command is the name of this kind of folder in its manifest.
const Command = "compare"

// The result folders within a comparison's.
const (
	EnsembleDir = "ensemble"
	SolutionDir = "solution"
)

// Run solves and simulates a scenario into a result folder, and compares the two.
func Run(ctx context.Context, console command.Console, s *scenario.Scenario, batch command.Batch) (command.Result, error) {
	job, err := run.Prepare(s)
	if err == nil {
		err = job.ReadData(command.Silent{}) // solving gives the same warnings
	}
	if err != nil {
		return command.Result{}, err
	}
	if len(s.Model.Infected) == 0 {
		cause := "model " + s.Model.Name + " has no infected compartments, so there are no peaks to compare"
		return command.Result{}, s.Locate(fault.New(cause, "use run and solve", fault.Key("model")))
	}
	options := results.Options{Dir: batch.Dir, Force: batch.Force, Format: batch.Format, Files: []string{"comparison.csv", "curves.csv"}}
	if err := results.Check(options, results.Manifest{Command: Command}); err != nil {
		return command.Result{}, err
	}
	solved, err := solve.Solve(ctx, console, s)
	if err != nil {
		return command.Result{}, err
	}
	c, err := newComparison(ctx, console, solved)
	if err != nil {
		return command.Result{}, err
	}
	c.bias = stepBias(s)
	folder, err := results.Create(options, c.manifest())
	if err != nil {
		return command.Result{}, err
	}
	command.AnnounceSizes(console, folder.Dir, append(job.Sizes(batch.Format, results.Shard{}), solved.Size(batch.Format)))
	summary, err := c.fill(ctx, console, job, folder)
	return command.Result{Dir: folder.Dir, Summary: summary}, errors.Join(err, folder.Close())
}

// stepBias returns the bias of the scenario's steps, or nil. A scenario that the engine refuses is the ensemble's to report.
func stepBias(s *scenario.Scenario) *stochastic.StepBias {
	engine, err := s.NewEngine()
	if err != nil {
		return nil
	}
	bias, _ := engine.StepBias(s.Scenario)
	return bias
}

// fill makes the two folders within a comparison's, and then its own tables.
func (c *comparison) fill(ctx context.Context, console command.Console, job *run.Job, folder *results.Folder) (*Summary, error) {
	ensemble, err := job.Within(ctx, console, folder, EnsembleDir)
	if err != nil {
		return nil, err
	}
	folder.Manifest.AddNotes(ensemble.Warnings...)
	if err := c.solved.WriteWithin(ctx, folder, SolutionDir); err != nil {
		return nil, err
	}
	return c.write(ctx, folder)
}
