package scenario

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

// onTables is the first line of a scenario on the four places of testdata.
const onTables = "{nodes: nodes.csv, flows: flows.csv,\n"

// loadText reads a scenario as if it were the file testdata/s.yaml.
func loadText(text string) (*Scenario, error) {
	tree, err := yamlfile.Parse(filepath.Join("testdata", "s.yaml"), []byte(text))
	if err != nil {
		return nil, err
	}
	return Load(tree, Options{})
}

func mustLoadText(t *testing.T, text string) *Scenario {
	t.Helper()
	s, err := loadText(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

func formatOne(tb testing.TB) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "format1.yaml"))
	testenv.NoError(tb, err)
	return string(data)
}

func TestAFileOfFormatOneKeepsItsMeaning(t *testing.T) {
	s := mustLoadText(t, formatOne(t))
	want := metapop.Scenario{
		Model: s.Model, Days: 60, Travel: 0.01,
		Parameters: []metapop.Setting{
			{Name: "gamma", Value: 0.25}, {Name: "beta", Value: 0.3},
			{Name: "beta", Value: 0.25, Places: []int{1}}, {Name: "beta", Value: 0.5, Places: []int{0, 2}},
			{Name: "beta", Value: 0.1, From: 29, Until: 40, Places: []int{1}},
		},
		Initial: []metapop.Initial{
			{Place: 0, Compartment: "E", Count: 2.5}, {Place: 0, Compartment: "R"}, {Place: 1, Compartment: "R", Count: 300},
			{Place: 2, Compartment: "R", Count: 100}, {Place: 3, Compartment: "R"},
		},
		Introductions: []metapop.Introduction{
			{Place: 0, Compartment: "I", Count: 10}, {Place: 2, Compartment: "E", Count: 1, Day: 2}, {Place: 3, Compartment: "E", Count: 1, Day: 2},
		},
	}
	if !reflect.DeepEqual(*s.Scenario, want) {
		t.Errorf("got  %+v\nwant %+v", *s.Scenario, want)
	}
	if !slices.Contains(s.Model.Parameters, metapop.Formula{Name: "sigma", Expression: "2 * gamma"}) {
		t.Errorf("the formula is not among %v", s.Model.Parameters)
	}
	if s.Runs != 7 || s.Seed != math.MaxUint64 || s.StepsPerDay != 4 || s.Stepper != "plain" || !s.Trajectories || s.By != "node" || len(s.Inputs) != 2 {
		t.Errorf("got %+v", s)
	}
}

func TestAFileOfFormatOneKeepsTheFingerprintThatStoredWorkHas(t *testing.T) {
	const stored = "12f7e0ece163613150962fdfe6021cbff83f134cf1c80323e04999015cbdc79e"
	if got := mustLoadText(t, formatOne(t)).Fingerprint(); got != stored {
		t.Errorf("got %s", got)
	}
}

const inlineModel = `population: 100
migration: 0.5
model:
  compartments: [S, I]
  infected: [I]
  parameters: {beta: 1}
  transitions:
    - {from: S, to: I, rate: "min(beta, I / N)"}
`

func TestAResolvedScenarioLoadsAgainFromAnotherFolder(t *testing.T) {
	for _, text := range []string{formatOne(t), inlineModel, "model: {equations: {y: -y}}\ninitial: {y: -1}"} {
		s := mustLoadText(t, text)
		asJSON, err := json.Marshal(s.Tree())
		testenv.NoError(t, err)
		for i, written := range [][]byte{s.Tree().YAML(), asJSON, s.TreeOf(s.Scenario).YAML()} {
			tree, err := yamlfile.Parse(filepath.Join(t.TempDir(), "again.yaml"), written)
			testenv.NoError(t, err)
			again, err := Load(tree, Options{})
			if err != nil || !reflect.DeepEqual(again.Scenario, s.Scenario) || i < 2 && again.Fingerprint() != s.Fingerprint() {
				t.Errorf("%v from\n%s", err, written)
			}
		}
	}
}

func TestTheFingerprintFollowsWhatDecidesARealization(t *testing.T) {
	flows := filepath.Join(t.TempDir(), "flows.csv")
	fingerprint := func(count, keys string) string {
		testenv.NoError(t, os.WriteFile(flows, []byte("origin,destination,count\n1e3,NO,"+count), 0o600))
		return mustLoadText(t, "nodes: nodes.csv\nflows: '"+flows+"'\n"+keys).Fingerprint()
	}
	base := fingerprint("5", "")
	if fingerprint("5", "runs: 9\nworkers: 3\ntrajectories: yes\ndays: 200 # the default") != base {
		t.Error("runs, workers, trajectories or a default changed it")
	}
	for _, changed := range []string{fingerprint("6", ""), fingerprint("5", "seed: 2"), fingerprint("5", "parameters: {r0: 3}")} {
		if changed == base {
			t.Error("a change left it the same")
		}
	}
}

