package scenario_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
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

// loadProvinces loads a scenario on three towns in two provinces, as the base of a file with some more keys.
func loadProvinces(t *testing.T, base, more string) (*scenario.Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{
		"fit/nodes.csv":  "id,province,population\nEast,East,1000\nb,East,3000\nWest,West,2000\n",
		"fit/sample.csv": "beta,beta from 10,beta from 20,I(0) in East,I(0) in West\n0.1,0.2,0.3,40,7\n",
		"fit/base.yaml":  "model: sir\nnodes: nodes.csv\ndays: 30\n" + base,
		"s.yaml":         "base: fit/base.yaml\n" + more,
	} {
		testenv.NoError(t, os.MkdirAll(filepath.Join(folder, "fit"), 0o755))
		testenv.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
	}
	tree, err := scenario.Read(filepath.Join(folder, "s.yaml"))
	if err != nil {
		return nil, err
	}
	return scenario.Load(tree, scenario.Options{})
}

// betaOn returns the value of beta in the first place on some days: that of the last setting in force.
func betaOn(s *metapop.Scenario, days ...int) string {
	values := make([]float64, len(days))
	for i, day := range days {
		for _, setting := range s.Parameters {
			if setting.Name == "beta" && setting.Contains(day) {
				values[i] = setting.Value
			}
		}
	}
	return fmt.Sprint(values)
}

const sampledWalk = "draw: {beta: {file: sample.csv, walk: {from: 10, until: 30, every: 10}}}\n"

func TestAWalkHasTheVariancesOfItsSteps(t *testing.T) {
	const runs = 60_000
	s := testenv.Must(loadProvinces(t, "draw: {beta: {low: 0.3, high: 0.6, walk: {sd: 0.2, local: 0.1}}}", ""))
	var changes, gaps []float64
	east := slices.Index(s.Drawn, "beta from 21 in East")
	west := slices.Index(s.Drawn, "beta from 21 in West")
	for run := range runs {
		values := s.Draws(run)
		changes = append(changes, math.Log(values[east]/values[0]))
		gaps = append(gaps, math.Log(values[east]/values[west]))
	}
	local := 0.01 * (1 + 0.49 + 0.49*0.49)
	testenv.Near(t, "the variance after three steps", stat.Variance(changes, nil)/(3*0.04+local), 1, 0.025)
	testenv.Near(t, "that between provinces", stat.Variance(gaps, nil)/(2*local), 1, 0.025)
}

