package cli

import (
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/sensitivity"
)

func newSensitivityCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sensitivity FILE",
		Short: "Find which uncertain values the outcomes depend on",
		Long: `Sensitivity shares out the variance of each outcome among the values under the scenario's key draw, and
chance. It gives first-order and total Sobol indices and partial rank correlations, with 95% intervals.

Each of the --runs draws takes three realizations, and one more for each drawn value.`,
		Example: `  pendolo sensitivity uncertain.yaml --out shares
  pendolo sensitivity uncertain.yaml --outcomes peak,new_I
  pendolo sensitivity uncertain.yaml --runs 2000 --out shares --resume`,
		Args: cobra.ExactArgs(1),
	}
	unused := func(name string) bool { return name == "by" || name == "trajectories" }
	addScenarioFlags(cmd, slices.DeleteFunc(slices.Concat(scenarioFlags, ensembleFlags), unused)...)
	cmd.Flags().Lookup("runs").Usage = withDefault("draw the values `N` times", strconv.Itoa(sensitivity.DefaultRuns))
	cmd.Flags().StringSlice("outcomes", nil, "analyse a `LIST` of final_size, peak, peak_day (the default three), reached, compartments and new_X")
	makeBatch(cmd, newSensitivityTask)
	return cmd
}

func newSensitivityTask(cmd *cobra.Command, args []string, batch command.Batch) (command.Task, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil {
		return command.Task{}, err
	}
	return sensitivity.NewTask(console{cmd}, withFlag(tree, sensitivity.Key, cmd.Flags().Lookup("outcomes")), batch)
}
