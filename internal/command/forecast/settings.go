package forecast

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/text"
)

// DefaultPreset suits COVID-19, and any disease that has no preset of its own.
const DefaultPreset = "covid"

const influenzaPreset = "influenza"

// preset is the settings of a disease. Its generation time has a gamma distribution.
type preset struct {
	generationMean, generationSD float64
	persistence, step, pull      float64
}

// presets were chosen on the two forecasting hubs that docs/forecasts.md reports on.
var presets = map[string]preset{
	DefaultPreset:   {generationMean: 4.7, generationSD: 2.9, persistence: 0.65, step: 0.25, pull: 0.05},
	influenzaPreset: {generationMean: 3, generationSD: 1.7, persistence: 0.9, step: 0.09, pull: 0.05},
}

// Presets returns the names of the presets.
func Presets() []string { return slices.Sorted(maps.Keys(presets)) }

// settings are what a request says of the disease.
type settings struct {
	calibrate.ForecastSettings
	// modelName is empty, and population 0, unless the user gives them.
	modelName  string
	modelPaths []string
	population float64
	warnings   []fault.Warning
}

// PresetSettings returns the settings of one of the [Presets].
func PresetSettings(name string) (calibrate.ForecastSettings, error) {
	if name == "flu" {
		name = influenzaPreset
	}
	p, known := presets[name]
	if !known {
		return calibrate.ForecastSettings{}, fault.New(fmt.Sprintf("there is no preset %q", name), fault.Suggest(name, Presets()))
	}
	generation, err := calibrate.NewGenerationTime("gamma", p.generationMean, p.generationSD)
	if err != nil {
		return calibrate.ForecastSettings{}, err
	}
	return calibrate.ForecastSettings{Generation: withoutTail(generation.Weights()[1:]), Persistence: p.persistence, Step: p.step, Pull: p.pull}, nil
}

func readSettings(request Request) (s settings, err error) {
	if s.ForecastSettings, err = PresetSettings(request.Preset); err != nil {
		return s, err
	}
	hasPopulation := request.Model.Get("population") != nil
	hasModel := request.Model.Get("model") != nil || request.Model.Get("parameters") != nil
	switch {
	case !(request.Reporting > 0 && request.Reporting <= 1):
		return s, fault.New(fmt.Sprintf("`reporting` is %g", request.Reporting), "give a share above 0 and at most 1", fault.Option("reporting"))
	case request.Reporting < 1 && !hasPopulation:
		return s, fault.New("`reporting` has no use without `population`", "give both, or neither", fault.Option("reporting"), fault.Option("population"))
	case hasPopulation && request.Each:
		return s, fault.New("`population` is that of one place, and `each` forecasts several", "keep one", fault.Option("population"), fault.Option("each"))
	case !hasPopulation && !hasModel:
		return s, nil
	}
	tree := request.Model
	if !hasPopulation {
		tree = tree.With("population", yamlfile.Number(1e6))
	}
	loaded, err := scenario.Load(tree, scenario.Options{})
	if err != nil {
		return s, err
	}
	if hasPopulation {
		s.population = loaded.Network.Places()[0].Population
	}
	if hasModel {
		s.modelName = loaded.Model.Name
		for _, input := range loaded.Inputs {
			s.modelPaths = append(s.modelPaths, input.Path)
		}
		s.Generation, err = generationOf(loaded)
	}
	if err == nil && request.Model.Get("parameters") != nil {
		s.doubtParameters(tree)
	}
	return s, err
}

// doubtParameters warns if the user's parameters leave the generation time as it was.
func (s *settings) doubtParameters(tree *yamlfile.Node) {
	plain, err := scenario.Load(tree.With("parameters", yamlfile.Map()), scenario.Options{})
	if err != nil {
		return
	}
	if before, err := generationOf(plain); err == nil && floats.EqualApprox(before, s.Generation, 1e-9) {
		s.warnings = append(s.warnings, fault.Warn("", 0, "`set` changes nothing here: the model gives the timing of infections, and their number comes from the counts",
			"set the lengths of its stays instead", fault.Option("set")))
	}
}

// generationOf returns the weights of the generation time of a scenario's model, under the parameters of day 0.
func generationOf(s *scenario.Scenario) ([]float64, error) {
	sys, err := compile.New(s.Model)
	if err != nil {
		return nil, err
	}
	timeline := schedule.New(s.Network)
	if err := timeline.Start(s.Scenario, sys); err != nil {
		return nil, err
	}
	if _, err := timeline.Dawn(0, func(compile.Measure, []int) float64 { return math.Inf(-1) }); err != nil {
		return nil, err
	}
	const longestLag = 200
	weights := reproduction.GenerationTime(sys, timeline.Parameters(0), s.Network.Places()[0].Population, longestLag)
	if sys.Delayed() || !(floats.Sum(weights) > 0.9) {
		return nil, fault.New(fmt.Sprintf("the model %s has no generation time to forecast with", s.Model.Name),
			fmt.Sprintf("use one without lags, in which cases infect others and end within %d days", longestLag))
	}
	return withoutTail(weights), nil
}

// withoutTail drops the lags past 99% of the weight, which cost time and change nothing.
func withoutTail(weights []float64) []float64 {
	upTo := floats.CumSum(make([]float64, len(weights)), weights)
	last, _ := slices.BinarySearch(upTo, 0.99*upTo[len(upTo)-1])
	return floats.ScaleTo(make([]float64, last+1), 1/upTo[last], weights[:last+1])
}

// susceptible returns how many more cases can be reported, or 0 if the population is not known. The cases of the last
// year count as immune.
func (j *job) susceptible(s *snapshot) (float64, error) {
	if j.population == 0 {
		return 0, nil
	}
	const immuneWeeks = 52
	cases := max(0, sum(s.counts[0][0].weeks(s.origin, immuneWeeks)))
	if cases >= j.population*j.Reporting {
		return 0, fault.New(fmt.Sprintf("the %s cases of the last year stand for more infections than the %s people", text.Count(cases), text.Count(j.population)),
			"raise `population` or `reporting`", fault.Option("population"), fault.Option("reporting"))
	}
	return j.population*j.Reporting - cases, nil
}
