package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
)

// fitMethods runs a fit file, with the flags laid over it, by the method that it names.
var fitMethods = map[string]func(cmd *cobra.Command, tree *yamlfile.Node, out *outFlags) error{
	fitspec.LevenbergMarquardt: fitByLeastSquares,
	fitspec.GaussNewton:        fitByLeastSquares,
	fitspec.ABC:                fitByABC,
}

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
			method, err := fitspec.Method(tree)
			if err != nil {
				return err
			}
			return fitMethods[method](cmd, tree, out)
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

func fitByLeastSquares(cmd *cobra.Command, tree *yamlfile.Node, out *outFlags) error {
	fitted, err := fitspec.Load(tree)
	if err != nil {
		return err
	}
	options := results.Options{Dir: out.Dir, Force: out.Force, Files: fit.Files}
	manifest := fit.Manifest(fitted)
	if err := results.Check(options, manifest); err != nil {
		return err
	}
	console{cmd}.Warn(fitted.Scenario.Warnings...)

	bar := newProgress(cmd, "fitting", 100)
	shown := 0
	fitted.Options.Progress = func(share float64) {
		bar.Add(int(100*share) - shown)
		shown = int(100 * share)
	}
	result, err := calibrate.Fit(cmd.Context(), fitted.Problem, fitted.Options)
	bar.Close()
	if err != nil {
		return fitted.Locate(err)
	}

	summary, err := fit.Summarize(cmd.Context(), fitted, result)
	if err != nil {
		return err
	}
	folder, err := results.Create(options, manifest)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := fit.Write(folder, fitted, result, summary); err != nil {
		return err
	}
	if err := writeReport(cmd, folder); err != nil {
		return err
	}
	warn(cmd, summary.Warnings...)
	return printFinished(cmd, folder.Dir, summary, func(w io.Writer) {
		summary.Print(w)
		if summary.Commands() != "" {
			fmt.Fprintf(w, "The fitted scenario, for %s, is %s\n", summary.Commands(), filepath.Join(folder.Dir, fit.ScenarioFile))
		}
	})
}
