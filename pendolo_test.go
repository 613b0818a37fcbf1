package pendolo_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pendolo/pendolo"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

func TestAFolderHoldsTheRealizationsThatSimulateGives(t *testing.T) {
	s := testenv.Must(pendolo.Load("examples/towns/towns.yaml", "runs: 6\ndays: 40", "draw: {gamma: [0.1, 0.3]}"))
	inMemory := make([]float64, s.Runs())
	testenv.NoError(t, s.Simulate(t.Context(), func(r *stochastic.Realization) error {
		inMemory[r.Run] = float64(r.FinalSize)
		if len(r.Groups) != len(s.Groups()) {
			t.Errorf("%d groups are named %q", len(r.Groups), s.Groups())
		}
		return nil
	}))
	results := testenv.Must(s.Run(t.Context(), pendolo.Output{Dir: t.TempDir()}))
	var written []float64
	testenv.NoError(t, results.EachRow("runs", func(row pendolo.Row) error {
		written = append(written, row.Number("final_size"))
		if columns := row.Columns(); columns[0] != "run" || !slices.Contains(columns, "final_size") {
			t.Errorf("the columns are %q", columns)
		}
		return nil
	}))
	if !slices.Equal(written, inMemory) || slices.Min(written) == slices.Max(written) || results.Command != "run" {
		t.Errorf("%s wrote the final sizes %v, and memory holds %v", results.Command, written, inMemory)
	}
	testenv.NoError(t, results.WriteReport())
	testenv.Must(os.Stat(filepath.Join(results.Dir, "report.html")))
}

func TestBadInputIsRecognisedWhereverItIsFound(t *testing.T) {
	s := testenv.Must(pendolo.Load("testdata/city.yaml", "runs: 1\ndays: 2"))
	output := pendolo.Output{Dir: t.TempDir()}
	results := testenv.Must(s.Run(t.Context(), output))
	tooFast := testenv.Must(pendolo.Load("testdata/city.yaml", "parameters: {latent_period: 0.01}"))
	for what, err := range map[string]error{
		"a missing file":           errorOf(pendolo.Load("testdata/none.yaml")),
		"an override that is text": errorOf(pendolo.Load("testdata/city.yaml", "runs=3")),
		"a folder in use":          errorOf(s.Run(t.Context(), output)),
		"no result folder":         errorOf(pendolo.Open("testdata")),
		"an engine's refusal":      tooFast.Simulate(t.Context(), nil),
		"an unknown model":         errorOf(metapop.Builtin("none")),
		"an unknown table":         results.EachRow("none", nil),
		"an unknown column": results.EachRow("runs", func(row pendolo.Row) error {
			row.Number("none")
			return nil
		}),
	} {
		if _, ok := errors.AsType[*pendolo.InputError](err); !ok {
			t.Errorf("%s gave %v", what, err)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestOutcomesAreThoseOfTheFolder(t *testing.T) {
	s := testenv.Must(pendolo.Load("examples/towns/towns.yaml", "runs: 3", "outcomes: {worst: {peak: incidence}, ill: {sum: prevalence}}"))
	figures := make([]map[string]float64, s.Runs())
	testenv.NoError(t, s.Simulate(t.Context(), func(r *stochastic.Realization) error {
		figures[r.Run] = s.Outcomes(r)
		return nil
	}))
	folder := testenv.Must(s.Run(t.Context(), pendolo.Output{Dir: t.TempDir()}))
	testenv.NoError(t, folder.EachRow("runs", func(row pendolo.Row) error {
		for _, name := range []string{"worst", "worst_day", "ill"} {
			testenv.Near(t, name, figures[int(row.Number("run"))-1][name], row.Number(name), 0)
		}
		return nil
	}))
}

func TestALoadedScenarioGivesWhatAnEngineNeeds(t *testing.T) {
	s := testenv.Must(pendolo.Load("testdata/city.yaml", "runs: 1\ndays: 7"))
	engine := testenv.Must(stochastic.NewEngine(s.Network(), stochastic.Options{}))
	r := testenv.Must(engine.NewRunner().Run(t.Context(), s.Epidemic(), 1, 0))
	if s.Epidemic().Days != 7 || len(r.Places) != 1 || r.FinalSize == 0 {
		t.Errorf("in %d days, %d people of %d places were infected", s.Epidemic().Days, r.FinalSize, len(r.Places))
	}
}

func TestAScenarioWithoutCasesIsWarnedOf(t *testing.T) {
	seeded := testenv.Must(pendolo.Load("testdata/city.yaml")).Warnings()
	unseeded := testenv.Must(pendolo.Load("testdata/city.yaml", "introduce: []")).Warnings()
	if len(seeded) != 0 || len(unseeded) != 1 {
		t.Errorf("the warnings are %q with cases, and %q without", seeded, unseeded)
	}
}
