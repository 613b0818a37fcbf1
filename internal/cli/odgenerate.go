package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// flowModelFlags choose a flow model.
type flowModelFlags struct {
	law, fitFlows, fitNodes string
	settings                []string
}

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
	var f flowModelFlags
	cmd.Flags().StringVar(&f.law, "law", string(mobility.Gravity), "the law's `NAME`: gravity or radiation")
	cmd.Flags().StringArrayVar(&f.settings, "set", nil, "give a coefficient, as `NAME=VALUE` (repeats)")
	cmd.Flags().StringVar(&f.fitFlows, "fit", "", "fit the coefficients to the flows table `FILE`")
	cmd.Flags().StringVar(&f.fitNodes, "fit-nodes", "", "the table `FILE` with the places of --fit (default: --nodes)")
	tables := addImportFlags(cmd, false)
	out := addODOutFlags(cmd)
	cmd.Flags().BoolVar(&tables.DropUnknown, "drop-unknown", false, "in the table of --fit, "+flagUsage["drop-unknown"])
	cmd.Flags().BoolVar(&tables.ScaleFlows, "scale-flows", false, "in the table of --fit, "+flagUsage["scale-flows"])
	_ = cmd.MarkFlagRequired("nodes") // fails only for a flag that does not exist
	cmd.RunE = func(*cobra.Command, []string) error {
		job, err := tables.job()
		if err != nil {
			return err
		}
		if err := out.check(job.Nodes, f.fitFlows, f.fitNodes); err != nil {
			return err
		}
		nodes, err := out.read(job)
		if err != nil {
			return err
		}
		model, fit, err := f.model(job, out)
		if err != nil {
			return err
		}
		network, err := mobility.Generate(nodes.Places, model)
		if err != nil {
			return err
		}
		survey, err := od.NewSurvey(od.ModelledMatrix(network), nil, topListed)
		if err != nil {
			return err
		}
		survey.Model = &model
		survey.Fit = fit
		return out.write(survey, od.Export{}, survey.PrintMade)
	}
	return cmd
}

// model returns the flow model and, if it was fitted, how well. The job reads the places to be joined.
func (f *flowModelFlags) model(job odmatrix.Import, out *odOutput) (mobility.FlowModel, *od.Fit, error) {
	model, err := mobility.NewFlowModel(mobility.Law(strings.ToLower(f.law)))
	switch err = cmp.Or(err, f.set(&model)); {
	case err != nil:
		return model, nil, err
	case f.fitFlows == "" && f.fitNodes != "":
		return model, nil, fault.New("--fit-nodes has no flows", "give them with --fit")
	case f.fitFlows == "":
		if len(f.settings) < len(od.Coefficients(&model)) {
			out.note("coefficients that are not set are those of Lombardy's communes in 2011; for other kinds of place, give --fit or --set")
		}
		return model, nil, nil
	case f.fitNodes != "":
		job = odmatrix.Import{Options: job.Options, Nodes: f.fitNodes}
	}
	job.Flows = []string{f.fitFlows}
	matrix, err := out.read(job)
	if err != nil {
		return model, nil, err
	}
	observed, err := mobility.New(matrix.Places, matrix.Flows)
	if err != nil {
		return model, nil, err
	}
	model, err = mobility.FitFlowModel(observed, model.Law)
	if err = cmp.Or(fault.Locate(err, fault.Position{File: f.fitFlows}), f.set(&model)); err != nil {
		return model, nil, err
	}
	fit, err := od.Compare(observed, model)
	return model, fit, err
}

func (f *flowModelFlags) set(model *mobility.FlowModel) (err error) {
	coefficients := od.Coefficients(model)
	var names []string
	for _, c := range coefficients {
		names = append(names, c.Name)
	}
	for _, setting := range f.settings {
		name, value, _ := strings.Cut(setting, "=")
		i := slices.Index(names, strings.ToLower(strings.TrimSpace(name)))
		if i < 0 {
			return fault.At("--set "+setting, 0, fmt.Sprintf("the %s law has no coefficient %q", model.Law, name), fault.Suggest(name, names))
		}
		if *coefficients[i].Value, err = yamlfile.Scalar(strings.TrimSpace(value)).Number(); err != nil {
			return fault.At("--set "+setting, 0, fmt.Sprintf("%q is not a number", value), "write NAME=VALUE, such as share=0.3")
		}
	}
	return nil
}
