package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

var start = time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)

// towns is a scenario on three provinces.
const towns = `model: sir
nodes: nodes.csv
flows: flows.csv
start: 2020-01-01
introduce: [{place: a, compartment: I, count: 10}]
`

var provinces = []string{"East", "North", "West"}

// load reads a fit file, for ABC unless it names a method, beside the tables of the towns and some cases.
func load(t *testing.T, file, counts string) (*fitspec.Fit, error) {
	t.Helper()
	if !strings.Contains(file, "method:") {
		file += "\nmethod: abc"
	}
	folder := t.TempDir()
	for name, content := range map[string]string{
		"nodes.csv": "id,province,population\na,East,6000\nb,North,4000\nc,West,3000\n",
		"flows.csv": "origin,destination,count\na,b,600\nb,a,900\nc,b,500\n",
		"cases.csv": counts,
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	tree, err := yamlfile.Parse(filepath.Join(folder, "fit.yaml"), []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return fitspec.Load(tree)
}

func mustLoad(t *testing.T, file, counts string) *fitspec.Fit {
	t.Helper()
	f, err := load(t, file, counts)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func mustRun(t *testing.T, file, counts string) *posterior {
	t.Helper()
	r, err := sampleByABC(t.Context(), mustLoad(t, file, counts), nil, func() {})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// byProvince writes a column of counts for some days.
func byProvince(column string, first, last int, count func(province, day int) float64) string {
	table := "date,place," + column + "\n"
	for day := first; day <= last; day++ {
		for i, province := range provinces {
			table += fmt.Sprintf("%s,%s,%g\n", text.ISODate(start.AddDate(0, 0, day)), province, count(i, day))
		}
	}
	return table
}

// In certain, the 40 people who are introduced on a day all enter R on the next.
const certain = `model: {compartments: [S, I, R], infected: [I], transitions: [{from: S, to: I, rate: 0 * I}, {from: I, to: R, rate: 2}]}
population: 100
start: 2020-01-01
introduce: [{compartment: I, count: 40}]
data: cases.csv
observe: {new_R: cases}
window: 1
`

// Particles in the tails are few and heavy, so the tails' probabilities are averaged over several fits.
func TestTheReportingShareHasItsExactPosterior(t *testing.T) {
	const fits = 12
	exact := distuv.Beta{Alpha: 31, Beta: 11}
	var mean, outside float64
	for seed := range fits {
		file := fmt.Sprint(certain, "estimate: {reporting: [0, 1]}\nparticles: 300\nacceptance: 0.001\nworkers: 1\nseed: ", seed)
		for _, p := range mustRun(t, file, "date,cases\n2020-01-02,30\n").sample.Particles {
			mean += p.Weight * p.Values[0] / fits
			if math.Abs(exact.CDF(p.Values[0])-0.5) > 0.475 {
				outside += p.Weight / fits
			}
		}
	}
	testenv.Near(t, "the mean", mean, exact.Mean(), 0.005)
	testenv.Near(t, "the share outside the exact 95% interval", outside, 0.05, 0.02)
}

func TestWarningsNameWhatTheDataLeaveOpenAndWhatThePriorCutsOff(t *testing.T) {
	file := strings.Replace(certain, "infected: [I],", "infected: [I], parameters: {idle: 1},", 1) + "particles: 200\nestimate: {idle: [0, 1], reporting: [0, 0.3]}"
	got := strings.Join(mustRun(t, file, "date,cases\n2020-01-02,35\n").summarizeABC().Warnings, "\n")
	for _, want := range []string{"hardly narrow the prior of idle,", "edge of the prior of reporting;", "accepted simulations in: total;"} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDaysAndDelaysLineUpWithTheDates(t *testing.T) {
	const counts = "date,cases\n2020-01-10,0\n2020-01-11,40\n2020-01-12,0\n"
	got := mustRun(t, certain+"delay: 3\nestimate: {introduction: [0, 9]}\nparticles: 20", counts).summarizeABC()
	if want := slices.Repeat([]string{"2020-01-07"}, 3); !slices.Equal(got.Parameters[0].Dates, want) || !slices.Equal(got.Arrival.Dates, want) {
		t.Errorf("introduced on %v, arrived on %v, want %v", got.Parameters[0].Range, got.Arrival, want)
	}
	got = mustRun(t, certain+"estimate: {delay: [0, 10]}\nparticles: 20", counts).summarizeABC()
	if delay := got.Parameters[0]; delay.Low != 9 || delay.High != 9 || got.Infections.Estimate != 40 || got.Fitted.Estimate != 40 {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyTheFirstCountOfACumulativeFileTakesInEarlierCases(t *testing.T) {
	file := certain + "estimate: {introduction: [0, 9]}\nparticles: 100\n"
	for _, c := range []struct {
		data, counts string
		low, high    float64
	}{
		{"{file: cases.csv, counts: cumulative}", "2020-01-05,40\n2020-01-11,40\n", 0, 3},
		{"{file: cases.csv, counts: cumulative, from: 2020-01-05}", "2020-01-04,7\n2020-01-05,47\n2020-01-11,47\n", 3, 3},
		{"{file: cases.csv}", "2020-01-05,40\n2020-01-11,0\n", 3, 3},
	} {
		data := "data: " + strings.Replace(c.data, "}", ", fill_missing: true}", 1)
		got := mustRun(t, strings.Replace(file, "data: cases.csv", data, 1), "date,cases\n"+c.counts).sample.Marginal(0)
		if got.Low != c.low || got.High != c.high {
			t.Errorf("%s: got %v, want %v to %v", c.data, got, c.low, c.high)
		}
	}
}

// The 40 cases of 2 January are reported from 7 to 13 days later, and so within the week that ends on 15 January.
func TestWeeklyReportsOfSeveralSeriesWithAGapAndADelayDistribution(t *testing.T) {
	file := strings.Replace(certain, "{new_R: cases}", "{new_R: {column: cases, delay: [7, 13], reporting: share}, R: {column: ever, reporting: 1}}", 1)
	const counts = "date,cases,ever\n2020-01-08,0,40\n2020-01-15,20,\n2020-01-22,,40\n2020-01-29,0,40\n"
	p := mustRun(t, file+"estimate: {share: [0, 1]}\nparticles: 200", counts)
	testenv.Near(t, "the share", p.sample.Marginal(0).Estimate, 0.52, 0.04)
	if len(p.Windows) != 6 || p.sum(p.curveOf(0), 0, 2, 3).High != 0 {
		t.Errorf("matched %+v, and the other weeks have %v cases", p.Windows, p.sum(p.curveOf(0), 0, 2, 3))
	}
}

const townsFit = towns + `data: cases.csv
observe: {new_I: cases}
estimate: {beta: [0.1, 0.9], reporting: [0, 1], introduction: [0, 15], delay: [0, 14]}
`

func rising(province, day int) float64 { return float64(day * day / (20 + 30*province)) }

// The whole distance is worked out here from the replayed reports, so this checks the replay too.
func TestStoppingEarlyChangesNoVerdict(t *testing.T) {
	stopped := 0
	for window, settings := range map[int]string{1: "", 4: "scale: log", 5: "weekdays: [2, 1, 1, 1, 1, 1, 0]", 30: ""} {
		settings += fmt.Sprint("\nwindow: ", window)
		f := mustLoad(t, townsFit+settings, byProvince("cases", 10, 27, rising))
		s := newSimulator(f, nil)
		rapid.Check(t, func(r *rapid.T) {
			trial := calibrate.ABCTrial{Seed: rapid.Uint64().Draw(r, "seed"), Tolerance: rapid.Float64Range(0, 8).Draw(r, "tolerance")}
			for _, part := range f.Parts {
				trial.Values = append(trial.Values, part.Prior.Quantile(float64(rapid.IntRange(1, 99).Draw(r, "percentile"))/100))
			}
			got, err := s.distance(t.Context(), trial)
			h, _, replayErr := s.replay(t.Context(), calibrate.Particle{Values: trial.Values, Seed: trial.Seed})
			var squares []float64
			for i, o := range f.Observed {
				daily := o.Values[f.First:]
				for end := len(daily); end > 0; end -= window {
					from := max(0, end-window)
					scale := func(count float64) float64 { return scaled(f, count) }
					squares = append(squares, square(scale(floats.Sum(h.reported[i][from:end]))-scale(floats.Sum(daily[from:end]))))
				}
			}
			whole := math.Sqrt(floats.Sum(squares) / float64(len(squares)))
			early := got < whole-1e-9
			if err != nil || replayErr != nil || !(got <= whole+1e-9) || early && got <= trial.Tolerance {
				r.Fatalf("got %v, and the whole distance is %v: %v, %v", got, whole, err, replayErr)
			}
			if early {
				stopped++
			}
		})
	}
	if stopped == 0 {
		t.Error("no trial stopped early")
	}
}

func TestAForecastAndTheWorkersLeaveThePosteriorAsItIs(t *testing.T) {
	file := strings.Replace(townsFit, "cases.csv", "{file: cases.csv, to: 2020-01-25}", 1) + "particles: 30\nsimulations: 400\n"
	counts := byProvince("cases", 10, 27, rising)
	plain := mustRun(t, file+"workers: 1", counts)
	ahead := mustRun(t, file+"workers: 3\nforecast: 3", counts)
	a := plain.summarizeABC()
	b := ahead.summarizeABC()
	if fmt.Sprint(plain.sample) != fmt.Sprint(ahead.sample) || a.Fitted.String() != b.Fitted.String() || a.Infections.String() != b.Infections.String() {
		t.Errorf("got %+v and %+v", a, b)
	}
	want := 0.0
	for i := range 9 {
		want += rising(i%3, 25+i/3)
	}
	if b.Forecast.Days != 3 || *b.Forecast.Observed != want {
		t.Errorf("the forecast is compared with %v cases in %d days, want %v in 3", *b.Forecast.Observed, b.Forecast.Days, want)
	}
}

func TestAForecastsWeeksAreTheSumsOfTheSevenDaysUpToTheirEnds(t *testing.T) {
	file := strings.Replace(townsFit, "cases.csv", "{file: cases.csv, to: 2020-01-20}", 1) + "particles: 20\nsimulations: 200\nforecast: 8"
	p := mustRun(t, file, byProvince("cases", 10, 27, func(_, day int) float64 { return float64(day) }))
	east := p.curveOf(0)
	// The data end on day 19, so the weeks are days 6 to 12, 13 to 19 and 20 to 26.
	if got := fmt.Sprint(byWeek(p.Fit, east.source, east.observed, -1, 1)); got != "[NaN 112 161]" {
		t.Errorf("got %s", got)
	}
}

func TestAnInterruptionIsNoFaultOfTheFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := sampleByABC(ctx, mustLoad(t, townsFit, byProvince("cases", 10, 27, rising)), nil, cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBadFilesAreRefusedWithLineAndCause(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"start: 2020-01-01", "", `the key "start" is missing`},
		{"2020-01-01", "2020-01-11", "fit.yaml:4: the scenario must start shortly before the data"},
		{"estimate", "estimat", `did you mean "estimate"`},
		{"model: sir", "model: sir\ndays: 9", "fit.yaml:2: a fit lasts as long as its data"},
		{"model: sir", "model: sir\nreporting: 0.5", "reporting is both fixed and estimated"},
		{"model: sir", "model: sir\nparticles: 3", "fit.yaml:2: particles cannot be 3"},
		{"model: sir", "model: sir\nscale: cube", "give sqrt or log"},
		{"model: sir", "model: sir\nby: node", `the file has no counts for the node "a"`},
		{"introduce: [{place: a, compartment: I, count: 10}]", "", "has no cases to move"},
		{"data: cases.csv", "data: {file: cases.csv, places: [East, east]}", "counted twice"},
		{"new_I:", "beta * new_I:", "fit.yaml:7: only least squares can observe the parameter or variable beta"},
		{"new_I: cases", "new_I: 0 * cases", "there are no cases"},
		{"model: sir", "model: sir\nstarts: 3", `fit.yaml:2: method: abc cannot use the key "starts"; remove it, or fit by least squares`},
		{"model: sir", "model: sir\nmethod: ensemble\nparticles: 30", `method: ensemble cannot use the key "particles"; remove it, or fit by method: abc`},
		{"model: sir", "model: sir\nlikelihood: normal", "cannot use the normal likelihood"},
		{"model: sir", "model: sir\nlikelihood: negative-binomial", "cannot estimate the dispersion"},
		{"model: sir", "model: sir\nweekdays: [1, 2]", "seven factors"},
		{"new_I: cases", "new_I: {column: cases, weight: 2}", `cannot use the key "weight"`},
		{"[0.1, 0.9]", "{bounds: [0.1, 0.9]}", `cannot use the key "bounds"`},
		{"[0.1, 0.9]", "{low: 0.1, high: 0.9, walk: {sd: 0.1}}", `cannot use the key "walk"`},
		{"beta:", "betta:", `fit.yaml:8: the model sir has no parameter "betta"; did you mean "beta"`},
		{"reporting: [0, 1]", "reporting: [0, 2]", "2 is out of range"},
		{"[0, 15]", "[2019-12-01, 15]", "2019-12-01 comes before day 0"},
		{"[0, 15]", "[0, 99]", "day 99 is out of range"},
		{"beta: [0.1, 0.9]", "gamma: [0.1, 9]", "fit.yaml:8: the priors allow gamma 4.55"},
		{"beta: [0.1, 0.9]", "gamma: {distribution: normal, mean: 0.2, sd: 0.2}", "the priors allow gamma -"},
	} {
		_, err := load(t, strings.Replace(townsFit, c.old, c.new, 1), byProvince("cases", 10, 27, rising))
		if !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
