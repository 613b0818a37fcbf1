package experiment_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestTheComparisonFollowsFromEachRealizationsOwnTables(t *testing.T) {
	const runs, days = 20, 60
	const student = 2.093024054 // at 97.5%, with 19 degrees of freedom
	out := pendolo(t, "experiment", onTowns+"scenarios: {cut: {interventions: {from: 2, commuting: 0.002, scale: {beta: 0.8}}}}",
		fmt.Sprint("--runs=", runs), fmt.Sprint("--days=", days), "--trajectories", "--by=node")
	// arrivals has a row for each place, with the day after the last for never.
	arrivals := func(folder string) (byPlace [4][runs]float64) {
		for _, r := range rows(t, out, folder+"/trajectories.csv", "level=node") {
			if r["I"] == "0" && r["R"] == "0" {
				byPlace[int(r.number(t, "place"))-1][int(r.number(t, "run"))-1]++
			}
		}
		return byPlace
	}
	before := arrivals("baseline")
	after := arrivals("cut")
	var meanDelay, spared [runs]float64
	for place := range before {
		for run := range runs {
			meanDelay[run] += (after[place][run] - before[place][run]) / 4
			if after[place][run] > days {
				spared[run]++
			}
		}
	}
	if total := floats.Sum(spared[:]); total == 0 || total == 3*runs {
		t.Fatalf("%g places were spared, and the test needs some but not all", total)
	}
	less := func(a, b []float64) []float64 { return floats.SubTo(make([]float64, runs), a, b) }
	of := func(folder, name string) []float64 { return column(t, rows(t, out, folder+"/runs.csv"), name) }
	for where, differences := range map[[2]string][]float64{
		{"total", "infections_averted"}: less(of("baseline", "final_size"), of("cut", "final_size")),
		{"total", "peak_reduction"}:     less(of("baseline", "peak"), of("cut", "peak")),
		{"total", "peak_delay"}:         less(of("cut", "peak_day"), of("baseline", "peak_day")),
		{"total", "arrival_delay"}:      meanDelay[:],
		{"total", "places_spared"}:      spared[:],
		{"4", "arrival_delay"}:          less(after[3][:], before[3][:]),
	} {
		got := rows(t, out, "comparison.csv", "place="+where[0], "measure="+where[1])[0]
		mean, sd := stat.MeanStdDev(differences, nil)
		margin := student * sd / math.Sqrt(runs)
		if !floats.EqualApprox([]float64{got.number(t, "mean"), got.number(t, "low"), got.number(t, "high")}, []float64{mean, mean - margin, mean + margin}, 1e-8) {
			t.Errorf("got %v, want %g ± %g", got, mean, margin)
		}
	}
	parts := column(t, rows(t, out, "comparison.csv", "level=node", "measure=infections_averted"), "mean")
	if total := effect(t, out, "cut", "infections_averted").number(t, "mean"); !testenv.Within(floats.Sum(parts), total, 1e-6) {
		t.Errorf("the places avert %v, and the total is %g", parts, total)
	}
}

func TestASweptScenarioIsTheOneWrittenOut(t *testing.T) {
	const common = "model: sir\nnodes: nodes.csv\nflows: flows.csv\nstart: 2020-02-27\ndays: 20\nruns: 5\nintroduce: {place: Alba, compartment: I, count: 20}\n"
	out := pendolo(t, "experiment", common+`parameters: {beta: $contact * 2}
sweep: {contact: [0.2, 1/4]}
scenarios:
  cut:
    sweep:
      begin: {from: 2020-02-28, to: 2020-03-02, by: 2}
      keep: {from: 0.1, to: 0.3, by: 0.1}
    interventions: {from: $begin, lasts: 10, commuting: $keep}
`)
	table := rows(t, out, "comparison.csv", "level=total", "measure=commuter_days_lost", "scenario=cut")
	for _, r := range table {
		if want := 10 * commuters * (1 - r.number(t, "keep")); !testenv.Within(r.number(t, "mean"), want, 1e-6) {
			t.Errorf("got %v, want %g", r, want)
		}
	}
	const last = "cut_contact-1_4_begin-2020-03-01_keep-0.3"
	if len(table) != 12 || table[11]["folder"] != last || table[11]["begin"] != "2020-03-01" {
		t.Fatalf("the arms are %v", table)
	}
	alone := pendolo(t, "run", common+"parameters: {beta: 0.5}\ninterventions: {from: 3, until: 13, commuting: 0.3}", "--stepper=lineage")
	if !bytes.Equal(readFile(t, alone, "summary.csv"), readFile(t, out, last+"/summary.csv")) {
		t.Error("the swept scenario differs from the one written out")
	}
	own := stat.Mean(column(t, rows(t, out, "baseline_contact-1_4/runs.csv"), "final_size"), nil)
	if got := effect(t, out, last, "infections_averted").number(t, "in_baseline"); got != own {
		t.Errorf("it is compared with %g infections, and its baseline has %g", got, own)
	}
}

