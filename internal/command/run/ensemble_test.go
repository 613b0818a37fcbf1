package run

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/stochastic"
)

// prepare returns the job of the test scenario, with some keys replaced as in "runs=10 by=node".
func prepare(t *testing.T, changes string) *Job {
	tree, err := yamlfile.Read("testdata/scenario.yaml")
	testenv.NoError(t, err)
	for change := range strings.FieldsSeq(changes) {
		key, value, _ := strings.Cut(change, "=")
		tree = tree.With(key, yamlfile.Scalar(value))
	}
	s, err := scenario.Load(tree, scenario.Options{})
	testenv.NoError(t, err)
	job, err := Prepare(s)
	testenv.NoError(t, err)
	return job
}

func run(t *testing.T, job *Job, format results.Format) (string, *Summary) {
	batch := command.Batch{Dir: t.TempDir(), Format: format}
	result, err := job.Task(batch).Run(t.Context(), command.Silent{}, batch)
	testenv.NoError(t, err)
	return result.Dir, result.Summary.(*Summary)
}

// direct is a realization as the engine gives it, with no checkpoint between.
type direct struct {
	extinct        bool
	groups, places []stochastic.Outcome
	rows           [][]int64
}

func simulate(t *testing.T, job *Job) []direct {
	s := job.scenario
	runner := job.engine.NewRunner()
	all := make([]direct, s.Runs)
	for run := range all {
		r, err := runner.Run(t.Context(), s.Vary(run), s.Seed, run)
		testenv.NoError(t, err)
		all[run] = direct{extinct: r.Extinct, groups: slices.Clone(r.Groups), places: slices.Clone(r.Places)}
		for row := range job.plan.dailyRows() {
			all[run].rows = append(all[run].rows, slices.Clone(r.Row(row/(s.Days+1), row%(s.Days+1))))
		}
	}
	return all
}

