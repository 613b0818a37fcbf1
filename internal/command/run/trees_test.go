package run

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

func prepareText(t *testing.T, file string) (*Job, error) {
	tree := testenv.Must(yamlfile.Parse("s.yaml", []byte(file)))
	s, err := scenario.Load(tree, scenario.Options{})
	testenv.NoError(t, err)
	return Prepare(s)
}

func visitRows(t *testing.T, dir, table string, visit func(*results.Reader)) {
	t.Helper()
	testenv.NoError(t, results.ReadTable(dir, table, func(r *results.Reader) bool { visit(r); return true }))
}

func TestTheTreesAddUpToTheDailyCountsAndToTheirOwnTables(t *testing.T) {
	const runs = 12
	job := prepare(t, fmt.Sprint("trees=true trajectories=true runs=", runs))
	dir, summary := run(t, job, results.CSV)
	type infection struct{ run, group string }
	byID := map[int]infection{}
	daily := map[string]int{}
	routes := map[string]float64{}
	firsts := map[string]float64{}
	reached := map[infection]bool{}
	imported := map[string]float64{}
	visitRows(t, dir, "trees", func(r *results.Reader) {
		c := infection{r.Text("run"), r.Text("group")}
		byID[r.Int("to")] = c
		source := ""
		if r.Text("introduced") == "false" {
			infector := byID[r.Int("from")]
			if infector.run != c.run {
				t.Fatalf("case %d has no earlier infector in its realization", r.Int("to"))
			}
			source = infector.group
			daily[fmt.Sprint(c, r.Int("day"))]++
			routes[source+">"+c.group] += 1.0 / runs
			if source != c.group {
				imported[c.group] += 1.0 / runs
			}
		}
		if !reached[c] {
			reached[c] = true
			firsts[source+">"+c.group] += 1.0 / runs
		}
	})
	if int64(len(byID)) != summary.Trees.Infections || len(imported) < 2 {
		t.Fatalf("%d different cases of %d, with the imports %v", len(byID), summary.Trees.Infections, imported)
	}
	visitRows(t, dir, "trajectories", func(r *results.Reader) {
		key := fmt.Sprint(infection{r.Text("run"), r.Text("place")}, r.Int("day"))
		if r.Text("level") != text.Total && daily[key] != r.Int("new_E") {
			t.Errorf("%s: %d in the tree, and %d in the daily counts", key, daily[key], r.Int("new_E"))
		}
	})
	column := func(table, name string) map[string]float64 {
		got := map[string]float64{}
		visitRows(t, dir, table, func(r *results.Reader) {
			if r.Text("level") != NodeLevel {
				got[r.Text("source")+">"+r.Text("place")] = r.Float(name)
			}
		})
		return got
	}
	same := func(a, b float64) bool { return testenv.Within(a, b, 1e-5) }
	if got := column("sources", "infections"); !maps.EqualFunc(got, routes, same) {
		t.Errorf("the sources are %v, want %v", got, routes)
	}
	if got := column("seeding", "probability"); !maps.EqualFunc(got, firsts, same) {
		t.Errorf("the first cases came by %v, want %v", got, firsts)
	}
	visitRows(t, dir, "imports", func(r *results.Reader) {
		testenv.Near(t, "the imported infections", r.Float("imported_share")*r.Float("infections"), imported[r.Text("place")], 0.01)
	})
	for _, size := range job.Sizes(results.CSV, results.Shard{}) {
		if size.Name == "trees.csv" {
			written := float64(testenv.Must(os.Stat(filepath.Join(dir, size.Name))).Size())
			testenv.Near(t, "the size stated", float64(size.Bytes), written, 0.5*written)
		}
	}
}

// In steps of dt, a case of seir is infectious for a geometric number of steps with the chance p = gamma dt, and infects
// Poisson(beta dt) in each. So its offspring have the mean beta / gamma and the dispersion 1 / (1 - p), and the
// generation time has the mean 1 / sigma + 1 / gamma. The epidemic grows, so the last day cuts off most cases.
func TestGenerationTimeAndOffspringAreThoseOfTheModel(t *testing.T) {
	const file = "model: seir\npopulation: 100000000\nparameters: {beta: 0.6, sigma: 0.5, gamma: 0.5}\nintroduce: {compartment: I, count: 600}\ntrees: true\n"
	dir, summary := run(t, testenv.Must(prepareText(t, file+"days: 24\nruns: 25")), results.CSV)
	course := summary.Trees.Course
	testenv.Near(t, "the mean offspring", course.Offspring, 1.2, 0.015*1.2)
	testenv.Near(t, "their dispersion", *course.Dispersion, 1/(1-0.25), 0.08)
	testenv.Near(t, "the generation time", *course.GenerationTime, 4, 0.01*4)
	visitRows(t, dir, "offspring", func(r *results.Reader) {
		if spared := math.Exp(-0.3); r.Int("offspring") == 0 {
			testenv.Near(t, "the share who infect nobody", r.Float("share"), 0.25*spared/(1-0.75*spared), 0.007)
		}
	})
	if _, short := run(t, testenv.Must(prepareText(t, file+"days: 6\nruns: 2")), results.CSV); short.Trees.Course != nil {
		t.Errorf("six days give %+v", short.Trees.Course)
	}
}

func TestTreesPastTheLimitAreRefusedBeforehand(t *testing.T) {
	_, err := prepareText(t, "model: sir\npopulation: 100000000\nintroduce: {compartment: I, count: 100}\ntrees: true\n")
	if err == nil || !strings.Contains(err.Error(), "s.yaml:4: a transmission tree would hold about") {
		t.Errorf("got %v", err)
	}
}
