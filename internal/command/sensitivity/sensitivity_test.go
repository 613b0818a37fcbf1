package sensitivity

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
)

// In the two steps of one day, each of 10 people moves to B with the chance x y, so B is binomial. The parameter z does nothing.
const binomial = `model:
  name: binomial
  compartments: [A, B]
  infected: [B]
  parameters: {x: 0.5, y: 0.5, z: 0.5}
  transitions: [{from: A, to: B, rate: 2 * (1 - sqrt(1 - x * y)) + 0 * z}]
population: 10
days: 1
`

// newTask reads a scenario that lies beside a table of x and y.
func newTask(t *testing.T, text string) (command.Task, error) {
	t.Helper()
	dir := t.TempDir()
	testenv.NoError(t, os.WriteFile(filepath.Join(dir, "xy.csv"), []byte("x,y\n0.25,0.8\n0.8,0.25\n0.5,0.4\n"), 0o666))
	return NewTask(command.Silent{}, testenv.Must(yamlfile.Parse(filepath.Join(dir, "s.yaml"), []byte(text))), command.Batch{})
}

func analyse(t *testing.T, text string) *Summary {
	t.Helper()
	task, err := newTask(t, text)
	testenv.NoError(t, err)
	result, err := task.Run(t.Context(), command.Silent{}, command.Batch{Dir: t.TempDir()})
	testenv.NoError(t, err)
	return result.Summary.(*Summary)
}

func TestTheIndicesOfABinomialOutcomeHaveTheirClosedForm(t *testing.T) {
	// For x and y uniform on [0, 1], the mean n x y has the variance n²/48 from each, and n²/144 from both together.
	// Chance adds E[n p (1 - p)] = n (1/4 - 1/9).
	const n = 10.0
	const alone, together, chance = n * n / 48, n * n / 144, n * (1.0/4 - 1.0/9)
	const all = 2*alone + together + chance
	r := analyse(t, binomial+"runs: 12000\ndraw: {x: [0, 1], y: [0, 1], z: [0, 1]}\nsensitivity: {outcomes: [B, new_B]}").Results
	for i, want := range [][2]float64{{alone, alone + together}, {alone, alone + together}, {0, 0}, {chance, chance}} {
		got := r[0].Shares[i]
		testenv.Near(t, "the first-order index of "+got.Input, got.FirstOrder.Estimate, want[0]/all, 0.025)
		testenv.Near(t, "the total index of "+got.Input, got.Total.Estimate, want[1]/all, 0.02)
		if got != r[1].Shares[i] {
			t.Errorf("B has %v, and its entries %v", got, r[1].Shares[i])
		}
	}
	testenv.Near(t, "the correlation with z", r[0].Correlations[2].PRCC.Estimate, 0, 0.02)
	if x := r[0].Correlations[0].PRCC; !(x.Low > 0.6) {
		t.Errorf("the correlation with x is %v", x)
	}
}

// Every row of the table has x y = 0.2. Mixing its columns would make them matter.
func TestTheColumnsOfATableAreDrawnTogether(t *testing.T) {
	r := analyse(t, binomial+"runs: 2000\ndraw: {x: {file: xy.csv}, z: [0, 1], y: {file: xy.csv}}\nsensitivity: {outcomes: B}").Results[0]
	if len(r.Shares) != 3 || r.Shares[0].Input != "x + y" {
		t.Fatalf("the shares are %v", r.Shares)
	}
	testenv.Near(t, "the table's total index", r.Shares[0].Total.Estimate, 0, 0.07)
	testenv.Near(t, "chance", r.Chance().Estimate, 1, 0.07)
}

func TestBadStudiesAreRefusedWithTheirLine(t *testing.T) {
	const draw = "\ndraw: {x: [0, 1]}"
	for keys, want := range map[string]string{
		"runs: 9" + draw:                                  "too few",
		"sensitivity: {outcomes: [B, C]}" + draw:          `no outcome "C"`,
		"sensitivity: {outcomes: [B, B]}" + draw:          "named twice",
		"sensitivity: {outcomes: arrival}" + draw:         "needs a destination",
		"sensitivity: {outcome: B}" + draw:                `did you mean "outcomes"`,
		"draw: {chance: {parameter: x, low: 0, high: 1}}": "two things",
	} {
		_, err := newTask(t, binomial+keys)
		if !fault.Is(err) || !strings.Contains(err.Error(), "s.yaml:9: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", keys, err, want)
		}
	}
}
