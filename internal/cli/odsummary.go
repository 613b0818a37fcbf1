package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/odmatrix"
)

func newODSummaryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "summary [DIR]",
		Short: "Describe a network, and export it to DOT or GeoJSON",
		Long: `Describe a network: its totals, shares by purpose and mode, busiest links, connected components, and each
place's commuting share and effective distance.

The network is the one in DIR, which an od command wrote, or the one in --nodes and --flows, which take all the
flags of "od import". With neither, it is the built-in Lombardy network.`,
		Example: `  pendolo od summary --from Codogno
  pendolo od summary network --by province --export dot,geojson
  pendolo od summary --nodes nodes.csv --flows flows.csv --top 20`,
		Args: cobra.MaximumNArgs(1),
	}
	var export od.Export
	from := cmd.Flags().StringArray("from", nil, "measure effective distance from `PLACE` (repeats; default: the most populous)")
	top := cmd.Flags().Uint16("top", topListed, "list `N` links and places")
	cmd.Flags().StringSliceVar(&export.Formats, "export", nil, "also write the network in these `FORMATS`: dot, geojson")
	cmd.Flags().IntVar(&export.MinCount, "min-count", 1, "export only the links with `N` commuters or more")
	tables := addImportFlags(cmd, true)
	out := addODOutFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		job, err := tables.job()
		if err != nil {
			return err
		}
		matrix, known, err := summarySource(job, args, out)
		if err != nil {
			return err
		}
		survey, err := od.NewSurvey(matrix, *from, int(*top))
		if err = cmp.Or(err, export.Check(matrix.Places)); err != nil {
			return err
		}
		survey.Account = known.Account
		survey.Credit = known.Credit
		survey.Model = known.Model
		survey.Fit = known.Fit
		return out.write(survey, export, func(w io.Writer, _ string) { survey.Print(w) })
	}
	return cmd
}

// summarySource returns the network to describe, and what is known of how it was made.
func summarySource(job odmatrix.Import, args []string, out *odOutput) (matrix *odmatrix.Matrix, known od.Summary, err error) {
	hasTables := job.Nodes != "" || len(job.Flows) > 0
	switch {
	case hasTables && len(args) > 0:
		return nil, known, fault.New("both a folder and tables are given", "keep one")
	case len(args) > 0:
		job.Flows = make([]string, 1)
		if known, job.Nodes, job.Flows[0], err = od.Earlier(args[0]); err != nil {
			return nil, known, err
		}
	case !hasTables:
		matrix, err = builtinMatrix(out)
		return matrix, od.Summary{Credit: lombardy.Credit}, err
	}
	if err := out.check(inputsOf(job)...); err != nil {
		return nil, known, err
	}
	if matrix, err = out.read(job); err != nil {
		return nil, known, err
	}
	// The clean tables do not tell purposes and modes, so the import's shares hold only for all of them.
	if matrix.Shares == nil && matrix.Account.Kept == matrix.Account.Read {
		matrix.Shares = known.Shares
	}
	known.Account = &matrix.Account
	return matrix, known, nil
}

func builtinMatrix(out *odOutput) (*odmatrix.Matrix, error) {
	for _, flag := range []string{"area", "by", "purpose", "mode", "hours", "where"} {
		if out.cmd.Flags().Changed(flag) {
			return nil, fault.New("--"+flag+" applies to tables, and none is given",
				"give --nodes and --flows, or the folder that `pendolo od summary --out DIR` writes for the built-in network")
		}
	}
	network, err := lombardy.Network()
	if err = cmp.Or(err, out.check()); err != nil {
		return nil, err
	}
	return od.ModelledMatrix(network), nil
}
