package fitspec

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// load reads testdata/format1.yaml with some changes, each an old text and the new one.
func load(changes ...string) (*Fit, error) {
	const path = "testdata/format1.yaml"
	file := string(testenv.Must(os.ReadFile(path)))
	for pair := range slices.Chunk(changes, 2) {
		if !strings.Contains(file, pair[0]) {
			panic("the fixture lacks " + pair[0])
		}
		file = strings.Replace(file, pair[0], pair[1], 1)
	}
	tree, err := yamlfile.Parse(path, []byte(file))
	if err != nil {
		return nil, err
	}
	return Load(tree)
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	// Printed, NaN equals itself.
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestTheFirstFormatReadsToTheSameValues(t *testing.T) {
	f := testenv.Must(load())
	var unknowns []string
	for i, u := range f.LeastSquares.Problem.Unknowns {
		unknowns = append(unknowns, fmt.Sprint(f.Unknowns[i].Name, " ", f.Unknowns[i].Place, u.Period, u.Low, u.High))
	}
	same(t, "unknowns", unknowns, []string{
		"beta Alba{0 3} 0 1", "beta Alba{3 0} 0 1", "beta Coast{0 3} 0 1", "beta Coast{3 0} 0 1",
		"gamma total{0 0} 0.1 0.5", "E(0) Coast{0 0} 0 40", "migration total{0 0} 0 2",
	})
	o := f.LeastSquares.Problem.Observations
	same(t, "active in Alba, to the end of the file", o[0].Values, []float64{10, 12, 15, 20, 26, 30, 33, 35})
	same(t, "active in two places of the file", o[1].Values, []float64{3, 5, 7, 9, 11, 13, 15, 17})
	same(t, "differences of a running total", o[2].Values, []float64{10, 3, 4, 7, 8, 7, 6, 6})
	same(t, "weights", o[2].Weights, slices.Repeat([]float64{0.5}, 8))
	same(t, "the reported curves", []string{f.PlaceName(o[4].Places), f.PlaceName(o[6].Places)}, []string{"Alba", text.Total})
	same(t, "the first day's data", f.Scenario.Initial, []metapop.Initial{{Place: 0, Compartment: "I", Count: 10}, {Place: 1, Compartment: "I", Count: 3}})
	same(t, "days", []int{f.LeastSquares.Problem.Scenario.Days, f.LeastSquares.Problem.Forecast, len(f.LeastSquares.Problem.Stages[0].Observations)}, []int{5, 4, 2})
	same(t, "options", f.LeastSquares.Options, calibrate.FitOptions{GaussNewton: true, Tikhonov: 0.5, Starts: 3, Iterations: 50, Seed: 7})
}

func TestTheResolvedFileReadsToTheSameProblemFromAnyFolder(t *testing.T) {
	f := testenv.Must(load())
	again := testenv.Must(Load(testenv.Must(yamlfile.Parse(t.TempDir()+"/resolved.yaml", f.Tree().YAML()))))
	if !reflect.DeepEqual(again.LeastSquares.Problem, f.LeastSquares.Problem) || !reflect.DeepEqual(again.LeastSquares.Options, f.LeastSquares.Options) {
		t.Errorf("got %+v, want %+v", again.LeastSquares.Problem, f.LeastSquares.Problem)
	}
}

func TestWeightsMultiplyThoseOfTheObservation(t *testing.T) {
	same(t, "relative", testenv.Must(load("weights: equal", "weights: relative")).LeastSquares.Problem.Observations[2].Weights[3], 0.5/49)
	testenv.Near(t, "series", testenv.Must(load("weights: equal", "weights: series")).LeastSquares.Problem.Observations[1].Weights[0], 6.0/(9+25+49+81+121+169), 1e-14)
	same(t, "a column", testenv.Must(load("weight: 1/2", "weight: 60 / active")).LeastSquares.Problem.Observations[2].Weights[:4], []float64{6, 5, 4, 3})
}

func TestAnEarlierStartLeavesAGapAndTakesNoInitialStateFromTheData(t *testing.T) {
	f := testenv.Must(load("seed: 7", "start: 2021-02-27"))
	same(t, "values", f.LeastSquares.Problem.Observations[0].Values[:3], []float64{math.NaN(), math.NaN(), 10})
	same(t, "days, initial counts and the second period", []int{f.LeastSquares.Problem.Scenario.Days, len(f.Scenario.Initial), f.LeastSquares.Problem.Unknowns[1].From}, []int{7, 0, 5})
}

func TestTheKeyInitialOverridesTheData(t *testing.T) {
	f := testenv.Must(load("seed: 7", "initial: {place: Alba, I: 99}"))
	same(t, "initial", []float64{f.Scenario.Initial[0].Count, f.Scenario.Initial[1].Count}, []float64{99, 3})
}

func TestTheScenarioMayChangeDuringTheForecast(t *testing.T) {
	f := testenv.Must(load("seed: 7", `introduce: [{place: Alba, compartment: I, count: 1, day: 8}]
interventions: [{from: 7, scale: {beta: 0.5}}]
parameters: {beta: {value: 0.9, from: 7}}`))
	same(t, "days", []int{f.LeastSquares.Problem.Scenario.Days, f.Scenario.Introductions[0].Day, f.Scenario.Interventions[0].From}, []int{5, 8, 7})
	warnings := strings.Join(fault.Lines(f.Scenario.Warnings), "\n")
	if strings.Contains(warnings, "changes nothing") || !strings.Contains(warnings, ":9: the estimate of beta replaces") {
		t.Errorf("warnings:\n%s", warnings)
	}
}

func TestOnePlaceOfTheDataStandsForTheWholeNetwork(t *testing.T) {
	f := testenv.Must(load("to: 2021-03-06", "to: 2021-03-06, place: Alba"))
	same(t, "places", f.PlaceName(f.LeastSquares.Problem.Observations[0].Places)+f.PlaceName(f.LeastSquares.Problem.Unknowns[0].Places), text.Total+text.Total)
	same(t, "cases, shared by population", []float64{f.Scenario.Initial[0].Count, f.Scenario.Initial[1].Count}, []float64{8, 2})
}

func TestAWhatIfAddsToTheFittedValues(t *testing.T) {
	f := testenv.Must(load())
	fitted := *f.Scenario.Scenario
	fitted.Parameters = []metapop.Setting{{Name: "beta", Value: 0.7}}
	fitted.Initial = []metapop.Initial{{Place: 0, Compartment: "S", Count: 100}, {Place: 1, Compartment: "S", Count: 200}}
	s := testenv.Must(f.WhatIfs(&fitted))[0]
	same(t, "parameters", s.Parameters, []metapop.Setting{{Name: "beta", Value: 0.7}, {Name: "beta", Value: 0.1, From: 2}})
	same(t, "initial", s.Initial, []metapop.Initial{{Place: 0, Compartment: "R", Count: 5}, {Place: 1, Compartment: "S", Count: 200}})
}

func TestBadFitFilesAreRefusedAtTheirLine(t *testing.T) {
	for _, c := range [][3]string{
		{"estimate:\n  beta", "estimates:\n  beta", `:14: unknown key "estimates"; did you mean "estimate"`},
		{"seed: 7", "days: 9", ":7: a fit lasts as long as its data"},
		{"seed: 7", "draw: {beta: [0, 1]}", ":7: a fit draws no values"},
		{"seed: 7", "start: 2021-03-02", ":7: the scenario must start with the data"},
		{"cases.csv", "none.csv", "none.csv"},
		{"to: 2021-03-06", "to: 2021-04-06", "2021-04-06 is outside the file"},
		{"to: 2021-03-06", "to: 2021-03-01", ":8: the data cover one day"},
		{"to: 2021-03-06", "til: 2021-03-06", `:8: unknown key "til"`},
		{"I: active", "I: activ", `did you mean "active"`},
		{"total_cases, weight", "total_cases - active, weight", "with counts: daily or counts: cumulative (under data)"},
		{"I: active", "J: active", `:10: the model has nothing named "J"`},
		{"I: active", "I +: active", ":10: "},
		{"I: active", "I:", ":10: I has no column"},
		{"weight: 1/2", "weight: -1", ":11: the weight of new_I is -1"},
		{"[2021-03-04]", "[2021-03-04, 2021-03-02]", ":13: a period cannot begin on 2021-03-02"},
		{"beta: [0, 1]", "beta: 0.3", ":15: beta needs a lower and an upper bound"},
		{"beta: [0, 1]", "beta: [1, 0]", ":15: beta has the bounds 1 and 0"},
		{"beta: [0, 1]", "betta: [0, 1]", `:15: the model has no parameter or compartment "betta"`},
		{"start: 0.2", "start: 0.9", ":16: gamma starts at 0.9"},
		{"[migration]", "[migrations]", `:21: stage 2 names "migrations"`},
		{"gauss-newton", "newton", `:23: there is no method "newton"`},
		{"weights: equal", "weights: series\nlikelihood: Poisson", ":24: a likelihood for counts already weighs"},
		{"tikhonov: 0.5", "tikhonov: -1", ":25: tikhonov"},
		{"starts: 3", "starts: 0", ":26: starts cannot be 0"},
		{"  masks:", "  ../masks:", `:29: "../masks" cannot name a what-if`},
		{"{beta: {value", "{bet: {value", ":29: "},
	} {
		f, err := load(c[0], c[1])
		if err == nil {
			_, err = calibrate.Fit(t.Context(), f.LeastSquares.Problem, f.LeastSquares.Options)
			err = f.Locate(err)
		}
		if !fault.Is(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: got %v, want %q", c[1], err, c[2])
		}
	}
}