func TestScenariosShareTheirDrawnParameters(t *testing.T) {
	out := pendolo(t, "experiment", `model: sir
population: 1000
introduce: {compartment: I, count: 10}
draw: {beta: [0.3, 0.6]}
scenarios: {less: {interventions: {scale: {beta: 0.5}}}}`, "--runs=8", "--days=20")
	drawn := column(t, rows(t, out, "baseline/runs.csv"), "beta")
	if !slices.Equal(drawn, column(t, rows(t, out, "less/runs.csv"), "beta")) || drawn[0] == drawn[1] || effect(t, out, "less", "infections_averted").number(t, "low") <= 0 {
		t.Errorf("the baseline drew %v", drawn)
	}
}

func TestPeaksThatBothLieOnTheLastDayGiveNoDelay(t *testing.T) {
	out := pendolo(t, "experiment", onTowns+"scenarios: {less: {interventions: {scale: {beta: 0.9}}}}", "--runs=4", "--days=15")
	if got := effect(t, out, "less", "peak_delay"); got["pairs"] != "0" || got["mean"] != "" {
		t.Errorf("got %v", got)
	}
}

// Starting the same epidemic 5 days later gains 5 days, though it seems to avert most infections.
func TestAnEpidemicThatStartsLaterGainsThoseDays(t *testing.T) {
	out := pendolo(t, "experiment", `model: sir
population: 10000000
parameters: {beta: 0.5, gamma: 0.2}
introduce: {compartment: I, count: 2000}
scenarios: {later: {introduce: {compartment: I, count: 2000, day: 5}}}`, "--runs=20", "--days=20")
	testenv.Near(t, "days gained", effect(t, out, "later", "days_gained").number(t, "mean"), 5, 0.08)
}

func TestOnlyAChangeOfCommutingAloneIsCreditedToIt(t *testing.T) {
	out := pendolo(t, "experiment", onTowns+`travel: 0.01
interventions: {from: 1, scale: {beta: 0.9}}
scenarios:
  cut: {about: only this, interventions: {commuting: 0.5, scale: {beta: 1}}}
  lockdown: {interventions: {commuting: 0.5, scale: {beta: 0.5}}}
  trips: {interventions: {commuting: 0.5, travel: 0}}
  milder: {parameters: {beta: 0.4}, interventions: {commuting: 0.5}}
`, "--runs=1", "--days=2")
	var summary experiment.Summary
	testenv.NoError(t, json.Unmarshal(testenv.Must(results.ReadFinished(out)).Details, &summary))
	for i, name := range []string{"cut", "lockdown", "trips", "milder"} {
		if c := summary.Scenarios[i]; c.Name != name || c.OnlyCommuting != (name == "cut") {
			t.Errorf("got %+v for %s", c.Arm, name)
		}
	}
}

func TestASweepWithoutScenariosGivesTheOutcomesOfEachValue(t *testing.T) {
	const file = "model: sir\npopulation: 2000\nruns: 6\nintroduce: {compartment: I, count: 20}\n"
	out := pendolo(t, "experiment", file+"days: $last\nparameters: {beta: $b}\nsweep: {last: [20, 30], b: [0.3, 0.6]}")
	mean := func(days, beta string) float64 {
		return stat.Mean(column(t, rows(t, pendolo(t, "run", file, "--days", days, "--set", "beta="+beta, "--stepper=lineage"), "runs.csv"), "final_size"), nil)
	}
	testenv.Near(t, "the mean final size", rows(t, out, "sweep.csv", "last=30", "b=0.6", "measure=final_size")[0].number(t, "mean"), mean("30", "0.6"), 1e-9)
	// Only epidemics of the same length can be paired.
	compared := rows(t, out, "comparison.csv", "measure=infections_averted")
	if len(compared) != 1 {
		t.Fatalf("got %v", compared)
	}
	testenv.Near(t, "infections averted", compared[0].number(t, "mean"), mean("20", "0.3")-mean("20", "0.6"), 1e-9)
}

func TestVeryLongMapsAreRefusedBeforeTheyAreMerged(t *testing.T) {
	var entries []string
	for i := range 1001 {
		entries = append(entries, fmt.Sprintf("p%d: 1", i))
	}
	long := "{" + strings.Join(entries, ", ") + "}"
	for _, keys := range []string{"sweep: " + long, "scenarios: {a: {parameters: " + long + "}}"} {
		file := testenv.Must(yamlfile.Parse("s.yaml", []byte("population: 100\n"+keys)))
		_, err := experiment.NewTask(command.Silent{}, file, command.Batch{})
		if !fault.Is(err) || !strings.Contains(err.Error(), "the limit is") {
			t.Errorf("%.20s gives %v", keys, err)
		}
	}
}
