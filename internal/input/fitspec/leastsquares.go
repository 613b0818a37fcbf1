package fitspec

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
)

// LeastSquaresSettings are the arguments of [calibrate.Fit].
type LeastSquaresSettings struct {
	// Problem has its unknowns in the order of [Fit.Unknowns].
	Problem calibrate.FitProblem
	Options calibrate.FitOptions
	// Likelihood and Weights are spelt as in the manual.
	Likelihood, Weights string
}

var likelihoods = map[string]calibrate.FitLikelihood{
	"normal": calibrate.FitNormal, "poisson": calibrate.FitPoisson, "negative-binomial": calibrate.FitNegativeBinomial,
}

// readLeastSquares fills in the settings, but for the unknowns and the stages.
func (f *Fit) readLeastSquares() (err error) {
	if err := f.readLeastSquaresOptions(); err != nil {
		return err
	}
	problem := &f.LeastSquares.Problem
	if problem.Observations, err = f.weighted(f.Observed); err != nil {
		return err
	}
	if err := f.startFromData(); err != nil {
		return err
	}
	fitted := *f.Scenario.Scenario
	fitted.Days = f.Last
	problem.Scenario = &fitted
	problem.Network = f.Scenario.Network
	problem.Forecast = f.Forecast
	return f.readReports()
}

func (f *Fit) readLeastSquaresOptions() (err error) {
	settings := &f.LeastSquares
	fields := f.tree.Fields(keysOf(f.tree)...)
	settings.Likelihood, err = choice(f.tree.Get("likelihood"), "likelihood", "normal", "normal", "poisson", "negative-binomial")
	fields.Check(err)
	settings.Weights, err = choice(f.tree.Get("weights"), "kind of weights", "equal", "equal", "series", "relative")
	fields.Check(err)
	o := &settings.Options
	o.GaussNewton = f.Method == GaussNewton
	o.Likelihood = likelihoods[settings.Likelihood]
	o.Seed = f.Scenario.Seed
	o.Workers = f.Scenario.Workers
	if o.Likelihood != calibrate.FitNormal && settings.Weights != "equal" {
		fields.Check(f.tree.Get("weights").Fault("a likelihood for counts already weighs each value by its variance", "leave out weights or likelihood"))
	}
	fields.Check(f.readCount("starts", 1, 100_000, &o.Starts))
	fields.Check(f.readCount("iterations", 1, 1_000_000, &o.Iterations))
	fields.Number("tikhonov", &o.Tikhonov)
	fields.Number("dispersion", &o.Dispersion)
	return fields.Err()
}

// readReports adds the expressions that are given with their intervals, and fitted to nothing.
func (f *Fit) readReports() error {
	problem := &f.LeastSquares.Problem
	for _, node := range f.tree.Get("report").List() {
		expression, err := node.Text()
		if err != nil {
			return err
		}
		quantity, err := f.readQuantity(expression, node)
		if err != nil {
			return err
		}
		for _, r := range f.Regions {
			problem.Observations = append(problem.Observations, calibrate.Observation{Expression: expression, Places: r.Places})
		}
		if len(f.Regions) > 1 && quantity.Unit != "" {
			problem.Observations = append(problem.Observations, calibrate.Observation{Expression: expression})
		}
	}
	return nil
}

func (f *Fit) readStages() error {
	problem := &f.LeastSquares.Problem
	for _, node := range f.tree.Get("stages").List() {
		var stage calibrate.Stage
		fields := node.Fields("estimate", "observe")
		fields.Require("estimate")
		fields.Texts("estimate", &stage.Unknowns)
		for i, name := range stage.Unknowns {
			stage.Unknowns[i] = f.unknownIn(name)
		}
		if own := fields.Get("observe"); own != nil {
			observed, err := f.readSeries(own, 0)
			fields.Check(err)
			stage.Observations, err = f.weighted(observed)
			fields.Check(err)
		}
		if fields.Err() != nil {
			return fields.Err()
		}
		problem.Stages = append(problem.Stages, stage)
	}
	return nil
}

