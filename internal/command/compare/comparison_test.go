package compare_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

// pendolo runs a command on a scenario, and returns its result folder and its warnings.
func pendolo(t *testing.T, command, scenario string) (dir, warnings string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range map[string]string{
		"nodes.csv":     "id,name,population,province\na,A,5000,North\nb,B,2000,South\nc,C,1000,South\n",
		"flows.csv":     "origin,destination,count\na,b,300\nb,a,400\n",
		"scenario.yaml": "model: sir\ndays: 80\nruns: 60\n" + scenario,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	var stdout, stderr strings.Builder
	out := filepath.Join(dir, "out")
	if cli.Run([]string{command, filepath.Join(dir, "scenario.yaml"), "--out", out}, &stdout, &stderr) != 0 {
		t.Fatal(stderr.String())
	}
	return out, stderr.String()
}

// column returns the numbers of the rows whose cells are as given, in pairs of column and text.
func column(t *testing.T, dir, table, name string, where ...string) (values []float64) {
	t.Helper()
	err := results.ReadTable(dir, table, func(row *results.Reader) bool {
		for i := 0; i < len(where); i += 2 {
			if row.Text(where[i]) != where[i+1] {
				return true
			}
		}
		values = append(values, row.Float(name))
		return true
	})
	if err != nil || values == nil {
		t.Fatalf("no rows of %s with %q: %v", table, where, err)
	}
	return values
}

func same(t *testing.T, what string, got, want float64) {
	t.Helper()
	testenv.Near(t, what, got, want, 1e-6*max(math.Abs(want), 1))
}

const network = "nodes: nodes.csv\nflows: flows.csv\n"

func TestDifferencesFollowFromTheInnerFolders(t *testing.T) {
	dir, _ := pendolo(t, "compare", network+"introduce: [{place: a, compartment: I, count: 1}]")
	runs := filepath.Join(dir, "ensemble")
	solution := filepath.Join(dir, "solution")
	if len(column(t, runs, "runs", "run", "extinct", "true")) < 5 {
		t.Fatal("too few realizations died out to tell the two means apart")
	}
	for _, measure := range []string{"peak_day", "peak", "final_size"} {
		for selection, where := range map[string][]string{"all": nil, "outbreaks": {"extinct", "false"}} {
			cell := func(name string) float64 {
				return column(t, dir, "comparison", name, "level", "total", "measure", measure, "realizations", selection)[0]
			}
			values := column(t, runs, "runs", measure, where...)
			mean, sd := stat.MeanStdDev(values, nil)
			same(t, "the mean", cell("mean"), mean)
			same(t, "the standard error", cell("se"), sd/math.Sqrt(float64(len(values))))
			same(t, "the difference", cell("difference"), column(t, solution, "runs", measure)[0]-mean)
		}
	}
	same(t, "a place's solution", column(t, dir, "comparison", "solution", "place", "b", "measure", "peak")[0], column(t, solution, "places", "peak", "id", "b")[0])
	same(t, "the runs that reach an island", column(t, dir, "comparison", "runs", "place", "c", "measure", "peak_day")[0], 0)
	for _, curve := range []string{"prevalence", "incidence"} {
		want := column(t, runs, "curves", "mean", "place", "South", "measure", curve)
		for day, got := range column(t, dir, "curves", "mean", "place", "South", "measure", curve) {
			if !testenv.Within(got, want[day], 0.01) {
				t.Fatalf("mean %s on day %d is %v, want %v", curve, day, got, want[day])
			}
		}
	}
}

func TestWellMixedTwinIsTheScenarioInOnePlace(t *testing.T) {
	dir, warnings := pendolo(t, "compare", network+`initial: {R: 10%}
introduce: [{place: a, compartment: I, count: 5}, {place: b, compartment: I, count: 7, day: 3}]
interventions:
  - {when: {measure: I, above: 500}, scale: {beta: 0.5}, commuting: 0.5}
  - {place: b, scale: {beta: 0.1}}`)
	twin, _ := pendolo(t, "solve", `population: 8000
initial: {R: 10%}
introduce: [{compartment: I, count: 5}, {compartment: I, count: 7, day: 3}]
interventions: [{when: {measure: I, above: 500}, scale: {beta: 0.5}}]`)
	want := column(t, twin, "trajectories", "I")
	for day, got := range column(t, dir, "curves", "well_mixed", "place", "North", "measure", "prevalence") {
		same(t, "the twin's prevalence", got, want[day]*5/8)
	}
	if !strings.Contains(warnings, "set by place") {
		t.Errorf("the warnings are %q", warnings)
	}
}