func TestInitialCountsAreSharedByPopulationAddUpAndFitTheirPlace(t *testing.T) {
	const draws = "initial: {place: b, I: 99, R: 1000}\ndraw: {I(0): [{file: sample.csv}, {place: West, low: 5000, high: 6000}, {place: b, low: 2, high: 4}]}"
	initial := testenv.Must(loadProvinces(t, draws, "")).Initial
	var got []string
	for _, in := range initial {
		got = append(got, fmt.Sprintf("%s %d %.2f", in.Compartment, in.Place, in.Count))
	}
	if want := "[R 2 1000.00 I 0 13.33 I 2 29.67 I 1 2000.00]"; fmt.Sprint(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAFileOverAFittedScenarioChangesOnlyWhatItSays(t *testing.T) {
	const periods = "parameters: {beta: [0.5, {value: 0.5, from: 10}]}\ndraw: {beta: {file: sample.csv}, beta from 10: {parameter: beta, from: 10, file: sample.csv}}\n"
	for _, c := range []struct{ base, more, want string }{
		{sampledWalk, "", "[0.1 0.1 0.2 0.2 0.3 0.3]"},
		{sampledWalk, "days: 100", "[0.1 0.1 0.2 0.2 0.3 0.3]"},
		{sampledWalk, "shift: {from: 20, days: -15}", "[0.1 0.3 0.3 0.3 0.3 0.3]"},
		{sampledWalk, "shift: {from: 14, days: -5}", "[0.1 0.2 0.2 0.3 0.3 0.3]"},
		{sampledWalk, "shift: {from: 10, days: 3}", "[0.1 0.1 0.1 0.2 0.2 0.3]"},
		{sampledWalk, "parameters: {beta: {value: 0.9, from: 25}}", "[0.1 0.1 0.2 0.2 0.3 0.9]"},
		{sampledWalk, "parameters: {beta: 0.9}", "[0.9 0.9 0.9 0.9 0.9 0.9]"},
		{periods, "parameters: {beta: {value: 0.9, from: 25}}", "[0.1 0.1 0.2 0.2 0.2 0.9]"},
		{periods, "parameters: {beta: 0.9}", "[0.9 0.9 0.9 0.9 0.9 0.9]"},
	} {
		s := testenv.Must(loadProvinces(t, c.base, c.more))
		if got := betaOn(s.Scenario, 0, 9, 10, 19, 20, 29); got != c.want {
			t.Errorf("with %q: got %s, want %s", c.more, got, c.want)
		}
	}
}

func TestAShiftMovesInterventionsWithThoseThatAFileAdds(t *testing.T) {
	s := testenv.Must(loadProvinces(t, "interventions: [{from: 8, until: 12, scale: {beta: 0.5}}, {from: 12, until: 20, scale: {beta: 0.2}}]",
		"interventions: [{from: 2, scale: {gamma: 2}}]\nshift: {from: 12, days: -7}"))
	var periods []metapop.Period
	for _, v := range s.Interventions {
		periods = append(periods, v.Period)
	}
	if got := fmt.Sprint(periods); got != "[{5 13} {2 0}]" {
		t.Errorf("got %s", got)
	}
}

func TestNodesThatAreProvincesAreSelectedAsProvinces(t *testing.T) {
	folder := t.TempDir()
	testenv.NoError(t, os.WriteFile(filepath.Join(folder, "nodes.csv"), []byte("id,province,population\nEast,East,4000\nWest,West,2000\n"), 0o644))
	const keys = "initial: [{place: East, I: 40}]\ninterventions: [{places: [East], scale: {beta: 0.5}}]\n"
	provinces := testenv.Must(scenario.Load(testenv.Must(yamlfile.Parse(filepath.Join(folder, "s.yaml"), []byte("model: sir\nnodes: nodes.csv\n"+keys))), scenario.Options{}))
	written := provinces.SelectingGroups(provinces.Tree()).Without("nodes")
	towns := testenv.Must(loadProvinces(t, "", string(written.YAML())))
	if len(towns.Initial) != 2 || towns.Initial[1].Count != 30 || fmt.Sprint(towns.Interventions[0].Places) != "[0 2]" {
		t.Errorf("got %v and %v from\n%s", towns.Initial, towns.Interventions, written.YAML())
	}
}

func TestBadWalksSeedsShiftsAndBasesAreRefused(t *testing.T) {
	for more, want := range map[string]string{
		"draw: {beta: {low: 0, high: 1, walk: {sd: 30}}}":          "s.yaml:2: a walk cannot have the sd 30",
		"draw: {beta: {low: 0, high: 1, walk: {from: 0}}}":         "a walk cannot last from day 0",
		"draw: {beta: {low: 0, high: 1, walk: {evry: 3}}}":         `did you mean "every"`,
		"draw: {beta: {low: -1, high: 1, walk: {sd: 1}}}":          "-1 is out of range",
		"draw: {beta: {low: 0, high: 1, place: b, walk: {sd: 1}}}": "a parameter that walks has no place",
		"draw: {beta: {low: 0, high: 1, by: county}}":              `no column "county"`,
		"draw: {I: [1, 9]}":                              "write I(0)",
		"draw: {S(0): [1, 9]}":                           "S(0) cannot vary",
		"draw: {I(0): {file: fit/sample.csv, by: node}}": `no column "I(0) in b"`,
		"shift: {from: 5, days: -7}":                     "day 5 cannot move to day -2",
	} {
		if _, err := loadProvinces(t, "", more); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("with %q: got %v, want %q", more, err, want)
		}
	}
	if _, err := loadProvinces(t, "base: base.yaml", ""); !fault.Is(err) || !strings.Contains(err.Error(), "its own base") {
		t.Errorf("a circle of bases gave %v", err)
	}
}
