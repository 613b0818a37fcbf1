package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

func newSolveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve [SCENARIO]",
		Short: "Solve a scenario as ordinary or delay differential equations",
		Long: `Solve takes the same scenario as run, and gives the one epidemic that is left when chance is taken
out. It writes daily trajectories, the peaks, the outcome of each place, and a report. Flags override
the scenario file. With neither, it solves the built-in example.

The default method adapts its step to --rtol and --atol. The others keep a fixed --step; of those,
midpoint and trapezoid are implicit, for stiff problems.`,
		Example: `  pendolo solve --model sir --population 10040000 --introduce I=20
  pendolo solve lombardy.yaml --by node --out lombardy-solved
  pendolo solve --model si2r2 --population 1000000 --introduce I1=1000 --method trapezoid --step 0.05
  pendolo solve --model delay-model.yaml --days 10`,
		Args: cobra.MaximumNArgs(1),
	}
	addScenarioFlags(cmd, scenarioFlags...)
	makeSolving(cmd, solve.Run)
	return cmd
}

// solvingFunc is the work of a command that solves a scenario into a result folder.
type solvingFunc func(context.Context, command.Console, *scenario.Scenario, command.Batch) (command.Result, error)

// makeSolving gives a command the flags of the solver and of a result folder, and its action.
func makeSolving(cmd *cobra.Command, work solvingFunc) {
	addSolverFlags(cmd)
	addReportFlag(cmd)
	out := addOutFlags(cmd)
	format := results.CSV
	addFormatFlag(cmd, &format)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := loadWithSolver(cmd, args)
		if err != nil {
			return err
		}
		result, err := work(cmd.Context(), console{cmd}, s, command.Batch{Dir: out.Dir, Force: out.Force, Format: format})
		if err != nil {
			return err
		}
		return printResults(cmd, result.Dir, result.Summary)
	}
}

func addSolverFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.String("method", "", withDefault("solve by the method `NAME`: dopri5, euler, rk4, midpoint or trapezoid", "dopri5"))
	flags.String("step", "", "the step in `DAYS` of a fixed-step method (default 0.1), or a ceiling for dopri5")
	flags.String("rtol", "", withDefault("the relative `ERROR` allowed in each step", "1e-9"))
	flags.String("atol", "", withDefault("the absolute `ERROR` allowed in each step, in people", "1e-10"))
	methods := cobra.FixedCompletions([]string{"dopri5", "euler", "rk4", "midpoint", "trapezoid"}, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("method", methods) // fails only for a flag that does not exist
}

// loadWithSolver is [loadScenario] for a command that has the solver's flags.
func loadWithSolver(cmd *cobra.Command, args []string) (*scenario.Scenario, error) {
	s, err := loadScenario(cmd, args)
	if err != nil {
		return nil, err
	}
	overrides := yamlfile.Map()
	for _, key := range scenario.SolverKeys.Names() {
		if flag := cmd.Flags().Lookup(key); flag.Changed {
			overrides = overrides.With(key, yamlfile.Scalar(flag.Value.String()).From("--"+key))
		}
	}
	return s, s.ReadSolver(overrides)
}
