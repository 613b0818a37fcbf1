package experiment

import (
	"context"
	"fmt"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/store/results"
)

// NewTask checks an experiment file, and returns the work of running every arm into a folder of its own and then
// comparing them.
func NewTask(console command.Console, file *yamlfile.Node, batch command.Batch) (command.Task, error) {
	e, err := load(file, batch)
	if err != nil {
		return command.Task{}, err
	}
	e.manifest.Notes = console.Warn(e.warnings...)
	files := []string{ComparisonTable + ".csv"}
	if e.scenarios[0].Ages != nil {
		files = append(files, AgesTable+".csv")
	}
	if isPlainSweep(e.arms) {
		files = append(files, sweepTable+".csv")
	}
	return command.Task{Manifest: e.manifest, Files: files, Sizes: e.sizes, Compute: e.runArms, Tabulate: Tabulator()}, nil
}

func (e *experiment) runArms(ctx context.Context, console command.Console, folder *results.Folder) error {
	console = armConsole{console, map[string]string{}}
	for i, arm := range e.arms {
		job, err := run.Prepare(e.scenarios[i])
		if err != nil {
			return err
		}
		job.Label = fmt.Sprintf("%s (%d of %d)", arm.Name, i+1, len(e.arms))
		if _, err := job.Within(ctx, console, folder, arm.Name); err != nil {
			return err
		}
	}
	return nil
}

// armConsole shows a warning once, however many arms give it.
type armConsole struct {
	command.Console
	// shown maps each warning so far to its spelling for the user.
	shown map[string]string
}

func (c armConsole) Warn(warnings ...fault.Warning) (lines []string) {
	for _, warning := range warnings {
		if _, seen := c.shown[warning.Error()]; !seen {
			c.shown[warning.Error()] = c.Console.Warn(warning)[0]
		}
		lines = append(lines, c.shown[warning.Error()])
	}
	return lines
}

// ArmTabulator writes the tables of each arm whose shards have been merged.
func ArmTabulator(workers int) command.Tabulator {
	shown := map[string]string{}
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		return run.Tabulator(workers)(ctx, armConsole{console, shown}, folder)
	}
}

// Tabulator compares the arms of a folder in which all are finished.
func Tabulator() command.Tabulator {
	return func(ctx context.Context, _ command.Console, folder *results.Folder) (command.Summary, error) {
		return compare(ctx, folder)
	}
}