func TestAwkwardScenariosAreRefusedWithLineAndReason(t *testing.T) {
	for keys, want := range map[string]string{
		"dyas: 5":                          `unknown key "dyas"; did you mean "days"?`,
		"days: 0":                          "days cannot be 0",
		"days: 1e9":                        "give from 1 to 36525",
		"model:":                           "the model is left blank",
		"runs: 1.000":                      "without thousands marks",
		"runs: 2.5":                        "runs must be a whole number",
		"seed: -1":                         "the seed cannot be",
		"steps_per_day: 3":                 "such as 4",
		"stepper: plian":                   `did you mean "plain"?`,
		"start: 01/02/2020":                "year-month-day",
		"start: 2020-02-30":                "start must be a date",
		"format: 2":                        "use a newer Pendolo",
		"scenarios: {a: 1}":                "pendolo experiment",
		"model: seiar":                     "there is no built-in model",
		"model: gone.yaml":                 "cannot read",
		"network: lombardy":                "",
		"by: provnce":                      `did you mean "province"?`,
		"parameters: {r: 2}":               `did you mean "r0"?`,
		"parameters: {r0: }":               "parameter r0 has no value",
		"parameters: {r0: 2,5}":            "decimal point",
		"parameters: {r0: 2 * beta}":       "depends on itself",
		"parameters: {r0: [1, 2]}":         "has no period, places or ages",
		"parameters: {r0: {from: 3}}":      "needs either a value or a column",
		"travel: 2":                        "from 0 to 1",
		"migration: {X: 1}":                `no compartment "X"`,
		"initial: {X: 1}":                  `no compartment or variable "X"`,
		"initial: {I: -1}":                 "not negative",
		"initial: {I: 1.000}":              "ambiguous",
		"initial: {I: 6000, R: 50%}":       "5000 people cannot start in R: the places have only 4000",
		"parameters: {r0: {column: beta}}": `Castro (NO) has "(blank)" in the column beta`,

		"parameters: {r0: {value: 1, from: 9, until: 9}}":                      "is empty",
		"parameters: {r0: {value: 1, from: 2020-01-01}}":                       "the scenario has no start",
		"parameters: {r0: {value: 1, places: []}}":                             "no place is selected",
		"parameters: {r0: {value: 1, places: }}":                               "no place is selected",
		"parameters: {r0: {value: 1, places: {province: North, id: 1e3}}}":     "no place is selected",
		"introduce: {place: Alb, compartment: I, count: 1}":                    `did you mean "Alba"?`,
		"introduce: {place: Castro, compartment: I, count: 1}":                 "use an id: 1e3 (South), NO (South)",
		"introduce: {compartment: I, count: 1}":                                "names none of the 4 places",
		"introduce: {place: NO, compartment: I}":                               `the key "count" is missing`,
		"introduce: {place: NO, compartment: I, count: -1}":                    "not negative",
		"introduce: {place: NO, compartment: I, count: 10}":                    "10 cases cannot be introduced on day 0: Castro (NO) has only 3 people",
		"introduce: {place: NO, compartment: I, count: 1, day: -1}":            "before day 0",
		"introduce: {place: NO, compartment: I, count: 1, day: 201}":           "after the last day",
		"introduce: {place: NO, compartment: I, count: 1}, initial: {R: 100%}": "has only 0 people",
	} {
		_, err := loadText(onTables + keys + "}")
		if !fault.Is(err) || !strings.Contains(err.Error(), want) || want != "" && !strings.Contains(err.Error(), "s.yaml:2: ") {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestAnErrorInAnInlineModelHasItsLineInTheScenario(t *testing.T) {
	_, err := loadText(strings.Replace(inlineModel, "to: I", "to: J", 1))
	if err == nil || !strings.Contains(err.Error(), `s.yaml:8: the model has no compartment "J"`) {
		t.Errorf("got %v", err)
	}
}

func TestAnEnginesRefusalBlamesTheValueBehindIt(t *testing.T) {
	for text, want := range map[string]string{
		"population: 9\nparameters:\n  r0: 2\n  latent_period: 0.1":   "s.yaml:4: people leave E",
		strings.Replace(inlineModel, `"min(beta, I / N)"`, "9", 1):    "s.yaml:8: people leave S",
		"population: 9\nintroduce: {compartment: I, count: 0.5}":      "s.yaml:2: a stochastic run cannot introduce",
		"population: 9\nmodel: si2r2":                                 "s.yaml:2: model si2r2 has a delay",
		"population: 9\nparameters:\n  r0: 2\n  infectious_period: 0": "s.yaml:2: parameter beta",
	} {
		s := mustLoadText(t, text)
		if _, err := s.NewEngine(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestANetworkIsReusedOnlyIfItsKeysAreTheSame(t *testing.T) {
	first := mustLoadText(t, onTables+"}")
	for tree, want := range map[*yamlfile.Node]bool{first.given.With("days", yamlfile.Number(9)): true, first.given.Without("flows"): false} {
		s, err := Load(tree, Options{Reuse: first})
		if err != nil || (s.Network == first.Network) != want {
			t.Errorf("%v for\n%s", err, tree.YAML())
		}
	}
}

func TestOverridesReplaceParametersOneByOne(t *testing.T) {
	file := mustLoadText(t, onTables+"parameters: {latent_period: 2, asymptomatic_prob: 0.5}, draw: {r0: [2, 3], infectious_period: [5, 9]}}")
	set := yamlfile.Map().With("latent_period", yamlfile.Number(4)).With("r0", yamlfile.Number(7))
	s, err := Load(Override(file.given, yamlfile.Map().With("parameters", set).With("population", yamlfile.Number(50))), Options{})
	testenv.NoError(t, err)
	want := []metapop.Setting{{Name: "latent_period", Value: 4}, {Name: "asymptomatic_prob", Value: 0.5}, {Name: "r0", Value: 7}}
	if !reflect.DeepEqual(s.Parameters[:3], want) || !slices.Equal(s.Drawn, []string{"infectious_period"}) || len(s.Network.Places()) != 1 {
		t.Errorf("got %v, drawing %v, in %d places", s.Parameters, s.Drawn, len(s.Network.Places()))
	}
}

func TestFlagsAloneStartFromTheBuiltInExample(t *testing.T) {
	tree, err := Example(yamlfile.Map())
	testenv.NoError(t, err)
	s, err := Load(tree, Options{})
	testenv.NoError(t, err)
	seeded := s.Network.Places()[s.Introductions[0].Place]
	if len(s.Network.Places()) != 1506 || len(s.GroupNames) != 12 || seeded.ID != "015146" || !s.Modelled || s.Credit == "" {
		t.Errorf("got cases in %v, among %d places of %v", seeded, len(s.Network.Places()), s.GroupNames)
	}
}

func TestWholePeopleAreSharedOutWholeAndInProportion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var shares []float64
		total := 0
		for _, room := range rapid.SliceOfN(rapid.IntRange(0, 2e9), 1, 20).Draw(t, "rooms") {
			shares = append(shares, float64(room))
			total += room
		}
		count := float64(rapid.IntRange(0, total).Draw(t, "count"))
		rooms := slices.Clone(shares)
		sum := 0.0
		apportion(count, shares, float64(total))
		for i, share := range shares {
			sum += share
			if share != math.Floor(share) || share > rooms[i] || !testenv.Within(share, rooms[i]*count/float64(max(total, 1)), 1) {
				t.Fatalf("%v among %v gave %v", count, rooms, shares)
			}
		}
		if sum != count {
			t.Fatalf("%v among %v gave %v", count, rooms, shares)
		}
	})
}

func FuzzLoad(f *testing.F) {
	f.Add(formatOne(f))
	f.Add(inlineModel)
	f.Add(onTables + "interventions: [{from: 3, each: province, when: {measure: new_I, above: 2}, commuting: 0.5, scale: {beta: 0.5}}]}")
	f.Add("population: &n 50\ninitial: {<<: {I: *n}}\nabout: |\n  text\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "..") || strings.Contains(text, " /") {
			t.Skip("a path may lead out of testdata")
		}
		s, err := loadText(text)
		if err != nil {
			if !fault.Is(err) {
				t.Errorf("the error is not marked as bad input: %v", err)
			}
			return
		}
		if again, err := loadText(string(s.Tree().YAML())); err != nil || !reflect.DeepEqual(again.Scenario, s.Scenario) {
			t.Errorf("%v from the resolved scenario\n%s", err, s.Tree().YAML())
		}
	})
}
