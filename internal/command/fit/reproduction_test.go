package fit

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

// radius is the larger eigenvalue of the matrix with the rows (a, b) and (c, d).
func radius(a, b, c, d float64) float64 { return (a + d + math.Sqrt((a-d)*(a-d)+4*b*c)) / 2 }

// In sir with two ages, R is beta / gamma × ρ(diag(susceptible shares) × contacts in force) / ρ(all contacts).
func TestRWithAgesFollowsTheImmuneOfEachAgeAndTheWeeksContacts(t *testing.T) {
	folder := filepath.ToSlash(t.TempDir())
	for name, content := range map[string]string{
		"ages.csv":   "age,population\n0-19,1000\n20+,4000\n",
		"home.csv":   ",0-19,20+\n0-19,1,4\n20+,1,3\n",
		"school.csv": ",0-19,20+\n0-19,7,0\n20+,0,0\n",
	} {
		testenv.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
	}
	const file = `method: ensemble
model: sir
start: 2020-01-01
parameters: {gamma: 0.2}
initial: {I: 10}
interventions:
  - {every: weekend, contacts: {school: 0}}
  - {from: 14, contacts: {school: 0}}
data: cases.csv
observe: {new_I: cases}
estimate: {beta: [0.2, 0.8]}
`
	spec := mustLoad(t, file+"ages: "+folder+"/ages.csv\ncontacts: {home: "+folder+"/home.csv, school: "+folder+"/school.csv}", doublingWeekly())
	shares := [][]float64{{0.3, 0.1, 0.6}, {0.9, 0, 0.1}}
	var c course
	testenv.NoError(t, newTracer(spec).trace(&c, spec.Assign([]float64{0.5}).Scenario, func(_, age, _, compartment int) float64 { return shares[age][compartment] }))
	scale := 0.5 / 0.2 / radius(8, 4, 1, 3)
	for day, school := range map[int]float64{0: 5, 3: 5, 11: 5, 20: 0, 28: 0} {
		testenv.Near(t, "R0", c.basic[0][day], scale*radius(1+school, 4, 1, 3), 1e-6)
		testenv.Near(t, "R", c.effective[0][day], scale*radius(0.3*(1+school), 0.3*4, 0.9*1, 0.9*3), 1e-6)
	}
}
