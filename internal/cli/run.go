package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Simulate an ensemble of stochastic epidemics",
		Long: `Run simulates a scenario many times, and writes daily quantiles, the outcome of each realization and
place, and a report. Flags override the scenario file. With neither, it runs the built-in example:
ten cases in Milano, on Lombardy's communes with modelled commuting flows.

Finished realizations are kept in a checkpoint, so --resume goes on after any interruption, and
extends a finished ensemble to more --runs.`,
		Example: `  pendolo run
  pendolo run lombardy.yaml --runs 1000 --set r0=2.5 --out lombardy
  pendolo run lombardy.yaml --runs 5000 --set r0=2.5 --out lombardy --resume
  pendolo run --nodes nodes.csv --flows flows.csv --introduce Codogno:I=10 --by node --format parquet
  pendolo run --model sir --population 10000 --introduce I=5 --trajectories`,
		Args: cobra.MaximumNArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	addScenarioFlags(cmd, "trees")
	makeBatch(cmd, newRunTask)
	return cmd
}

func newRunTask(cmd *cobra.Command, args []string, batch command.Batch) (command.Task, error) {
	s, err := loadScenario(cmd, args)
	if err != nil {
		return command.Task{}, err
	}
	job, err := run.Prepare(s)
	if err == nil {
		err = job.ReadData(console{cmd})
	}
	if err != nil {
		return command.Task{}, err
	}
	return job.Task(batch), nil
}
