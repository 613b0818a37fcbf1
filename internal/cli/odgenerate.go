package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/mobility"
)

func newODGenerateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Model flows from populations and coordinates",
		Long: `Model flows from populations and coordinates, by a gravity or a radiation law.

Coefficients come from --set, else from the matrix in --fit, else from a fit to Lombardy's communes in the 2011
census. Both laws have share, city and clump. Gravity adds attraction, decay and fade, and radiation selectivity.`,
		Example: `  pendolo od generate --nodes towns.csv --out network
  pendolo od generate --nodes towns.csv --law radiation --set share=0.2 --set selectivity=1
  pendolo od generate --nodes towns.csv --fit known/flows.csv --fit-nodes known/nodes.csv`,
		Args: cobra.NoArgs,
	}
	var request od.GenerateRequest
	cmd.Flags().StringVar(&request.Law, "law", string(mobility.Gravity), "the law's `NAME`: gravity or radiation")
	settings := cmd.Flags().StringArray("set", nil, "give a coefficient, as `NAME=VALUE` (repeats)")
	cmd.Flags().StringVar(&request.FitFlows, "fit", "", "fit the coefficients to the flows table `FILE`")
	cmd.Flags().StringVar(&request.FitNodes, "fit-nodes", "", "the table `FILE` with the places of --fit (default: --nodes)")
	tables := addImportFlags(cmd, false)
	out := addODOutFlags(cmd)
	cmd.Flags().BoolVar(&tables.DropUnknown, "drop-unknown", false, "in the table of --fit, "+flagUsage["drop-unknown"])
	cmd.Flags().BoolVar(&tables.ScaleFlows, "scale-flows", false, "in the table of --fit, "+flagUsage["scale-flows"])
	_ = cmd.MarkFlagRequired("nodes") // fails only for a flag that does not exist
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if request.Places, err = tables.job(); err != nil {
			return err
		}
		if request.Coefficients, err = coefficients(*settings); err != nil {
			return err
		}
		result, err := od.Generate(cmd.Context(), request, out(), console{cmd})
		if err != nil {
			return err
		}
		return printResults(cmd, result.Dir, madeNetwork{result.Summary, result.Dir})
	}
	return cmd
}

// coefficients reads the values of --set.
func coefficients(settings []string) (map[string]float64, error) {
	values := map[string]float64{}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		number, err := yamlfile.Scalar(strings.TrimSpace(value)).Number()
		if err != nil {
			return nil, fault.At("--set "+setting, 0, fmt.Sprintf("%q is not a number", value), "write NAME=VALUE, such as share=0.3")
		}
		values[strings.ToLower(strings.TrimSpace(name))] = number
	}
	return values, nil
}
