package topologies

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/stochastic"
)

// The towns of testdata have ten links. The epidemic starts in A, whose links to C and D are small.
const (
	onTowns   = "model: sir\nnodes: nodes.csv\nflows: flows.csv\ndays: 30\nparameters: {beta: 0.5, gamma: 0.2}\nintroduce: {place: A, compartment: I, count: 20}\nstepper: fast\n"
	migrating = onTowns + "migration: 1\n"
)

func parse(t *testing.T, text string) *yamlfile.Node {
	t.Helper()
	tree, err := yamlfile.Parse(filepath.Join("testdata", "s.yaml"), []byte(text))
	testenv.NoError(t, err)
	return tree
}

// interrupter is a console that cancels the work once it has counted so many topologies.
type interrupter struct {
	command.Silent
	left   atomic.Int64
	cancel context.CancelFunc
}

func (c *interrupter) Progress(string, int) command.Bar { return c }
func (c *interrupter) Close()                           {}

func (c *interrupter) Add(n int) {
	if c.left.Add(-int64(n)) <= 0 {
		c.cancel()
	}
}

// runInto works on a study in a folder until it has scored so many topologies, and returns nil if that stops it.
func runInto(t *testing.T, text, dir string, limit int64) *Summary {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	console := &interrupter{cancel: cancel}
	console.left.Store(limit)
	batch := command.Batch{Dir: dir, Resume: true}
	task, err := NewTask(console, parse(t, text), batch)
	testenv.NoError(t, err)
	result, err := task.Run(ctx, console, batch)
	if errors.Is(err, context.Canceled) {
		return nil
	}
	testenv.NoError(t, err)
	return result.Summary.(*Summary)
}

func run(t *testing.T, text string) (*Summary, string) {
	t.Helper()
	dir := t.TempDir()
	return runInto(t, text, dir, math.MaxInt64), dir
}

func eachRow(t *testing.T, dir, table string, visit func(*results.Reader)) {
	t.Helper()
	if err := results.ReadTable(dir, table, func(r *results.Reader) bool { visit(r); return true }); err != nil {
		t.Fatal(err)
	}
}

// writtenOut loads the scenario in which interventions close the candidates with the given names.
func writtenOut(t *testing.T, base, keys string, closed []string) *scenario.Scenario {
	t.Helper()
	text := base + "interventions:\n"
	for _, name := range closed {
		from, to, _ := strings.Cut(name, " > ")
		text += fmt.Sprintf("- {links: {from: %s, to: %s}, %s}\n", from, to, keys)
	}
	s, err := scenario.Load(parse(t, text), scenario.Options{})
	testenv.NoError(t, err)
	return s
}

func near(a, b float64) bool { return testenv.Within(a, b, 1e-7*max(1, math.Abs(b))) }

func TestEachOutcomeIsThatOfTheScenarioWrittenOut(t *testing.T) {
	const closure = "from: 3, until: 20, commuting: 0.1"
	for outcome, want := range map[string]func(r *deterministic.Solution) float64{
		"infections":                    func(r *deterministic.Solution) float64 { return r.Groups[0].FinalSize },
		"{measure: peak, place: C}":     func(r *deterministic.Solution) float64 { return r.Places[2].Peak },
		"{measure: arrival, place: E}":  func(r *deterministic.Solution) float64 { return float64(r.Places[4].Arrival) },
		"I":                             func(r *deterministic.Solution) float64 { return r.Row(0, 30)[1] },
		"new_R":                         func(r *deterministic.Solution) float64 { return r.Row(0, 30)[2] },
		"{measure: reached, except: A}": func(*deterministic.Solution) float64 { return 4 },
	} {
		s, _ := run(t, onTowns+"migration: 2\ntopologies: {engine: deterministic, links: {from: A}, strengths: 0.25, top: 8, "+closure+", outcome: "+outcome+"}")
		best := s.Results[0].Best
		for _, e := range best {
			sc := writtenOut(t, onTowns+"migration: 0.5\n", closure, e.Closed)
			solver, _ := deterministic.NewSolver(sc.Network, deterministic.Options{})
			solution, err := solver.Solve(t.Context(), sc.Scenario)
			if err != nil || !near(e.Outcome, want(solution)) {
				t.Errorf("%s: %+v, want %g (%v)", outcome, e, want(solution), err)
			}
		}
		if first, last := best[0].Outcome, best[7].Outcome; (first > last) != strings.Contains(outcome, "arrival") {
			t.Errorf("%s is ranked from %g to %g", outcome, first, last)
		}
	}
}

