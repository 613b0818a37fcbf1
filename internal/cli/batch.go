package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

// batchCommand is a command whose work can be resumed, cut into shards and submitted to Slurm.
type batchCommand struct {
	name string
	// keys are top-level keys, any of which marks a file as meant for this command.
	keys       []string
	newCommand func() *cobra.Command
	// newTask reads the command's input, and checks it.
	newTask taskMaker
}

type taskMaker func(cmd *cobra.Command, args []string, batch command.Batch) (command.Task, error)

// batchCommands lists them. A file is meant for the first that finds one of its keys there, or else for run.
func batchCommands() []batchCommand {
	return []batchCommand{
		{name: "experiment", keys: []string{"scenarios", "sweep"}, newCommand: newExperimentCommand, newTask: newExperimentTask},
		{name: "topologies", keys: []string{"topologies"}, newCommand: newTopologiesCommand, newTask: newTopologiesTask},
		{name: "sensitivity", keys: []string{"sensitivity"}, newCommand: newSensitivityCommand, newTask: newSensitivityTask},
		{name: "run", newCommand: newRunCommand, newTask: newRunTask},
	}
}

// makeBatch gives a command the flags that batch commands share, and makes it run its task.
func makeBatch(cmd *cobra.Command, newTask taskMaker) {
	var batch command.Batch
	addReportFlag(cmd)
	out := addOutFlags(cmd)
	cmd.Flags().BoolVar(&batch.Resume, "resume", false, "go on with the work in --out, or extend it to more runs")
	cmd.Flags().Var(&batch.Shard, "shard", "do only part K of N of the work, for pendolo merge")
	addFormatFlag(cmd, &batch.Format)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		batch.Dir = out.Dir
		batch.Force = out.Force
		task, err := newTask(cmd, args, batch)
		if err != nil {
			return err
		}
		result, err := task.Run(cmd.Context(), console{cmd}, batch)
		switch {
		case err != nil:
			return adviseResuming(err, batch)
		case !batch.Shard.Whole():
			return printShard(cmd, result)
		}
		return printResults(cmd, result.Dir, result.Summary)
	}
}

func addFormatFlag(cmd *cobra.Command, format *results.Format) {
	cmd.Flags().Var(format, "format", "write the big tables as csv, gzip or parquet")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions([]string{"csv", "gzip", "parquet"}, cobra.ShellCompDirectiveNoFileComp))
}

// adviseResuming adds to an interruption or a failure how to go on.
func adviseResuming(err error, batch command.Batch) error {
	stop, ok := errors.AsType[*command.StoppedError](err)
	if !ok {
		return err
	}
	change := "adding --resume"
	switch {
	case batch.Dir == "":
		change = "adding --resume --out " + slurm.Quote(stop.Dir)
	case batch.Force:
		change = "with --resume in place of --force"
	case batch.Resume:
		change = "as it is"
	}
	return fmt.Errorf("%w. To go on, repeat the command %s", &command.StoppedError{Dir: stop.Dir, Err: stopped(stop.Err)}, change)
}

// stopped words the error of a cancelled context for users.
func stopped(err error) error {
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	}
	return err
}

func findBatchCommand(name string) (batchCommand, error) {
	var names []string
	for _, batch := range batchCommands() {
		if batch.name == name {
			return batch, nil
		}
		names = append(names, batch.name)
	}
	return batchCommand{}, fault.New(fmt.Sprintf("%q is no command that works in shards", name), fault.Suggest(name, names))
}
