package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/store/checkpoint"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newMergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of an ensemble, an experiment or all topologies",
		Long: `Merge joins the folders that --shard wrote, in any order, into the results that one process would have
written. It leaves the shards as they are, and refuses missing, repeated, unfinished and foreign ones.

It needs no input files, except for stochastic topologies, whose winners it scores again.`,
		Example: `  pendolo merge part1 part2 part3 --out lombardy`,
		Args:    cobra.MinimumNArgs(1),
	}
	var format results.Format
	out := addOutFlags(cmd)
	addFormatFlag(cmd, &format)
	addReportFlag(cmd)
	cmd.Flags().Uint16("workers", 0, flagUsage["workers"])
	cmd.RunE = func(cmd *cobra.Command, dirs []string) error {
		shards, err := checkpoint.Gather(dirs)
		if err != nil {
			return err
		}
		dir, m := shards.First()
		batch, err := findBatchCommand(m.Command)
		if err != nil {
			return err
		}
		finish, err := batch.newFinisher(cmd, dir, m.Work)
		if err != nil {
			return err
		}
		options := results.Options{Dir: out.Dir, Force: out.Force, Format: format}
		return stopped(shards.Merge(cmd.Context(), options, func(folder *results.Folder, inner bool) error {
			if inner {
				return finishInnerEnsemble(cmd, folder)
			}
			return finish(cmd, folder)
		}))
	}
	return cmd
}

func mergeWorkers(cmd *cobra.Command) int {
	workers, _ := cmd.Flags().GetUint16("workers") // fails only for a flag that does not exist
	return int(workers)
}

func tabulateMerged(cmd *cobra.Command, folder *results.Folder) (*run.Summary, error) {
	bar := &quantileProgress{cmd: cmd}
	defer bar.Close()
	return run.Tabulate(cmd.Context(), folder, mergeWorkers(cmd), bar.add)
}

// finishInnerEnsemble writes the results of one of the ensembles within a merged folder, and prints nothing.
func finishInnerEnsemble(cmd *cobra.Command, folder *results.Folder) error {
	summary, err := tabulateMerged(cmd, folder)
	if err != nil {
		return err
	}
	if err := folder.Finish(summary); err != nil {
		return err
	}
	return writeReport(cmd, folder)
}

// finishShard marks a shard as finished, and says what comes next.
func finishShard(cmd *cobra.Command, folder *results.Folder) error {
	work := folder.Manifest.Work
	done := struct {
		Shard string `json:"shard"`
		Done  int    `json:"done"`
		Total int    `json:"total"`
		Out   string `json:"out"`
	}{work.Shard.String(), work.Shard.Count(work.Units), work.Units, folder.Dir}
	if err := folder.Finish(nil); err != nil {
		return err
	}
	return printResult(cmd, done, func(w io.Writer) {
		fmt.Fprintf(w, "Shard %s is finished in %s. Join all %d with pendolo merge.\n", done.Shard, done.Out, work.Shard.N)
	})
}
