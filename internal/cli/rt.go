package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/cases"
)

func newRtCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rt FILE",
		Short: "Estimate the reproduction number over time",
		Long: `Estimate the reproduction number over time: from new cases as Cori and others do (cori), or from the
slope of the logarithm of the active cases (loglinear).

FILE is a case file, as for "pendolo cases". The estimates go to rt.csv.`,
		Example: `  pendolo rt dpc-covid19-ita-regioni.csv --place Lombardia --to 2020-06-30
  pendolo rt dpc-covid19-ita-regioni.csv --place Lombardia --method loglinear --duration 15`,
		Args: cobra.ExactArgs(1),
	}
	var options cases.RtOptions
	source := addSeriesFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&options.Method, "method", "cori", "the estimator's `NAME`: cori or loglinear")
	flags.IntVar(&options.Window, "window", 0, "the `DAYS` in each estimate (default 7 for cori, 5 for loglinear)")
	addGenerationFlags(cmd, &options.Generation, "shifted-gamma")
	flags.Float64Var(&options.PriorMean, "prior-mean", 5, "cori: the `MEAN` of the gamma prior on Rt")
	flags.Float64Var(&options.PriorSD, "prior-sd", 5, "cori: the prior's `SD`")
	flags.Float64Var(&options.Duration, "duration", 15, "loglinear: the `DAYS` for which a case stays active")
	flags.StringVar(&options.Tests, "tests", "", "loglinear: weight days by 1 / the tests in `COLUMN` (default: the file's, if it has them)")
	flags.BoolVar(&options.Unweighted, "unweighted", false, "loglinear: weight all days alike")
	flags.BoolVar(&options.Student, "student", false, "loglinear: take the interval from Student's t, not 1.96 standard errors")
	cmd.MarkFlagsMutuallyExclusive("tests", "unweighted")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		window := 7
		unused := []string{"duration", "tests", "unweighted", "student"}
		if options.Method == "loglinear" {
			window = 5
			unused = []string{"generation", "generation-mean", "generation-sd", "generation-weights", "prior-mean", "prior-sd"}
			options.Active = source.query.Column
			source.query.Column = ""
		}
		if err := refuseFlags(cmd, options.Method, unused...); err != nil {
			return err
		}
		if !flags.Changed("window") {
			options.Window = window
		}
		return source.analyse(cmd, args[0], options)
	}
	return cmd
}
