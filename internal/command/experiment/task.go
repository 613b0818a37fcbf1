package experiment

import (
	"context"
	"fmt"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Task returns the work of running every arm into a folder of its own, and then comparing them.
func (e *Experiment) Task() command.Task {
	return command.Task{Manifest: e.Manifest, Files: []string{ComparisonFile}, Sizes: e.Sizes, Compute: e.runArms, Tabulate: Tabulator()}
}

func (e *Experiment) runArms(ctx context.Context, console command.Console, folder *results.Folder) error {
	for i, arm := range e.Arms {
		job, err := run.Prepare(e.Scenarios[i])
		if err != nil {
			return err
		}
		job.Label = fmt.Sprintf("%s (%d of %d)", arm.Name, i+1, len(e.Arms))
		if _, err := job.Within(ctx, armConsole{console}, folder, arm.Name); err != nil {
			return err
		}
	}
	return nil
}

// armConsole holds back an arm's warnings. The comparison shows them, with the arm's name.
type armConsole struct{ command.Console }

func (armConsole) Warn(warnings ...fault.Warning) []string { return command.Silent{}.Warn(warnings...) }

// ArmTabulator writes the tables of one arm whose shards have been merged.
func ArmTabulator(workers int) command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		return run.Tabulator(workers)(ctx, armConsole{console}, folder)
	}
}

// Tabulator compares the arms of a folder in which all are finished.
func Tabulator() command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		known := len(folder.Manifest.Notes)
		summary, err := Compare(ctx, folder)
		if err != nil {
			return nil, err
		}
		for _, note := range folder.Manifest.Notes[known:] {
			console.Warn(fault.Warn("", 0, note, ""))
		}
		return summary, nil
	}
}
