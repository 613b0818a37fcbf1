package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/cases"
)

func newR0Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "r0 FILE",
		Short: "Estimate the reproduction number of an outbreak's first days",
		Long: `Estimate the reproduction number of an outbreak's first days, from their exponential growth or by the
likelihood of White and Pagano, and show how it depends on the days chosen and on the generation time.

FILE is a case file, as for "pendolo cases". Choose the days of free growth with --from and --to.`,
		Example: `  pendolo r0 time_series_covid19_confirmed_global.csv --place Italy --from 2020-02-21 --to 2020-03-06
  pendolo r0 cases.csv --method ml --generation gamma --generation-mean 6.6 --generation-sd 4.9`,
		Args: cobra.ExactArgs(1),
	}
	var options cases.R0Options
	source := addSeriesFlags(cmd)
	cmd.Flags().StringVar(&options.Method, "method", "growth", "the estimator's `NAME`: growth or ml")
	cmd.Flags().StringVar(&options.Conventions, "conventions", "textbook", "follow the `RULES` of the textbook, or of the R package R0 (r0-package)")
	addGenerationFlags(cmd, &options.Generation, "lognormal")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return source.analyse(cmd, args[0], options)
	}
	return cmd
}
