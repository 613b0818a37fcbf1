// Package solve solves a scenario's differential equations into a result folder.
//
// [Run] is the command. It calls [Solve] (result.go), which gives a [Result] with its [Summary], and then writes the
// tables (tables.go), with rows for the groups and ages of strata.go. outcomes.go and doses.go add what a scenario with those
// keys asks for. text.go puts the summary into words, for the terminal and for the report page.
package solve

import (
	"context"
	"errors"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Command is the name of this kind of folder in its manifest.
const Command = "solve"

// Run solves a scenario into a result folder. It touches the folder only once the solution is known.
func Run(ctx context.Context, console command.Console, s *scenario.Scenario, batch command.Batch) (command.Result, error) {
	options := results.Options{Dir: batch.Dir, Force: batch.Force, Format: batch.Format, Files: files(batch.Format)}
	if err := results.Check(options, results.Manifest{Command: Command}); err != nil {
		return command.Result{}, err
	}
	r, err := Solve(ctx, console, s)
	if err != nil {
		return command.Result{}, err
	}
	folder, err := results.Create(options, r.Manifest())
	if err != nil {
		return command.Result{}, err
	}
	command.AnnounceSizes(console, folder.Dir, []results.Size{r.Size(batch.Format)})
	err = errors.Join(r.write(ctx, folder), folder.Close())
	return command.Result{Dir: folder.Dir, Summary: &r.Summary}, err
}

// WriteWithin writes the result as a finished folder within another.
func (r *Result) WriteWithin(ctx context.Context, parent *results.Folder, name string) error {
	folder, err := parent.Sub(name, r.Manifest())
	if err != nil {
		return err
	}
	return errors.Join(r.write(ctx, folder), folder.Close())
}
