package experiment_test

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/testenv"
)

func eachStepper(t *testing.T, test func(t *testing.T, flag string)) {
	t.Helper()
	for _, stepper := range []string{"fast", "plain", "lineage"} {
		t.Run(stepper, func(t *testing.T) { test(t, "--stepper="+stepper) })
	}
}

func TestAFullCordonFromDayZeroLetsNoInfectionOut(t *testing.T) {
	for name, cordon := range map[string]string{
		"commuting":  "interventions: {places: {province: West}, direction: both, commuting: 0}",
		"travel":     "travel: 0.05\ninterventions: {places: {province: West}, direction: both, commuting: 0, travel: 0}",
		"migration":  "migration: 0.5\ninterventions: {places: {province: West}, direction: outbound, commuting: 0}",
		"everywhere": "interventions: {commuting: 0}",
	} {
		t.Run(name, func(t *testing.T) {
			for _, command := range [][]string{{"run", "--runs=60"}, {"run", "--runs=20", "--stepper=plain"}, {"solve"}} {
				out := pendolo(t, command[0], onTowns+"days: 60\n"+cordon, command[1:]...)
				peaks := column(t, rows(t, out, "places.csv"), "peak")
				if peaks[0] < 1000 || peaks[2] != 0 || peaks[3] != 0 || (peaks[1] == 0) != (name == "everywhere") {
					t.Errorf("%v: the peaks are %v", command, peaks)
				}
				if command[0] == "run" && slices.Max(column(t, rows(t, out, "places.csv", "group=East"), "reached")) > 0 {
					t.Errorf("%v: some realization reached the East", command)
				}
			}
		})
	}
}

func TestTheCordonExperimentRunsOnLombardy(t *testing.T) {
	out := pendoloOn(t, "experiment", testenv.Shared(t, "scenarios/cordon.yaml"), "--runs=3", "--days=60")
	for _, place := range rows(t, out, "early-cordon/places.csv") {
		if place["group"] != "Lodi" && place["reached"] != "0" {
			t.Errorf("%s was reached through the cordon", place["name"])
		}
	}
	early := effect(t, out, "early-cordon", "places_spared").number(t, "mean")
	late := effect(t, out, "late-cordon", "places_spared").number(t, "mean")
	if late <= 0 || early <= late {
		t.Errorf("the early cordon spares %g places, and the late one %g", early, late)
	}
}

func TestAScenarioThatChangesNothingIsTheBaselineByteForByte(t *testing.T) {
	eachStepper(t, func(t *testing.T, stepper string) {
		out := pendolo(t, "experiment", onTowns+`travel: 0.01
scenarios:
  empty: {}
  ones: {interventions: {commuting: 1, travel: 1, scale: {beta: 1}}}
  late: {interventions: {from: 40, commuting: 0}}
  same: {parameters: {beta: 0.5}}
  untriggered: {interventions: {each: province, when: {measure: I, above: 1e6}, commuting: 0, travel: 0, scale: {beta: 0}}}
`, "--days=40", "--runs=10", "--trajectories", stepper)
		for _, name := range []string{"empty", "ones", "late", "same", "untriggered"} {
			for _, file := range []string{"summary.csv", "runs.csv", "places.csv", "trajectories.csv"} {
				if !bytes.Equal(readFile(t, out, "baseline/"+file), readFile(t, out, name+"/"+file)) {
					t.Errorf("%s/%s differs from the baseline's", name, file)
				}
			}
		}
		for _, r := range rows(t, out, "comparison.csv") {
			if r["measure"] == "days_gained" && r["pairs"] == "0" {
				continue
			}
			if r["mean"] != "0" || r["low"] != "0" || r["high"] != "0" {
				t.Errorf("an effect out of nothing: %v", r)
			}
		}
	})
}

func TestARealizationIsItsBaselineUntilTheFirstInterventionActs(t *testing.T) {
	eachStepper(t, func(t *testing.T, stepper string) {
		out := pendolo(t, "experiment", onTowns+`scenarios:
  cut: {interventions: {from: 12, commuting: 0.3}}
  local: {interventions: {from: 12, place: Alba, scale: {beta: 0.5}}}
  set: {parameters: {beta: {value: 0.1, from: 12}}}
`, "--days=13", "--runs=10", "--trajectories", stepper)
		for _, name := range []string{"cut", "local", "set"} {
			for day := range 14 {
				on := fmt.Sprint("day=", day)
				if same := reflect.DeepEqual(rows(t, out, "baseline/trajectories.csv", on), rows(t, out, name+"/trajectories.csv", on)); same != (day <= 12) {
					t.Errorf("%s on day %d: equal to the baseline is %t", name, day, same)
				}
			}
		}
	})
}

func TestAHalfCutRemovesHalfOfLombardysCommuters(t *testing.T) {
	folder := testenv.Shared(t, "data/lombardy")
	var all, alone float64
	for _, flow := range rows(t, folder, "flows.csv") {
		if count := flow.number(t, "count"); flow["origin"] != flow["destination"] {
			all += count
			if count == 1 {
				alone++
			}
		}
	}
	out := pendolo(t, "experiment", `introduce: {place: Milano, compartment: I, count: 1}
scenarios:
  half: {interventions: {commuting: 0.5}}
  singles: {interventions: {links: {below: 2}, commuting: 0.5}}
`, "--days=1", "--runs=4", "--nodes", filepath.Join(folder, "nodes.csv"), "--flows", filepath.Join(folder, "flows.csv"))
	for name, people := range map[string]float64{"half": all, "singles": alone} {
		if share := effect(t, out, name, "commuter_days_lost").number(t, "mean") / people; !testenv.Within(share, 0.5, 0.004) {
			t.Errorf("%s: %g of %g commuters stay home", name, share, people)
		}
	}
}

