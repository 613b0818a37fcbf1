package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/report/pages"
)

const noReportFlag = "no-report"

func addReportFlag(cmd *cobra.Command) {
	cmd.Flags().Bool(noReportFlag, false, "write no report.html and no figures; pendolo report draws them later")
}

func newReportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Draw the report of a result folder again",
		Long: `Report draws report.html and the files under figures/ from the tables of a result folder, and of
any result folders within it. It computes nothing again, and needs none of the input files.`,
		Example: `  pendolo run --no-report --out study
  pendolo report study`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			paths, err := pages.Redraw(args[0])
			if err != nil {
				return err
			}
			return printResult(cmd, struct {
				Reports []string `json:"reports"`
			}{paths}, func(w io.Writer) {
				for _, path := range paths {
					fmt.Fprintln(w, "Wrote", path)
				}
			})
		},
	}
}