// collect returns a number of each realization, leaving out NaN.
func collect(all []direct, value func(direct) float64) (values []float64) {
	for _, r := range all {
		if x := value(r); !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	slices.Sort(values)
	return values
}

// quantile is R's type 7.
func quantile(sorted []float64, level float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	h := float64(len(sorted)-1) * level
	return sorted[int(math.Floor(h))] + (h-math.Floor(h))*(sorted[int(math.Ceil(h))]-sorted[int(math.Floor(h))])
}

// eachRow demands a table of so many rows.
func eachRow(t *testing.T, dir, table string, rows int, check func(i int, r *results.Reader)) {
	t.Helper()
	i := 0
	testenv.NoError(t, results.ReadTable(dir, table, func(r *results.Reader) bool {
		check(i, r)
		i++
		return !t.Failed()
	}))
	if i != rows {
		t.Fatalf("%s: read %d rows of %d", table, i, rows)
	}
}

// near checks a cell. NaN asks for an empty one.
func near(t *testing.T, r *results.Reader, column string, want, tolerance float64) {
	t.Helper()
	got := r.Float(column)
	if !math.IsNaN(got) || !math.IsNaN(want) {
		testenv.Near(t, column, got, want, tolerance)
	}
}

func checkBand(t *testing.T, r *results.Reader, values []float64) {
	t.Helper()
	near(t, r, "mean", stat.Mean(values, nil), 1e-8)
	near(t, r, "sd", stat.StdDev(values, nil), 1e-4)
	for column, level := range map[string]float64{"q025": 0.025, "q250": 0.25, "q500": 0.5, "q750": 0.75, "q975": 0.975} {
		near(t, r, column, quantile(values, level), 1e-9)
	}
}

func checkOutcome(t *testing.T, r *results.Reader, all []direct, of func(direct) stochastic.Outcome) {
	t.Helper()
	ifReached := func(day func(stochastic.Outcome) int) []float64 {
		return collect(all, func(d direct) float64 {
			if of(d).Arrival < 0 {
				return math.NaN()
			}
			return float64(day(of(d)))
		})
	}
	arrivals := ifReached(func(o stochastic.Outcome) int { return o.Arrival })
	rates := collect(all, func(d direct) float64 { return float64(of(d).FinalSize) / max(r.Float("population"), 1) })
	near(t, r, "reached", float64(len(arrivals))/float64(len(all)), 1e-9)
	near(t, r, "attack_rate", stat.Mean(rates, nil), 1e-9)
	near(t, r, "attack_rate_low", quantile(rates, 0.025), 1e-9)
	near(t, r, "attack_rate_high", quantile(rates, 0.975), 1e-9)
	for column, values := range map[string][]float64{
		"arrival_day": arrivals,
		"peak_day":    ifReached(func(o stochastic.Outcome) int { return o.PeakDay }),
		"peak":        collect(all, func(d direct) float64 { return float64(of(d).Peak) }),
	} {
		near(t, r, column, quantile(values, 0.5), 1e-9)
		near(t, r, column+"_low", quantile(values, 0.025), 1e-9)
		near(t, r, column+"_high", quantile(values, 0.975), 1e-9)
	}
}

// The ensemble is large enough to be read in several blocks, and written in several batches.
func TestEveryTableAgreesWithTheEngineItself(t *testing.T) {
	const runs, days = 130, 151
	job := prepare(t, "runs=130 days=150 by=node workers=1 trajectories=true")
	dir, summary := run(t, job, results.CSV)
	all := simulate(t, job)
	measures := job.plan.measures()
	names := []string{"total", "01", "02", "03", "04", "05"}
	checkKey := func(r *results.Reader, row int) {
		if r.Text("place") != names[row/days] || r.Int("day") != row%days || row%days == 10 && r.Text("date") != "2020-03-01" {
			t.Errorf("row %d is of %s, day %d, %s", row, r.Text("place"), r.Int("day"), r.Text("date"))
		}
	}
	prevalence := func(row []int64) float64 { return float64(row[1] + row[2] + row[3]) }
	eachRow(t, dir, "summary", len(names)*days*len(measures), func(i int, r *results.Reader) {
		checkKey(r, i/len(measures))
		measure := slices.Index(measures, r.Text("measure"))
		checkBand(t, r, collect(all, func(d direct) float64 { return float64(d.rows[i/len(measures)][measure]) }))
	})
	eachRow(t, dir, "curves", 2*days, func(i int, r *results.Reader) {
		checkKey(r, i/2)
		checkBand(t, r, collect(all, func(d direct) float64 {
			if r.Text("measure") == "prevalence" {
				return prevalence(d.rows[i/2])
			}
			return float64(d.rows[i/2][slices.Index(measures, "new_E")])
		}))
	})
	eachRow(t, dir, "trajectories", runs*len(names)*days, func(i int, r *results.Reader) {
		row := i % (len(names) * days)
		checkKey(r, row)
		if want := all[r.Int("run")-1].rows[row]; !slices.EqualFunc(r.Floats(5), want, func(x float64, n int64) bool { return x == float64(n) }) {
			t.Errorf("row %d is %v, want %v", i, r.Floats(5), want)
		}
	})
	eachRow(t, dir, "places", 5, func(i int, r *results.Reader) {
		checkOutcome(t, r, all, func(d direct) stochastic.Outcome { return d.places[i] })
		near(t, r, "effective_distance", []float64{0, 1 - math.Log(40.0/43), 1 - math.Log(3.0/43), math.NaN(), math.NaN()}[i], 1e-4)
	})
	eachRow(t, dir, "map", 5, func(i int, r *results.Reader) {
		for _, column := range r.Header[1:] {
			day, _ := strconv.Atoi(strings.TrimPrefix(column, "day_"))
			near(t, r, column, stat.Mean(collect(all[:mapRuns], func(d direct) float64 { return prevalence(d.rows[(1+i)*days+day]) }), nil), 1e-9)
		}
	})
	eachRow(t, dir, "runs", runs, func(i int, r *results.Reader) {
		o := all[i].groups[0]
		for column, want := range map[string]float64{
			"run": float64(i + 1), "peak_day": float64(o.PeakDay), "peak": float64(o.Peak), "final_size": float64(o.FinalSize), "r0": job.scenario.Draws(i)[0],
		} {
			near(t, r, column, want, 0)
		}
		if r.Text("extinct") != strconv.FormatBool(all[i].extinct) {
			t.Errorf("run %d: extinct is %s", i, r.Text("extinct"))
		}
	})
	outbreaks := slices.DeleteFunc(slices.Clone(all), func(d direct) bool { return d.extinct })
	sizes := collect(outbreaks, func(d direct) float64 { return float64(d.groups[0].FinalSize) / 6700 })
	if len(sizes) == runs || summary.Outbreaks != len(sizes) || !testenv.Within(summary.AttackRate.Low, quantile(sizes, 0.025), 1e-9) ||
		len(summary.Arrivals) != 3 || summary.Arrivals[0].Place != "Alba" || summary.Arrivals[1].Place != "=1+1" {
		t.Errorf("%d outbreaks are summed up as %+v", len(sizes), summary)
	}
}

func TestGroupsAndStoredRealizationsAgreeWithTheEngineItself(t *testing.T) {
	job := prepare(t, "runs=30 days=40")
	dir, _ := run(t, job, results.CSV)
	all := simulate(t, job)
	seen := 0
	eachRow(t, dir, "groups", 3, func(i int, r *results.Reader) {
		near(t, r, "population", []float64{6700, 4200, 2500}[i], 0)
		checkOutcome(t, r, all, func(d direct) stochastic.Outcome { return d.groups[i] })
	})
	same := func(a, b stochastic.Outcome) bool { b.Prevalence = 0; return a == b }
	testenv.NoError(t, Each(dir, true, func(r *Realization) error {
		want := all[seen]
		if r.Run != seen || r.Extinct != want.extinct || !slices.EqualFunc(r.Groups, want.groups, same) || !slices.EqualFunc(r.Places, want.places, same) ||
			!slices.Equal(r.Row(2, 33), want.rows[2*41+33]) || !slices.Equal(r.Drawn, job.scenario.Draws(seen)) {
			t.Errorf("realization %d is %+v", seen, r)
		}
		seen++
		return nil
	}))
	if seen != len(all) {
		t.Errorf("visited %d realizations of %d", seen, len(all))
	}
}

func sameFiles(t *testing.T, got, want, pattern string) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(want, pattern))
	if len(paths) == 0 {
		t.Fatalf("%s has no %s", want, pattern)
	}
	for _, path := range paths {
		a, _ := os.ReadFile(filepath.Join(got, filepath.Base(path)))
		if b, err := os.ReadFile(path); err != nil || !bytes.Equal(a, b) {
			t.Errorf("%s differs", filepath.Base(path))
		}
	}
}

func TestNoTableDependsOnTheWorkers(t *testing.T) {
	for _, format := range []results.Format{results.CSV, results.Gzip, results.Parquet} {
		one, _ := run(t, prepare(t, "runs=20 days=250 by=node trajectories=true workers=1"), format)
		three, _ := run(t, prepare(t, "runs=20 days=250 by=node trajectories=true workers=3"), format)
		sameFiles(t, three, one, "*.csv")
		sameFiles(t, three, one, format.File("*"))
	}
}

// Never make this fixture again: later releases must read what the first one wrote.
func TestACheckpointOfFormat1GivesItsTablesAgain(t *testing.T) {
	const fixture = "testdata/format1"
	dir := t.TempDir()
	testenv.NoError(t, os.CopyFS(dir, os.DirFS(fixture)))
	tables, _ := filepath.Glob(filepath.Join(dir, "*.csv"))
	for _, table := range tables {
		testenv.NoError(t, os.Remove(table))
	}
	folder, err := results.Open(dir)
	testenv.NoError(t, err)
	defer folder.Close()
	_, err = Tabulator(1)(t.Context(), command.Silent{}, folder)
	testenv.NoError(t, err)
	sameFiles(t, dir, fixture, "*.csv")
}