func TestTheFrontAndTheMarginalEffectsFollowFromTheRanking(t *testing.T) {
	s, dir := run(t, migrating+"topologies: {engine: deterministic, links: {to: [C, D]}}")
	outcomes := map[string]float64{}
	costs := map[string]float64{}
	eachRow(t, dir, "ranking", func(r *results.Reader) {
		outcomes[r.Text("topology")] = r.Float("outcome")
		costs[r.Text("topology")] = r.Float("lost_trips")
	})
	if len(outcomes) != 32 || costs["xxxxx"] != 30+10+900+700+400 {
		t.Fatalf("%d topologies, and closing all loses %g trips", len(outcomes), costs["xxxxx"])
	}
	var front []string
	eachRow(t, dir, "pareto", func(r *results.Reader) { front = append(front, r.Text("topology")) })
	for a := range outcomes {
		beaten := false
		for b := range outcomes {
			beaten = beaten || a != b && outcomes[b] <= outcomes[a] && costs[b] <= costs[a]
		}
		if beaten == slices.Contains(front, a) {
			t.Errorf("%s: beaten is %t, and the front is %v", a, beaten, front)
		}
	}
	eachRow(t, dir, "marginal", func(r *results.Reader) {
		i := r.Int("position") - 1
		best := s.Results[0].Best[0].Topology
		benefit := func(of string) float64 { return outcomes[of[:i]+"o"+of[i+1:]] - outcomes[of[:i]+"x"+of[i+1:]] }
		mean := 0.0
		for topology := range outcomes {
			mean += benefit(topology) / 32
		}
		if !near(r.Float("alone"), benefit("ooooo")) || !near(r.Float("mean"), mean) || near(r.Float("in_best"), benefit(best)) != (best[i] == 'x') {
			t.Errorf("%s: %g, %g and %g", r.Text("candidate"), r.Float("alone"), r.Float("mean"), r.Float("in_best"))
		}
	})
}

func TestTheSearchFindsTheEnumeratedOptimum(t *testing.T) {
	const study = migrating + "solver: {rtol: 1e-7}\ntopologies: {engine: deterministic, "
	_, all := run(t, study+"}")
	for _, budget := range []float64{50, 700, 1500, 2500} {
		optimum := math.Inf(1)
		eachRow(t, all, "ranking", func(r *results.Reader) {
			if r.Float("lost_trips") <= budget {
				optimum = min(optimum, r.Float("outcome"))
			}
		})
		s, _ := run(t, study+fmt.Sprintf("budget: %g, evaluations: 120}", budget))
		if r := s.Results[0]; s.Strategy != strategySearch || r.Best[0].Outcome != optimum || r.Best[0].LostTrips > budget || !(r.BiggestFirst.Outcome >= optimum) {
			t.Errorf("budget %g: found %+v, and the optimum is %g", budget, r.Best[0], optimum)
		}
	}
}

func TestStochasticWinnersAreScoredAgainOnTheNextSeed(t *testing.T) {
	s, dir := run(t, onTowns+"runs: 6\nseed: 7\ntopologies: {links: {from: [A, C]}, budget: 1000, top: 2, fresh_runs: 30}")
	mean := func(closed []string, seed uint64, runs int) (total float64) {
		sc := writtenOut(t, onTowns, "commuting: 0", closed)
		engine, _ := stochastic.NewEngine(sc.Network, stochastic.Options{})
		for k := range runs {
			r, err := engine.NewRunner().Run(t.Context(), sc.Scenario, seed, k)
			testenv.NoError(t, err)
			total += float64(r.FinalSize)
		}
		return total / float64(runs)
	}
	r := s.Results[0]
	for _, e := range append(r.Best, r.Open, *r.BiggestFirst) {
		if want := mean(e.Closed, 8, 30); !near(e.Outcome, want) || !near(e.Benefit.Estimate, r.Open.Outcome-want) {
			t.Errorf("got %+v, want %g", e, want)
		}
	}
	if !r.Advantage.ExcludesZero() || !near(r.Advantage.Estimate, r.BiggestFirst.Outcome-r.Best[0].Outcome) || !slices.Contains(r.Best[0].Closed, "A > C") {
		t.Errorf("%+v has an advantage of %+v", r.Best[0], r.Advantage)
	}
	eachRow(t, dir, "ranking", func(row *results.Reader) {
		if want := mean(s.names(parseTopology(row.Text("topology"))), 7, 6); !near(row.Float("outcome"), want) {
			t.Errorf("%s is ranked by %g, want %g", row.Text("topology"), row.Float("outcome"), want)
		}
	})
}

