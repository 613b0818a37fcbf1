package solve_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/testenv"
)

const (
	lombardy = `ages: {table: DIR/population.csv}
introduce: {ages: 40-44, compartment: I, count: 100}
start: 2021-01-04
days: 400
`
	seir = `model: seir
parameters: {beta: 0.4, sigma: 1/3, gamma: 1/5}
`
	reciprocal = "contacts: DIR/matrix-reciprocal.csv\n"
	campaign   = `model:
  compartments: [S, V, E, I, R]
  infected: [E, I]
  transitions:
    - {from: S, to: E, rate: 0.4 * I / N}
    - {from: V, to: E, rate: 0.2 * 0.4 * I / N}
    - {from: E, to: I, rate: 1/3}
    - {from: I, to: R, rate: 1/5}
vaccination:
  {doses: 50000, from: 20, uptake: 80%, moves: {S: V},
   order: [75+, 70-74, 65-69, 60-64, 55-59, 50-54, 45-49, 40-44, 35-39, 30-34, 25-29, 20-24, 15-19]}
`
	dayAndNight = `contacts:
  home: {file: DIR/matrix-reciprocal-home.csv, time: night}
  school: {file: DIR/matrix-reciprocal-school.csv, time: day}
  work: {file: DIR/matrix-reciprocal-work.csv, time: day}
  other: {file: DIR/matrix-reciprocal-other.csv, time: day}
`
	weekends = "interventions: [{every: [saturday, sunday], contacts: {school: 0, work: 0}}]\n"
)

func load(t *testing.T, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Load(testenv.Must(yamlfile.Parse("test.yaml", []byte(text))), scenario.Options{})
	testenv.NoError(t, err)
	return s
}

func solved(t *testing.T, s *scenario.Scenario) *solve.Result {
	t.Helper()
	r, err := solve.Solve(t.Context(), command.Silent{}, s)
	testenv.NoError(t, err)
	return r
}

// worstAttackRate returns the largest difference, over the ages, from scipy's solution of a reference case.
func worstAttackRate(t *testing.T, r *solve.Result, name string) (worst float64) {
	t.Helper()
	table := testenv.Must(os.ReadFile(testenv.Shared(t, "reference/ages/summary.csv")))
	rows := testenv.Must(csv.NewReader(strings.NewReader(string(table))).ReadAll())
	row := rows[slices.IndexFunc(rows, func(row []string) bool { return row[0] == name && row[1] == "ode_scipy" })]
	for age, label := range r.Scenario.Ages.Labels {
		want := testenv.Must(strconv.ParseFloat(row[slices.Index(rows[0], label)], 64))
		worst = max(worst, math.Abs(r.Solution.AgeOutcome(0, age).FinalSize/float64(r.Scenario.Ages.Residents[0][age])-want))
	}
	return worst
}

func TestReferenceCasesAgreeInTheAttackRateOfEveryAge(t *testing.T) {
	dir := testenv.Shared(t, "reference/ages")
	for _, c := range []struct {
		name, keys string
		r0         float64
	}{
		{"A", seir + reciprocal, 2},
		{"A-published", seir + "contacts: DIR/matrix-published.csv", 2},
		{"B", seir + reciprocal + "erlang: {E: 3, I: 4}", 2},
		{"C", campaign + reciprocal, 2},
		{"D-every-day", seir + dayAndNight, 2},
		{"D", seir + dayAndNight + weekends, 1.755},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := solved(t, load(t, strings.ReplaceAll(lombardy+c.keys, "DIR", dir)))
			testenv.Near(t, "the largest error", worstAttackRate(t, r, c.name), 0, 1e-6)
			testenv.Near(t, "R0", *r.Summary.InitialR0, c.r0, 5e-4)
		})
	}
}

func TestATransposedMatrixFailsTheReference(t *testing.T) {
	s := load(t, strings.ReplaceAll(lombardy+seir+"contacts: DIR/matrix-published.csv", "DIR", testenv.Shared(t, "reference/ages")))
	matrix := s.Ages.Contacts[0].Matrix
	for a := range matrix {
		for b := range a {
			matrix[a][b], matrix[b][a] = matrix[b][a], matrix[a][b]
		}
	}
	r := solved(t, s)
	testenv.Near(t, "the error from the transposed case", worstAttackRate(t, r, "A-transposed"), 0, 1e-6)
	if worst := worstAttackRate(t, r, "A-published"); !(worst > 0.1) {
		t.Fatalf("the transposed matrix is within %g of the published one", worst)
	}
}

// With half of the young immune, K_ab = beta C_ab S_a / (N_b gamma_b ρ(C)), where ρ(C) is 5.
func TestR0ComesFromTheNextGenerationMatrixOverAges(t *testing.T) {
	dir := t.TempDir()
	testenv.NoError(t, os.WriteFile(dir+"/ages.csv", []byte("age,population\n0-19,1000\n20-59,0\n60+,1000\n"), 0o600))
	testenv.NoError(t, os.WriteFile(dir+"/contacts.csv", []byte("age,0-19,20-59,60+\n0-19,3,1,2\n20-59,0,0,0\n60+,3,1,2\n"), 0o600))
	s := load(t, fmt.Sprintf(`model: seir
ages: {table: %[1]s/ages.csv}
contacts: %[1]s/contacts.csv
erlang: {E: 6, I: 6}
parameters: {beta: 0.5, gamma: [0.25, {value: 0.125, ages: 60+}]}
initial: {R: 500, ages: 0-19}
days: 1`, dir))
	// K has rank one, so its radius is its trace.
	testenv.Near(t, "R0", *solved(t, s).Summary.InitialR0, 0.5/5*(3*0.5/0.25+2/0.125), 1e-12)
}
