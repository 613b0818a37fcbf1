package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/compare"
)

func newCompareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare [SCENARIO]",
		Short: "Compare the deterministic solution with the stochastic ensemble",
		Long: `Compare both solves and runs a scenario. It draws the solution over the ensemble's bands, and gives
the differences in peak day, peak and final size for each place, with and without the realizations
that died out. Beside them stands the same epidemic with everyone mixed in one place.

The result folder holds those of run and solve, as ensemble/ and solution/.`,
		Example: `  pendolo compare --model sir --population 10000 --introduce I=1 --runs 1000
  pendolo compare lombardy.yaml --runs 200 --steps-per-day 8 --out lombardy-compared`,
		Args: cobra.MaximumNArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	addScenarioFlags(cmd, ensembleFlags...)
	makeSolving(cmd, compare.Run)
	return cmd
}
