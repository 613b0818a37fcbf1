package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/merge"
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
	var request merge.Request
	out := addOutFlags(cmd)
	addFormatFlag(cmd, &request.Out.Format)
	addReportFlag(cmd)
	workers := cmd.Flags().Uint16("workers", 0, flagUsage["workers"])
	cmd.RunE = func(cmd *cobra.Command, dirs []string) error {
		request.Shards = dirs
		request.Out.Dir = out.Dir
		request.Out.Force = out.Force
		request.Workers = int(*workers)
		result, err := merge.Run(cmd.Context(), console{cmd}, request)
		if err != nil {
			return stopped(err)
		}
		return printResults(cmd, result.Dir, result.Summary)
	}
	return cmd
}
