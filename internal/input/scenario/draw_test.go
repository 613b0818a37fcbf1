package scenario_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

// loadDrawing loads a scenario of three lines and some more, beside a sample.
func loadDrawing(t *testing.T, more, sample string) (*scenario.Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	testenv.NoError(t, os.WriteFile(filepath.Join(folder, "sample.csv"), []byte(sample), 0o644))
	tree, err := yamlfile.Parse(filepath.Join(folder, "s.yaml"), []byte(`population: 1000
start: 2020-01-01
introduce: [{compartment: I, count: 1, day: 4}, {compartment: E, count: 2, day: 7}]
`+more))
	testenv.NoError(t, err)
	return scenario.Load(tree, scenario.Options{})
}

func mustLoadDrawing(t *testing.T, more, sample string) *scenario.Scenario {
	t.Helper()
	s, err := loadDrawing(t, more, sample)
	testenv.NoError(t, err)
	return s
}

func drawnColumn(s *scenario.Scenario, name string, runs int) []float64 {
	values := make([]float64, runs)
	for run := range values {
		values[run] = s.Draws(run)[slices.Index(s.Drawn, name)]
	}
	return values
}

func TestDrawsDependOnSeedRunAndNameAlone(t *testing.T) {
	const runs = 20000
	both := mustLoadDrawing(t, "runs: 3\ndraw: {latent_period: [2, 4], r0: [2, 4]}", "")
	r0 := drawnColumn(both, "r0", runs)
	if !slices.Equal(r0[:50], drawnColumn(mustLoadDrawing(t, "draw: {r0: [2, 4]}", ""), "r0", 50)) {
		t.Error("another draw changes those of r0")
	}
	mean, sd := stat.MeanStdDev(r0, nil)
	testenv.Near(t, "the mean", mean, 3, 0.015)
	testenv.Near(t, "the standard deviation", sd, math.Sqrt(1.0/3), 0.007)
	reseeded := mustLoadDrawing(t, "seed: 2\ndraw: {r0: [2, 4]}", "")
	for _, other := range [][]float64{drawnColumn(both, "latent_period", runs), drawnColumn(reseeded, "r0", runs)} {
		testenv.Near(t, "the correlation", stat.Correlation(r0, other, nil), 0, 0.025)
	}
}

func TestASampleIsDrawnRowByRowWithItsWeights(t *testing.T) {
	s := mustLoadDrawing(t, "draw: {r0: {file: sample.csv}, introduction: {file: ./sample.csv}}",
		"weight,r0,introduction\n1,2,2020-01-21\n0,9,9\n3,3,30\n")
	r0 := drawnColumn(s, "r0", 20000)
	days := drawnColumn(s, "introduction", 20000)
	testenv.Near(t, "the mean", stat.Mean(r0, nil), 2.75, 0.01)
	if !slices.EqualFunc(r0, days, func(r0, day float64) bool { return day == 10*r0 }) {
		t.Errorf("first draws %v and %v", r0[:9], days[:9])
	}
	if s.Parameters[0].Value != 3 || s.Introductions[0].Day != 30 {
		t.Errorf("the scenario itself lacks the medians: %+v", s.Scenario)
	}
}

func TestDrawnValuesReachTheRealization(t *testing.T) {
	s := mustLoadDrawing(t, `parameters: {r0: [9, {value: 1, from: 50}]}
draw: {r0: [2, 4], late: {parameter: r0, from: 80, low: 0, high: 1}, introduction: [10, 20]}`, "")
	for run := range 5 {
		v := s.Draws(run)
		got := s.Vary(run)
		parameters := []metapop.Setting{
			{Name: "r0", Value: v[0]},
			{Name: "r0", Value: 1, From: 50},
			{Name: "r0", Value: v[1], From: 80},
		}
		introductions := []metapop.Introduction{{Compartment: "I", Count: 1, Day: int(v[2])}, {Compartment: "E", Count: 2, Day: int(v[2]) + 3}}
		if !reflect.DeepEqual(got.Parameters, parameters) || !reflect.DeepEqual(got.Introductions, introductions) {
			t.Errorf("got %v %v, want %v %v", got.Parameters, got.Introductions, parameters, introductions)
		}
	}
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0].Error(), "s.yaml:4: this value of r0 is not used") {
		t.Errorf("warnings: %q", s.Warnings)
	}
	second := mustLoadDrawing(t, "draw: {introduction_2: [10, 20]}", "")
	if got := second.Vary(1).Introductions; got[0].Day != 4 || float64(got[1].Day) != second.Draws(1)[0] {
		t.Errorf("got %v", got)
	}
}

func TestBadDrawsAreRefusedWithLineAndCause(t *testing.T) {
	for _, c := range []struct{ draw, sample, want string }{
		{"{ro: [1, 2]}", "", `s.yaml:4: the model seiiar has no parameter "ro"`},
		{"{r0: 3}", "", "s.yaml:4: this is no distribution"},
		{"{introduction_3: [1, 2]}", "", "names no entry of introduce"},
		{"{introduction: [1, 2], introduction_1: [1, 2]}", "", "set the same value"},
		{"{introduction: [1, 199]}", "", "keep to the days 0 to 197"},
		{"{introduction: {from: 1, until: 5}}", "", "its days as low and high"},
		{"{peak: {parameter: r0, low: 1, high: 2}}", "", "the name of another column"},
		{"{r0: {file: sample.csv, low: 1}}", "r0\n1\n", "both a file and a distribution"},
		{"{r0: {file: other.csv}}", "", "s.yaml:4: cannot read"},
		{"{r0: {file: sample.csv}}", "a,b\n1,2\n", `sample.csv:1: there is no column "r0"`},
		{"{r0: {file: sample.csv}}", "r0,weight\n1,1\n2,-1\n", "sample.csv:3: "},
		{"{r0: {file: sample.csv}}", "r0,weight\n1,0\n", "no row to draw"},
		{"{introduction: {file: sample.csv}}", "introduction,weight\n5,1\n2019-01-01,1\n", "sample.csv:3: 2019-01-01 comes before day 0"},
	} {
		if _, err := loadDrawing(t, "draw: "+c.draw, c.sample); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.draw, err, c.want)
		}
	}
}
