package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
)

func newFitCommand() *cobra.Command {
	var out *outFlags
	var resume bool
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Estimate parameters from case counts, and forecast",
		Long: `Estimate parameters from case counts, and forecast.

FILE is a scenario with three more keys: data names a case file, observe ties the model to its columns, and
estimate gives bounds or priors for the unknowns. The method is least squares on the deterministic model.
Two others fit the stochastic one: "method: ensemble" for a whole epidemic on a network, with rates that
change in time, and "method: abc" for its first weeks, when chance matters.`,
		Example: `  pendolo init fit
  pendolo fit fit/fit.yaml --out first-fit
  pendolo solve first-fit/scenario.yaml --days 200
  pendolo fit first-wave.yaml --to 2020-03-29 --out march --resume`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			tree, err := fitTree(cmd, args)
			if err != nil {
				return err
			}
			batch := command.Batch{Dir: out.Dir, Force: out.Force, Resume: resume}
			result, err := fit.Run(cmd.Context(), console{cmd}, tree, batch)
			if err != nil {
				return adviseResuming(err, batch)
			}
			return printResults(cmd, result.Dir, result.Summary)
		},
	}
	addScenarioFlags(cmd, slices.Concat(networkFlags, []string{"model", "set", "seed", "workers"})...)
	cmd.Flags().String("data", "", "read the case counts from `FILE`, in place of the one that the fit file names")
	cmd.Flags().String("from", "", "fit the data from `DATE` on")
	cmd.Flags().String("to", "", "fit the data up to `DATE`")
	cmd.Flags().String("forecast", "", "run on for `N` days past the data")
	cmd.Flags().String("starts", "", "search from `N` random starts (default: by the number of unknowns)")
	cmd.Flags().String("particles", "", "ABC: keep `N` particles (default 500)")
	cmd.Flags().String("simulations", "", "ABC: run at most `N` simulations (default: 100 for each particle)")
	cmd.Flags().String("members", "", "ensemble: simulate `N` members in each pass (default: 150 or more)")
	out = addOutFlags(cmd)
	cmd.Flags().BoolVar(&resume, "resume", false, "ABC and ensemble: go on with the fit in --out")
	addReportFlag(cmd)
	return cmd
}

// dataFlags has the key under data that each of some flags stands for.
var dataFlags = map[string]string{"data": "file", "from": "from", "to": "to"}

// fitTree lays the flags over the fit file.
func fitTree(cmd *cobra.Command, args []string) (*yamlfile.Node, error) {
	tree, err := scenarioTree(cmd, args)
	if err != nil || tree.Kind != yamlfile.KindMap {
		return tree, err
	}
	for _, key := range []string{"data", "from", "to", "forecast", "starts", "particles", "simulations", "members"} {
		flag := cmd.Flags().Lookup(key)
		if !flag.Changed {
			continue
		}
		value := yamlfile.Scalar(flag.Value.String()).From("--" + key)
		if inner, ok := dataFlags[key]; ok {
			key = "data"
			value = cmp.Or(fitspec.DataSection(tree.Get(key)), yamlfile.Map()).Without(inner).With(inner, value)
		}
		tree = tree.Without(key).With(key, value)
	}
	return tree, nil
}
