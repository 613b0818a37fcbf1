package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
)

func newFitCommand() *cobra.Command {
	var out *outFlags
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Estimate parameters from case counts, and forecast",
		Long: `Estimate parameters from case counts, and forecast.

FILE is a scenario with three more keys: data names a case file, observe ties the model to its columns, and
estimate gives bounds for the unknowns. The method is least squares on the deterministic model or, with
"method: abc", approximate Bayesian computation on the stochastic one.`,
		Example: `  pendolo init fit
  pendolo fit fit/fit.yaml --out first-fit
  pendolo solve first-fit/scenario.yaml --days 200`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			tree, err := fitTree(cmd, args)
			if err != nil {
				return err
			}
			result, err := fit.Run(cmd.Context(), console{cmd}, tree, command.Batch{Dir: out.Dir, Force: out.Force})
			if err != nil {
				return err
			}
			return printResults(cmd, result.Dir, result.Summary)
		},
	}
	addScenarioFlags(cmd, slices.Concat(networkFlags, []string{"model", "set", "seed", "workers"})...)
	cmd.Flags().String("data", "", "read the case counts from `FILE`, in place of the one that the fit file names")
	cmd.Flags().String("forecast", "", "run on for `N` days past the data")
	cmd.Flags().String("starts", "", "search from `N` random starts (default: by the number of unknowns)")
	cmd.Flags().String("particles", "", "ABC: keep `N` particles (default 500)")
	cmd.Flags().String("simulations", "", "ABC: run at most `N` simulations (default: 100 for each particle)")
	out = addOutFlags(cmd)
	addReportFlag(cmd)
	return cmd
}

// fitTree lays the flags over the fit file.
func fitTree(cmd *cobra.Command, args []string) (*yamlfile.Node, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil || tree.Kind != yamlfile.KindMap {
		return tree, err
	}
	for _, key := range []string{"data", "forecast", "starts", "particles", "simulations"} {
		flag := cmd.Flags().Lookup(key)
		if !flag.Changed {
			continue
		}
		value := yamlfile.Scalar(flag.Value.String()).From("--" + key)
		if key == "data" {
			value = fitspec.DataSection(tree.Get(key)).Without("file").With("file", value)
		}
		tree = tree.Without(key).With(key, value)
	}
	return tree, nil
}
