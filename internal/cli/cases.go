package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/cases"
)

func newCasesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cases FILE",
		Short: "Draw epidemic curves from a case file",
		Long: `Draw epidemic curves from a case file, with their peaks and the ratios of deaths.

FILE is a file of Protezione Civile or Johns Hopkins, or any table of dates and counts:
daily or weekly, perhaps split by place, age or sex, or with a row for each case.`,
		Example: `  pendolo cases dpc-covid19-ita-regioni.csv --place Lombardia --to 2020-06-30
  pendolo cases dpc-covid19-ita-province.csv --place Lodi --place Cremona --population 590000
  pendolo cases dpc-covid19-ita-province.csv --place Lombardia --by province`,
		Args: cobra.ExactArgs(1),
	}
	var options cases.CurveOptions
	source := addSeriesFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&options.By, "by", "", "also give the cases by a `COLUMN` of places or strata, such as province or age")
	flags.IntVar(&options.Window, "window", 7, "the odd number of `DAYS` in the moving mean")
	flags.Float64Var(&options.Population, "population", 0, "give rates among `N` residents")
	flags.Float64Var(&options.Infections, "infections", 0, "give the infection fatality ratio for `N` infections by the last day")
	flags.Float64Var(&options.R0, "r0", 0, "give the herd-immunity threshold for this `R0`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return source.analyse(cmd, args[0], options)
	}
	return cmd
}