// weighted returns some series as package calibrate takes them, with their weights.
func (f *Fit) weighted(observed []Observed) (observations []calibrate.Observation, err error) {
	for _, o := range observed {
		weights, err := f.weights(o)
		if err != nil {
			return nil, o.node.Locate(errorWithKeys(err))
		}
		if weights != nil {
			// The days outside the fit take the nearest weight, which their bands need.
			before := slices.Repeat(weights[:1], f.First)
			after := slices.Repeat(weights[len(weights)-1:], len(o.Values)-f.Last-1)
			weights = slices.Concat(before, weights, after)
		}
		observations = append(observations, calibrate.Observation{Expression: o.Expression, Places: o.Region.Places, Values: o.Values, Weights: weights})
	}
	return observations, nil
}

// weights multiplies those of the key weights by the series' own, for the days fitted. It returns nil if all are 1.
func (f *Fit) weights(o Observed) ([]float64, error) {
	kind := f.LeastSquares.Weights
	if o.weight == "" && kind == "equal" {
		return nil, nil
	}
	weights, err := f.ownWeights(o)
	if err != nil {
		return nil, err
	}
	values := o.Values[f.First : f.Last+1]
	meanSquare := 0.0
	for _, value := range values {
		meanSquare += value * value / float64(len(values))
	}
	for i, value := range values {
		if weights[i] < 0 {
			return nil, fault.New(fmt.Sprintf("the weight of %s is %g on %s", o.Expression, weights[i], text.ISODate(f.Date(f.First+i))),
				"give weights of 0 or more")
		}
		switch kind {
		case "series":
			weights[i] /= max(1, meanSquare)
		case "relative":
			weights[i] /= max(1, value*value)
		}
	}
	return weights, nil
}

// ownWeights reads a series' weight, which is a number or an expression of columns.
func (f *Fit) ownWeights(o Observed) ([]float64, error) {
	days := f.Last - f.First + 1
	if o.weight == "" {
		return slices.Repeat([]float64{1}, days), nil
	}
	if number, err := yamlfile.Scalar(o.weight).Number(); err == nil {
		return slices.Repeat([]float64{number}, days), nil
	}
	rows, err := f.Data.Series(o.Region.inData, 0)
	if err != nil {
		return nil, err
	}
	return rows.Values(o.weight)
}

// startFromData gives each compartment or variable that is observed by itself its value on the first day.
// The key initial comes later, and so overrides it. The first compartment stays the rest of the population.
func (f *Fit) startFromData() error {
	var items []*yamlfile.Node
	for _, o := range f.Observed {
		name := strings.TrimSpace(o.Expression)
		places := o.Region.Places
		isRest := slices.Index(f.Scenario.Model.Compartments, name) == 0
		if !f.isState(name) || isRest || math.IsNaN(o.Values[0]) || f.isGiven(name, places) {
			continue
		}
		value := yamlfile.Number(o.Values[0])
		value.Position = o.node.Position
		item := yamlfile.Map()
		if places != nil {
			ids := yamlfile.List()
			for _, place := range places {
				ids.Items = append(ids.Items, yamlfile.Text(f.Scenario.Network.Places()[place].ID))
			}
			item = item.With("places", ids)
		}
		items = append(items, item.With(name, value))
	}
	if items == nil {
		return nil
	}
	items = append(items, f.tree.Get("initial").List()...)
	return f.loadScenario(f.tree.Without("initial").With("initial", yamlfile.List(items...)))
}

// isGiven reports whether the scenario itself starts a compartment or variable in every one of some places.
func (f *Fit) isGiven(name string, places []int) bool {
	left := slices.Clone(f.placesOf(places))
	for _, in := range f.Scenario.Initial {
		if in.Compartment == name {
			left = slices.DeleteFunc(left, func(place int) bool { return place == in.Place })
		}
	}
	return len(left) == 0
}
