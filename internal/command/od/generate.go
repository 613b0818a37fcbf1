package od

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// GenerateRequest asks for modelled flows among some places.
type GenerateRequest struct {
	// Places reads the nodes table.
	Places odmatrix.Import
	// Law is the name of a [mobility.Law].
	Law string
	// Coefficients, by name, take the place of fitted and default ones.
	Coefficients map[string]float64
	// FitFlows, unless empty, is a flows table to which the coefficients are fitted. FitNodes is the table of its
	// places, if those are not Places.
	FitFlows, FitNodes string
}

// Generate models flows from populations and coordinates.
func Generate(ctx context.Context, request GenerateRequest, out Output, console command.Console) (*Result, error) {
	j, err := newJob("od generate", out, console, request.Places.Nodes, request.FitFlows, request.FitNodes)
	if err != nil {
		return nil, err
	}
	nodes, err := j.read(ctx, request.Places)
	if err != nil {
		return nil, err
	}
	model, err := mobility.NewFlowModel(mobility.Law(strings.ToLower(request.Law)))
	if err != nil {
		return nil, err
	}
	if err := setCoefficients(&model, request.Coefficients); err != nil {
		return nil, err
	}
	var fit *Fit
	switch {
	case request.FitFlows != "":
		if fit, err = j.fit(ctx, request, &model); err != nil {
			return nil, err
		}
	case request.FitNodes != "":
		return nil, fault.New("`fit_nodes` has no flows", "give them with `fit`", fault.Option("fit_nodes"), fault.Option("fit"))
	case len(request.Coefficients) < len(coefficientsOf(&model)):
		j.warn(fault.Warn("", 0, "coefficients that are not set are those of Lombardy's communes in 2011",
			"for other kinds of place, give `fit` or `set`", fault.Option("fit"), fault.Option("set")))
	}
	network, err := mobility.Generate(nodes.Places, model)
	if err != nil {
		return nil, err
	}
	s, err := newSurvey(ModelledMatrix(network), nil, TopListed)
	if err != nil {
		return nil, err
	}
	s.Model = &model
	s.Fit = fit
	return j.write(ctx, s, Export{})
}

// fit fits the model to the request's matrix, and tells how well the two agree.
func (j *job) fit(ctx context.Context, request GenerateRequest, model *mobility.FlowModel) (*Fit, error) {
	tables := request.Places
	if request.FitNodes != "" {
		tables = odmatrix.Import{Options: tables.Options, Nodes: request.FitNodes}
	}
	tables.Flows = []string{request.FitFlows}
	matrix, err := j.read(ctx, tables)
	if err != nil {
		return nil, err
	}
	observed, err := mobility.New(matrix.Places, matrix.Flows)
	if err != nil {
		return nil, err
	}
	if *model, err = mobility.FitFlowModel(observed, model.Law); err != nil {
		return nil, fault.Locate(err, fault.Position{File: request.FitFlows})
	}
	if err := setCoefficients(model, request.Coefficients); err != nil {
		return nil, err
	}
	return compare(observed, *model)
}

func setCoefficients(model *mobility.FlowModel, values map[string]float64) error {
	coefficients := coefficientsOf(model)
	var names []string
	for _, c := range coefficients {
		names = append(names, c.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.Index(names, name)
		if i < 0 {
			return fault.New(fmt.Sprintf("`set`: the %s law has no coefficient %q", model.Law, name), fault.Suggest(name, names), fault.Option("set"))
		}
		*coefficients[i].Value = values[name]
	}
	return nil
}
