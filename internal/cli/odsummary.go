package cli

import (
	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/od"
)

func newODSummaryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "summary [DIR]",
		Short: "Describe a network, and export it to DOT or GeoJSON",
		Long: `Describe a network: its totals, shares by purpose and mode, busiest links, connected components, and each
place's commuting share and effective distance.

The network is the one in DIR, which an od command wrote, or the one in --nodes and --flows, which take all the
flags of "od import". With neither, it is the built-in Lombardy network.`,
		Example: `  pendolo od summary --source Codogno
  pendolo od summary network --by province --export dot,geojson
  pendolo od summary --nodes nodes.csv --flows flows.csv --top 20`,
		Args: cobra.MaximumNArgs(1),
	}
	var request od.SummaryRequest
	cmd.Flags().StringArrayVar(&request.From, "source", nil, "measure effective distance from `PLACE` (repeats; default: the most populous)")
	keepSpelling(cmd, "from", "source")
	top := cmd.Flags().Uint16("top", od.TopListed, "list `N` links and places")
	cmd.Flags().StringSliceVar(&request.Export.Formats, "export", nil, "also write the network in these `FORMATS`: dot, geojson")
	cmd.Flags().IntVar(&request.Export.MinCount, "min-count", 1, "export only the links with `N` commuters or more")
	tables := addImportFlags(cmd, true)
	out := addODOutFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if request.Tables, err = tables.job(); err != nil {
			return err
		}
		if len(args) > 0 {
			request.Folder = args[0]
		}
		request.Top = int(*top)
		result, err := od.Summarise(cmd.Context(), request, out(), console{cmd})
		if err != nil {
			return err
		}
		return printResults(cmd, result.Dir, result.Summary)
	}
	return cmd
}
