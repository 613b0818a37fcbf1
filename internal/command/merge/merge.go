// Package merge joins the shards of an ensemble, an experiment, a sensitivity analysis or a study of topologies.
//
// Package checkpoint checks the shards and joins their records. The tables are then written by the package of the
// command that made the shards, just as if one process had done the work.
package merge

import (
	"context"
	"fmt"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/command/sensitivity"
	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
)

// Request names the shards, and says where their results go.
type Request struct {
	Shards []string
	Out    results.Options
	// Workers, if zero, are all the CPUs granted.
	Workers int
}

// Run joins the shards into a finished result folder.
func Run(ctx context.Context, console command.Console, request Request) (command.Result, error) {
	shards, err := checkpoint.Gather(request.Shards)
	if err != nil {
		return command.Result{}, err
	}
	tabulateOuter, err := tabulator(shards, request.Workers)
	if err != nil {
		return command.Result{}, err
	}
	tabulateArm := experiment.ArmTabulator(request.Workers)
	var result command.Result
	err = shards.Merge(ctx, request.Out, func(folder *results.Folder, inner bool) error {
		tabulate := tabulateArm
		if !inner {
			tabulate = tabulateOuter
			command.WarnOfPlatforms(console, folder)
		}
		summary, err := tabulate(ctx, console, folder)
		if err != nil {
			return err
		}
		// The outer folder comes last.
		result = command.Result{Dir: folder.Dir, Work: *folder.Manifest.Work, Summary: summary}
		return folder.Finish(summary)
	})
	return result, err
}

// tabulator returns that of the command which made the shards.
func tabulator(shards checkpoint.Shards, workers int) (command.Tabulator, error) {
	dir, m := shards.First()
	switch m.Command {
	case run.Command:
		return run.Tabulator(workers), nil
	case experiment.Command:
		return experiment.Tabulator(), nil
	case sensitivity.Command:
		return sensitivity.Tabulator(), nil
	case topologies.Command:
		study, err := topologies.Reload(dir, m.Work, workers)
		return topologies.Tabulator(study), err
	}
	return nil, fault.At(dir, 0, fmt.Sprintf("%q is no command that works in shards", m.Command), "merge with the version of Pendolo that wrote them")
}
