package fitspec

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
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

var leastSquaresKeys = schema.Keys{
	schema.Optional("periods", schema.OneOrMore(schema.Day), "The dates on which every estimated parameter takes a new value."),
	schema.Optional("stages", schema.OneOrMore(schema.Object(stageKeys)), "Unknowns to fit in turn."),
	schema.Optional("report", schema.OneOrMore(schema.Formula), "More expressions to give with their intervals, such as beta / gamma."),
	schema.Optional("what_if", schema.MapOf(schema.Object(whatIfKeys)), "Named changes to the fitted scenario."),
	schema.Optional("weights", schema.Choice("equal", "series", "relative"), "How the values are weighed. Default: equal."),
	schema.Optional("tikhonov", schema.Number, "The strength of a pull towards each unknown's start. Default: 0."),
	schema.Optional("starts", schema.Int, "The random starts. Default: 4 for each unknown, at most 48."),
	schema.Optional("iterations", schema.Int, "The limit on each descent. Default: 400."),
}

var stageKeys = slices.Concat(schema.Keys{
	schema.Required("estimate", schema.OneOrMore(schema.Text), "The names of the stage's unknowns."),
}, scenario.Keys().Only("observe"))

var likelihoods = map[string]calibrate.FitLikelihood{
	normal: calibrate.FitNormal, poisson: calibrate.FitPoisson, negativeBinomial: calibrate.FitNegativeBinomial,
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
	fields := f.tree.Part(f.Method.keys())
	settings.Likelihood, err = choice(f.tree.Get("likelihood"), "likelihood", normal, normal, poisson, negativeBinomial)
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
		fields := node.Object(stageKeys)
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
		observation := calibrate.Observation{Expression: o.Expression, Places: o.Region.Places, Ages: o.Ages, Values: o.Values, Weights: weights}
		if o.shareUnknown != "" {
			observation.Expression = fmt.Sprintf("%s * (%s)", o.shareUnknown, o.Expression)
		}
		if r := o.Reporting; r.Share != 1 || r.Delay != nil || r.Weekdays != nil || r.Period > 1 || r.Backlog > 0 {
			observation.Reporting = new(calibrate.Reporting(r))
		}
		if o.Reporting.Delay != nil && f.First == 0 {
			f.Scenario.Warn(o.node, "the first reports come from the days before the scenario starts, of which the model knows nothing",
				"give a start that is earlier by the delay")
		}
		observations = append(observations, observation)
	}
	return observations, nil
}

// weights multiplies those of the key weights by the series' own. It returns nil if all are 1. A day outside the fit,
// or without a report, has the weight of the nearest before it or else of the first, which its band needs.
func (f *Fit) weights(o Observed) ([]float64, error) {
	kind := f.LeastSquares.Weights
	if o.weight == "" && kind == "equal" {
		return nil, nil
	}
	own, err := f.ownWeights(o)
	if err != nil {
		return nil, err
	}
	reported := slices.DeleteFunc(slices.Clone(o.Values[:f.Last+1]), math.IsNaN)
	meanSquare := 0.0
	for _, value := range reported {
		meanSquare += value * value / float64(len(reported))
	}
	var weights []float64
	for day, value := range o.Values[:f.Last+1] {
		if math.IsNaN(value) {
			continue
		}
		weight := own[day]
		if !(weight >= 0) {
			return nil, fault.New(fmt.Sprintf("the weight of %s is %g on %s", o.Expression, weight, text.ISODate(f.Date(day))), "give weights of 0 or more")
		}
		switch kind {
		case "series":
			weight /= max(1, meanSquare)
		case "relative":
			weight /= max(1, value*value)
		}
		weights = append(extended(weights, day, weight), weight)
	}
	return extended(weights, len(o.Values), 1), nil
}

// extended repeats the last of some weights, or the fallback if there are none, until there are so many.
func extended(weights []float64, length int, fallback float64) []float64 {
	if len(weights) > 0 {
		fallback = weights[len(weights)-1]
	}
	return append(weights, slices.Repeat([]float64{fallback}, length-len(weights))...)
}

// ownWeights reads a series' weight on each day, which is a number or an expression of columns.
func (f *Fit) ownWeights(o Observed) ([]float64, error) {
	if number, err := yamlfile.Scalar(cmp.Or(o.weight, "1")).Number(); err == nil {
		return slices.Repeat([]float64{number}, f.Last+1), nil
	}
	rows, err := f.Data.series(o.Region.inData, 0, o.where...)
	if err != nil {
		return nil, err
	}
	weights, err := rows.Values(o.weight)
	return f.byDay(rows, weights), err
}

// startFromData gives each compartment or variable that is observed by itself its value on the first day.
// The key initial comes later, and so overrides it. The first compartment stays the rest of the population.
func (f *Fit) startFromData() error {
	var items []*yamlfile.Node
	for _, o := range f.Observed {
		name := strings.TrimSpace(o.Expression)
		places := o.Region.Places
		isRest := slices.Index(f.Scenario.Model.Compartments, name) == 0
		isWhole := o.Reporting.Share == 1 && o.shareUnknown == "" && o.Reporting.Delay == nil
		if !f.Scenario.Model.HasState(name) || isRest || !isWhole || !o.Ages.All() || math.IsNaN(o.Values[0]) || f.isGiven(name, places) {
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
