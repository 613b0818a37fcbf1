package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/experiment"
)

func newExperimentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "experiment FILE",
		Short: "Compare restrictions with a baseline",
		Long: `Experiment runs a scenario as it stands, which is the baseline, and again with each entry under its key
scenarios. The key sweep repeats them over lists of values. All share their random numbers, so each
realization is compared with its own baseline. A sweep without scenarios gives the mean outcomes at each
value, and compares each with the first.

It writes a result folder for each scenario, and comparison.csv: infections averted, peak reduction,
delay of the peak and of arrival, commuter-days lost and days gained, each with a paired 95% interval.`,
		Example: `  pendolo experiment cordon.yaml --out cordon
  pendolo experiment cordon.yaml --runs 1000 --out cordon --resume
  pendolo experiment cordon.yaml --shard 1/4 --out part1`,
		Args: cobra.ExactArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	makeBatch(cmd, newExperimentTask)
	return cmd
}

func newExperimentTask(cmd *cobra.Command, args []string, batch command.Batch) (command.Task, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil {
		return command.Task{}, err
	}
	return experiment.NewTask(console{cmd}, tree, batch)
}