func TestWinnersAreScoredAgainOnFreshDraws(t *testing.T) {
	const drawing = onTowns + "runs: 3\ndraw: {beta: [0.1, 0.9]}\n"
	s, _ := run(t, drawing+"topologies: {links: {from: A, to: C}, fresh_runs: 4}")
	sc := writtenOut(t, drawing, "", nil)
	engine, _ := stochastic.NewEngine(sc.Network, stochastic.Options{})
	want := 0.0
	for k := range 4 {
		r, err := engine.NewRunner().Run(t.Context(), sc.Vary(3+k), sc.Seed+1, k)
		testenv.NoError(t, err)
		want += float64(r.FinalSize) / 4
	}
	if got := s.Results[0].Open.Outcome; !near(got, want) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestTheVerdictNamesACheaperFinalistThatDoesAsWell(t *testing.T) {
	finalist := func(trips, benefit float64) Entry {
		return Entry{Closed: []string{"A > B"}, LostTrips: trips, Benefit: stats.AsMean{Interval: stats.Interval{Estimate: benefit, Low: benefit - 10, High: benefit + 10}}}
	}
	s := Summary{Results: []Result{{Best: []Entry{finalist(900, 100), finalist(800, 99), finalist(300, 95), finalist(100, 80)}}}}
	if got := s.Verdict()[1]; !strings.Contains(got, "Rank 3 loses only 300 trips") {
		t.Errorf("got %q", got)
	}
	s.Results[0].Best[0].Benefit.Interval = stats.Exact(100)
	if got := s.Verdict()[1]; strings.Contains(got, "Rank") {
		t.Errorf("got %q for exact scores", got)
	}
}

func TestASearchGivesTheEffectOfEachClosureInItsBestTopology(t *testing.T) {
	for seed := range 5 {
		_, dir := run(t, fmt.Sprint(onTowns, "runs: 2\nseed: ", seed, "\ntopologies: {budget: 60%, evaluations: 40, top: 1, fresh_runs: 2}"))
		best := ""
		eachRow(t, dir, "ranking", func(r *results.Reader) { best = cmp.Or(best, r.Text("topology")) })
		eachRow(t, dir, "marginal", func(r *results.Reader) {
			// Reopening one cannot gain, or that topology would have been the best.
			if closed := best[r.Int("position")-1] == 'x'; closed != (r.Float("in_best") >= 0) || math.IsNaN(r.Float("alone")) {
				t.Errorf("seed %d: %s has %g in %s", seed, r.Text("candidate"), r.Float("in_best"), best)
			}
		})
	}
}

func TestInterruptionsAndWorkersChangeNoTable(t *testing.T) {
	for name, study := range map[string]string{
		"enumeration": migrating + "topologies: {engine: deterministic, strengths: [0.5, 1], links: {above: 20}}\nsolver: {rtol: 1e-5}",
		"search":      onTowns + "runs: 2\ntopologies: {strengths: [0.5, 1], budget: 30%, evaluations: 60, fresh_runs: 4}",
		"screen":      young + "runs: 10\ntopologies: {strengths: [0.5, 1], at_most: 2, fresh_runs: 4, " + shielding + "}",
	} {
		t.Run(name, func(t *testing.T) {
			_, whole := run(t, "workers: 1\n"+study)
			pieces := t.TempDir()
			stops := 0
			for limit := int64(1); runInto(t, "workers: 3\n"+study, pieces, limit) == nil; limit = 3*limit + 2 {
				stops++
			}
			for _, file := range testenv.Must(results.ReadManifest(whole)).Files {
				if !slices.Contains(Files(results.CSV), file) {
					continue
				}
				a, errA := os.ReadFile(filepath.Join(whole, file))
				b, errB := os.ReadFile(filepath.Join(pieces, file))
				if !bytes.Equal(a, b) || stops < 3 || errA != nil || errB != nil {
					t.Errorf("%s differs after %d stops (%v, %v)", file, stops, errA, errB)
				}
			}
		})
	}
}

func TestCandidatesAreGroupsOfLinks(t *testing.T) {
	for keys, want := range map[string]string{
		"between: province":                                           "East > West 60; West > East 40",
		"between: province, directed: false":                          "East <> West 100",
		"min_trips: 800, commuting: 0.25":                             "A > B 750; B > A 600; C > D 675",
		"candidates: {small: {below: 50}, valley: {between: [D, E]}}": "small 40; valley 900",
	} {
		s, err := Load(parse(t, onTowns+"topologies: {"+keys+"}"))
		testenv.NoError(t, err)
		var got []string
		for _, c := range s.Candidates {
			got = append(got, fmt.Sprint(c.Name, " ", c.LostTrips))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s gives %q, want %s", keys, got, want)
		}
	}
}

func TestBadStudiesAreRefusedWithTheirLine(t *testing.T) {
	for keys, want := range map[string]string{
		"budgt: 5":         `did you mean "budget"`,
		"budget: 0.1":      "percent sign",
		"budget: lots":     "the budget cannot be",
		"strategy: search": "needs a budget",
		"at_most: 0":       "at_most cannot be 0",
		"at_most: 2, strategy: screen, engine: deterministic": "no single cases",
		"engine: ode":                            "no engine",
		"between: region":                        `no column "region"`,
		"min_trips: 5000":                        "no link is left",
		"links: ":                                "selects no links",
		"strengths: [0.5, 2]":                    "commuting can only be cut",
		"commuting: 1":                           "cannot keep a share of 1",
		"outcome: deaths":                        `no outcome "deaths"`,
		"outcome: arrival":                       "needs a destination",
		"top: 0":                                 "top cannot be 0",
		"candidates: {a: {from: A}, b: {to: B}}": "share links",
		"candidates: {a: {from: A, to: E}}":      "nobody commutes",
		"candidates: {a: {from: A}}, min_trips: 1":                                              "keep one",
		"budget: 50, evaluations: 1e6, strategy: search, strengths: {from: 0, to: 1, by: 0.01}": "past the limit",
	} {
		_, err := Load(parse(t, onTowns+"topologies: {"+keys+"}"))
		if !fault.Is(err) || !strings.Contains(err.Error(), "s.yaml:8: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", keys, err, want)
		}
	}
}