func TestOverlappingCutsMultiply(t *testing.T) {
	out := pendolo(t, "experiment", onTowns+`scenarios:
  two: {interventions: [{commuting: 0.7}, {commuting: 0.3}]}
  partly: {interventions: [{until: 6, commuting: 0.7}, {from: 4, commuting: 0.3}]}
  once: {interventions: {each: province, direction: both, commuting: 0.5}}
`, "--days=10", "--runs=20")
	for name, want := range map[string]float64{"two": 10 * 0.79 * commuters, "partly": (4*0.3 + 2*0.79 + 4*0.7) * commuters, "once": 10 * 0.5 * 1000} {
		if got := effect(t, out, name, "commuter_days_lost").number(t, "mean"); !testenv.Within(got/want, 1, 0.002) {
			t.Errorf("%s loses %g commuter-days, want %g", name, got, want)
		}
	}
	const rates = "days: 30\ninterventions: "
	two := pendolo(t, "solve", onTowns+rates+"[{scale: {beta: 0.7}, commuting: 0.7}, {scale: {beta: 0.3}, commuting: 0.3}]")
	one := pendolo(t, "solve", onTowns+rates+"{scale: {beta: 0.21}, commuting: 0.21}")
	for i, place := range rows(t, one, "places.csv") {
		if got, want := rows(t, two, "places.csv")[i].number(t, "attack_rate"), place.number(t, "attack_rate"); !testenv.Within(got/want, 1, 1e-9) {
			t.Errorf("%s: the attack rate is %g under two cuts, and %g under their product", place["name"], got, want)
		}
	}
}

func TestAnR0OfOneAndAHalfCutByAThirdDoesNotGrow(t *testing.T) {
	const file = `model: seiiar
population: 1000000000
days: 200
parameters: {r0: 1.5}
introduce: {compartment: I, count: 20000}
interventions: {scale: {beta: 2/3}}
`
	solved := column(t, rows(t, pendolo(t, "solve", file), "trajectories.csv"), "new_E")
	simulated := column(t, rows(t, pendolo(t, "run", file, "--runs=200"), "summary.csv", "measure=new_E"), "mean")
	// An error of 2% in the rate would change the incidence by 14% over these days.
	for _, incidence := range [][]float64{solved, simulated} {
		if growth := stat.Mean(incidence[181:], nil) / stat.Mean(incidence[81:101], nil); !testenv.Within(growth, 1, 0.015) {
			t.Errorf("the incidence grows by a factor of %g in 100 days", growth)
		}
	}
}

func TestATriggeredMeasureHasNoGapWhileItsConditionLasts(t *testing.T) {
	// Nobody is infected, and all recover on day 30, so the condition holds at the dawns of days 0 to 29.
	const file = `model: sir
nodes: nodes.csv
flows: flows.csv
parameters: {beta: 0, gamma: [0, {value: 2, from: 29}]}
introduce: {place: Alba, compartment: I, count: 20}
scenarios:
  week: {interventions: {when: {measure: I, above: 10}, lasts: 7, commuting: 0}}
  meanwhile: {interventions: {when: {measure: prevalence, above: 10}, commuting: 0}}
  west: {interventions: {each: province, direction: within, when: {measure: I, per: 1000, above: 1.9}, lasts: 7, commuting: 0}}
  rare: {interventions: {each: province, when: {measure: I, per: 1000, above: 2}, commuting: 0}}
`
	eachStepper(t, func(t *testing.T, stepper string) {
		out := pendolo(t, "experiment", file, "--days=60", "--runs=2", stepper)
		for name, want := range map[string]float64{"week": 36 * commuters, "meanwhile": 30 * commuters, "west": 36 * 1800, "rare": 0} {
			if got := effect(t, out, name, "commuter_days_lost").number(t, "mean"); got != want {
				t.Errorf("%s loses %g commuter-days, want %g", name, got, want)
			}
		}
	})
}

func TestBothSteppersAgreeUnderRestrictionsThatStartEndAndAreTriggered(t *testing.T) {
	const runs = 1200
	const file = onTowns + `days: 24
scenarios:
  timed: {interventions: [{from: 5, until: 14, commuting: 0.2}, {from: 10, until: 18, place: Alba, scale: {beta: 0.5}}]}
  triggered: {interventions: {each: province, when: {measure: new_I, window: 3, above: 40}, lasts: 4, commuting: 0.1, scale: {beta: 0.4}}}
`
	fast := pendolo(t, "experiment", file, fmt.Sprint("--runs=", runs))
	plain := pendolo(t, "experiment", file, fmt.Sprint("--runs=", runs), "--stepper=plain", "--seed=2")
	for _, name := range []string{"timed", "triggered"} {
		others := rows(t, plain, name+"/summary.csv", "measure=S")
		for i, a := range rows(t, fast, name+"/summary.csv", "measure=S") {
			b := others[i]
			sdA := a.number(t, "sd")
			sdB := b.number(t, "sd")
			standardError := math.Hypot(sdA, sdB) / math.Sqrt(runs)
			if !testenv.Within(a.number(t, "mean"), b.number(t, "mean"), 4*standardError) || !testenv.Within(sdA, sdB, 0.15*sdB+0.1) {
				t.Errorf("%s: fast %v, plain %v", name, a, b)
			}
		}
		a := effect(t, fast, name, "commuter_days_lost")
		b := effect(t, plain, name, "commuter_days_lost")
		if a.number(t, "low") > b.number(t, "high")+1 || b.number(t, "low") > a.number(t, "high")+1 {
			t.Errorf("%s: fast %v, plain %v", name, a, b)
		}
	}
}
