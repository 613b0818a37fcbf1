package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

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
	// newFinisher checks, given one shard, that the job can be finished once its shards are joined.
	newFinisher func(cmd *cobra.Command, shardDir string, work *results.Work) (finisher, error)
}

// finisher writes and prints the results of a folder whose shards have just been joined.
type finisher func(cmd *cobra.Command, folder *results.Folder) error

// selfContained is the newFinisher of a command whose shards hold all that it needs.
func selfContained(finish finisher) func(*cobra.Command, string, *results.Work) (finisher, error) {
	return func(*cobra.Command, string, *results.Work) (finisher, error) { return finish, nil }
}

// batchCommands lists them. A file is meant for the first that finds one of its keys there, or else for run.
func batchCommands() []batchCommand {
	return []batchCommand{
		{name: "experiment", keys: []string{"scenarios"}, newCommand: newExperimentCommand, newFinisher: selfContained(finishExperiment)},
		{name: "topologies", keys: []string{"topologies"}, newCommand: newTopologiesCommand, newFinisher: topologiesFinisher},
		{name: "run", newCommand: newRunCommand, newFinisher: selfContained(finishMergedRun)},
	}
}

// batchFlags are those that batch commands share.
type batchFlags struct {
	*outFlags
	Resume bool
	Shard  results.Shard
	Format results.Format
}

func addBatchFlags(cmd *cobra.Command) *batchFlags {
	batch := &batchFlags{outFlags: addOutFlags(cmd)}
	cmd.Flags().BoolVar(&batch.Resume, "resume", false, "go on with the work in --out, or extend it to more runs")
	cmd.Flags().Var(&batch.Shard, "shard", "do only part K of N of the work, for pendolo merge")
	addFormatFlag(cmd, &batch.Format)
	return batch
}

func addFormatFlag(cmd *cobra.Command, format *results.Format) {
	cmd.Flags().Var(format, "format", "write the big tables as csv, gzip or parquet")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions([]string{"csv", "gzip", "parquet"}, cobra.ShellCompDirectiveNoFileComp))
}

// rehearsalKey marks the context in which submit runs a command just far enough to check its input.
type rehearsalKey struct{}

// rehearsed ends such a command.
type rehearsed struct{ manifest results.Manifest }

func (*rehearsed) Error() string { return "rehearsed" }

// create makes or resumes the result folder for a manifest that has Work. files are as in
// [results.Options]. A command calls it after checking its input, and returns its error.
func (b *batchFlags) create(cmd *cobra.Command, m results.Manifest, files ...string) (*results.Folder, error) {
	if cmd.Context().Value(rehearsalKey{}) != nil {
		return nil, &rehearsed{m}
	}
	if b.Shard.N > m.Work.Units {
		return nil, fault.New(fmt.Sprintf("--shard asks for %d shards, and the work has only %d parts", b.Shard.N, m.Work.Units), "use fewer shards")
	}
	m.Work = &results.Work{Identity: m.Work.Identity, Units: m.Work.Units, Shard: b.Shard}
	return results.Create(results.Options{Dir: b.Dir, Force: b.Force, Resume: b.Resume, Format: b.Format, Files: files}, m)
}

// announceSizes states the size of large output before it is written, and warns if it may not fit.
func announceSizes(cmd *cobra.Command, folder *results.Folder, sizes []results.Size) {
	note, warning := results.Announce(folder.Dir, sizes)
	if note != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), note)
	}
	if warning != "" {
		warn(cmd, warning)
	}
}

// explain adds to an interruption or a failure how to go on.
func (b *batchFlags) explain(folder *results.Folder, err error) error {
	if err == nil || fault.Is(err) {
		return err
	}
	change := "adding --resume"
	switch {
	case b.Dir == "":
		change = "adding --resume --out " + slurm.Quote(folder.Dir)
	case b.Force:
		change = "with --resume in place of --force"
	case b.Resume:
		change = "as it is"
	}
	return fmt.Errorf("%w\nFinished work is kept in %s. To go on, repeat the command %s", stopped(err), folder.Dir, change)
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
