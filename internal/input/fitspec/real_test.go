package fitspec

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/testenv"
)

func fitted(t *testing.T, tree *yamlfile.Node) (*Fit, *calibrate.FitResult) {
	t.Helper()
	f := testenv.Must(Load(tree))
	return f, testenv.Must(calibrate.Fit(t.Context(), f.LeastSquares.Problem, f.LeastSquares.Options))
}

// example returns an example's fit file, with the real data in place of the download.
func example(t *testing.T, path string) *yamlfile.Node {
	t.Helper()
	tree := testenv.Must(yamlfile.Read("../../../examples/" + path))
	return tree.With("data", tree.Get("data").With("file", yamlfile.Text(testenv.Shared(t, "data/cases/dpc-regions-2020.csv"))))
}

func TestSirMatchesScipyOnEmiliaRomagna(t *testing.T) {
	for _, tree := range []*yamlfile.Node{testenv.Must(yamlfile.Read(testenv.Shared(t, "scenarios/fit-sir.yaml"))), example(t, "emilia-romagna/sir.yaml")} {
		for _, method := range []Method{LevenbergMarquardt, GaussNewton} {
			_, r := fitted(t, tree.With("method", yamlfile.Text(string(method))))
			testenv.Near(t, "beta", r.Estimates[0].Estimate, 0.04378309876, 4e-8)
			testenv.Near(t, "gamma", r.Estimates[1].Estimate, 0.006672941704, 7e-9)
			testenv.Near(t, "SSE", r.SSE, 2371620961.8, 240)
		}
	}
}

func TestSidartheReachesTheBestKnownSumsOfSquares(t *testing.T) {
	one := testenv.Must(yamlfile.Read(testenv.Shared(t, "scenarios/fit-sidarthe.yaml")))
	for ceiling, tree := range map[float64]*yamlfile.Node{1.585e9: one, 1.25e8: example(t, "emilia-romagna/emilia-romagna.yaml")} {
		f, r := fitted(t, tree)
		if !(r.SSE <= ceiling) || !strings.HasPrefix(r.Warnings[0], "the data do not determine alpha") {
			t.Errorf("SSE %v, want at most %v; warnings %q", r.SSE, ceiling, r.Warnings)
		}
		// The scenario file that is written, solved by the other solver, must give that sum.
		written := testenv.Must(scenario.Load(testenv.Must(yamlfile.Parse("scenario.yaml", f.Scenario.TreeOf(r.Scenario).YAML())), scenario.Options{}))
		solution := testenv.Must(testenv.Must(deterministic.NewSolver(written.Network, deterministic.Options{})).Solve(t.Context(), written.Scenario))
		sum := 0.0
		for _, o := range f.LeastSquares.Problem.Observations {
			for day, value := range o.Values[:90] {
				sum += math.Pow(solution.Row(0, day)[slices.Index(solution.Measures, o.Expression)]-value, 2)
			}
		}
		testenv.Near(t, "the SSE of the written scenario", sum, r.SSE, 1e-5*r.SSE)
	}
}

func TestFourAreasMatchTheDiagnosedAndCannotTellTheHidden(t *testing.T) {
	f, r := fitted(t, example(t, "four-areas/four-areas.yaml"))
	for area, want := range map[string]float64{"Lombardy": 78444.3, "North": 89999.3, "Centre": 27117.9, "South": 15046.1} {
		at := slices.IndexFunc(r.Curves, func(c calibrate.Curve) bool { return c.Expression == "I2 + R2" && f.PlaceName(c.Places) == area })
		testenv.Near(t, "diagnosed by 4 May in "+area, r.Curves[at].Band[70].Estimate, want, 0.002*want)
	}
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "do not determine the number of people in S, I1, R1") }) {
		t.Errorf("warnings %q", r.Warnings)
	}
}

func TestTheSixRegionExamplesLoad(t *testing.T) {
	for file, unknowns := range map[string]int{"six-regions.yaml": 6 * (2 + 7*8), "siqrdp.yaml": 6 * (1 + 6*8), "sqrd.yaml": 6 * 3 * 8} {
		p := testenv.Must(Load(example(t, "six-regions/"+file))).LeastSquares.Problem
		if len(p.Unknowns) != unknowns || len(p.Observations) != 18 || len(p.Network.Links()) != 14 {
			t.Errorf("%s has %d unknowns, %d series and %d links", file, len(p.Unknowns), len(p.Observations), len(p.Network.Links()))
		}
	}
}