func TestAnArrivalThatNeverComesCountsAsTheDayAfterTheLast(t *testing.T) {
	const runs = 5
	const student = 2.776445105 // at 97.5%, with 4 degrees of freedom
	s, dir := run(t, onTowns+"runs: 5\ntopologies: {between: province, directed: false, fresh_runs: 8, outcome: {measure: arrival, place: C}}")
	r := s.Results[0]
	testenv.Near(t, "the arrival behind a closed border", r.Best[0].Outcome, 31, 0)
	testenv.Near(t, "its benefit", r.Best[0].Benefit.Estimate, 31-r.Open.Outcome, 1e-9)

	sc := writtenOut(t, onTowns, "", nil)
	runner := testenv.Must(stochastic.NewEngine(sc.Network, stochastic.Options{})).NewRunner()
	var arrivals []float64
	for k := range runs {
		arrivals = append(arrivals, float64(testenv.Must(runner.Run(t.Context(), sc.Scenario, sc.Seed, k)).Places[2].Arrival))
	}
	eachRow(t, dir, "marginal", func(row *results.Reader) {
		testenv.Near(t, "the margin", row.Float("alone_high")-row.Float("alone"), student*stat.StdDev(arrivals, nil)/math.Sqrt(runs), 1e-6)
	})
}

func TestABenefitThatIsOnlyADelayIsGivenInDays(t *testing.T) {
	const study = "topologies: {links: {from: A, to: [C, D]}, commuting: 0.1, fresh_runs: 40, outcome: {places: [C, D, E]}, engine: "
	const longer = "days: 250"
	for _, engine := range []string{engineDeterministic, engineStochastic} {
		early, dir := run(t, onTowns+"runs: 5\n"+study+engine+"}")
		best := early.Results[0].Best[0]
		if !strings.Contains(strings.Join(early.Caveats(), ""), "still growing on day 30") || !(best.DaysGained.Estimate > 0.5) {
			t.Errorf("%s: %q for %+v", engine, early.Caveats(), best)
		}
		eachRow(t, dir, "best", func(row *results.Reader) {
			if row.Text("topology") == best.Topology {
				testenv.Near(t, "days gained in the table", row.Float("days_gained"), best.DaysGained.Estimate, 1e-9)
			}
		})
		if engine == engineDeterministic {
			// With all open, the epidemic has that size so many days earlier.
			sizeOn := func(day float64) float64 {
				s, _ := run(t, strings.Replace(onTowns, "days: 30", fmt.Sprint("days: ", day), 1)+study+engine+"}")
				return s.Results[0].Open.Outcome
			}
			day, fraction := math.Modf(30 - best.DaysGained.Estimate)
			testenv.Near(t, "the open network's size", (1-fraction)*sizeOn(day)+fraction*sizeOn(day+1), best.Outcome, 1e-4*best.Outcome)
		}
		late, _ := run(t, strings.Replace(onTowns, "days: 30", longer, 1)+"runs: 2\n"+study+engine+"}")
		if late.Caveats() != nil || !math.IsNaN(late.Results[0].Best[0].DaysGained.Estimate) {
			t.Errorf("%s: %q for %+v", engine, late.Caveats(), late.Results[0].Best[0])
		}
	}
}
