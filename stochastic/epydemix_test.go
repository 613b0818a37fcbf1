package stochastic_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// The reference cases are an SEIR with R0 = 2 in one place with Lombardy's 16 ages, as epydemix ran them.
const referenceModel = `
name: reference
compartments: [S, V, E, I, R]
infected: [E, I]
parameters: {beta: 2/5}
transitions:
  - {from: S, to: E, rate: beta * I / N}
  - {from: V, to: E, rate: 0.2 * beta * I / N}
  - {from: E, to: I, rate: 1/3}
  - {from: I, to: R, rate: 1/5}
`

// referenceRows returns a table without its header.
func referenceRows(t *testing.T, name string) [][]string {
	file := testenv.Must(os.Open(testenv.Shared(t, "reference/ages/"+name+".csv")))
	defer file.Close()
	return testenv.Must(csv.NewReader(file).ReadAll())[1:]
}

func numbers(cells []string) (values []float64) {
	for _, cell := range cells {
		values = append(values, testenv.Must(strconv.ParseFloat(cell, 64)))
	}
	return values
}

func referenceContacts(t *testing.T, name string, time metapop.TimeOfDay) metapop.Contacts {
	contacts := metapop.Contacts{Name: name, Time: time}
	for _, row := range referenceRows(t, "matrix-"+name) {
		contacts.Matrix = append(contacts.Matrix, numbers(row[1:]))
	}
	return contacts
}

func referenceCase(t *testing.T, name string) *metapop.Scenario {
	s := &metapop.Scenario{
		Model: model(referenceModel), Days: 400,
		Ages:    &metapop.Ages{Residents: make([][]int64, 1), Contacts: []metapop.Contacts{referenceContacts(t, "reciprocal", metapop.AllDay)}},
		Initial: []metapop.Initial{{Compartment: "I", Count: 100, Ages: metapop.SelectAges(8)}},
	}
	for _, row := range referenceRows(t, "population") {
		s.Ages.Labels = append(s.Ages.Labels, row[0])
		s.Ages.Residents[0] = append(s.Ages.Residents[0], int64(numbers(row[1:])[0]))
	}
	switch name {
	case "A-published":
		s.Ages.Contacts[0] = referenceContacts(t, "published", metapop.AllDay)
	case "B":
		s.Model.Erlang = map[string]int{"E": 3, "I": 4}
	case "C":
		s.Campaigns = []metapop.Campaign{{From: 20, Doses: 50_000, Moves: map[string]string{"S": "V"}}}
		for age := 15; age >= 3; age-- {
			s.Campaigns[0].Order = append(s.Campaigns[0].Order, metapop.Priority{Ages: metapop.SelectAges(age), Uptake: 0.8})
		}
	case "D":
		s.Ages.Contacts = []metapop.Contacts{referenceContacts(t, "reciprocal-home", metapop.ByNight)}
		for _, setting := range []string{"school", "work", "other"} {
			s.Ages.Contacts = append(s.Ages.Contacts, referenceContacts(t, "reciprocal-"+setting, metapop.ByDay))
		}
		s.Interventions = []metapop.Intervention{{Every: []int{5, 6}, Contacts: map[string]float64{"reciprocal-school": 0, "reciprocal-work": 0}}}
	}
	return s
}

func onePlace(s *metapop.Scenario, options stochastic.Options) *stochastic.Engine {
	people := 0.0
	for _, residents := range s.Ages.Residents[0] {
		people += float64(residents)
	}
	return testenv.Must(stochastic.NewEngine(network([]float64{people}), options))
}

// distanceFromEpydemix returns the largest difference, in standard errors, in the mean final size of an age or the mean day of I's peak.
func distanceFromEpydemix(t *testing.T, name string, s *metapop.Scenario, options stochastic.Options) (largest float64) {
	var ours, theirs sample
	for _, row := range referenceRows(t, "epydemix-runs") {
		if row[0] == name && row[1] == "0.5" {
			theirs.add(append(numbers(row[7:]), numbers(row[5:6])...))
		}
	}
	eachRun(t, onePlace(s, options), s, 1, 30, func(r *stochastic.Realization) {
		var values []float64
		for age := range r.Ages() {
			values = append(values, float64(r.AgeOutcome(0, age).FinalSize))
		}
		const infectious = 3
		peakDay := 0
		for day := range s.Days {
			if r.Row(0, day)[infectious] > r.Row(0, peakDay)[infectious] {
				peakDay = day
			}
		}
		ours.add(append(values, float64(peakDay)))
	})
	for i := range ours {
		mean, variance := stat.MeanVariance(ours[i], nil)
		se := math.Sqrt(variance/float64(len(ours[i])) + variance/float64(len(theirs[i])))
		largest = max(largest, math.Abs(mean-stat.Mean(theirs[i], nil))/se)
	}
	return largest
}

func TestEveryAgeHasTheAttackRateThatEpydemixGives(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"A", "A-published", "B", "C", "D"} {
		s := referenceCase(t, name)
		bothSteppers(t, func(t *testing.T, options stochastic.Options) {
			testenv.Near(t, "the distance in case "+name, distanceFromEpydemix(t, name, s, options), 0, 4)
		})
	}
}

func TestATransposedMatrixDisagreesWithEpydemix(t *testing.T) {
	s := referenceCase(t, "A-published")
	matrix := s.Ages.Contacts[0].Matrix
	for a := range matrix {
		for b := range a {
			matrix[a][b], matrix[b][a] = matrix[b][a], matrix[a][b]
		}
	}
	if z := distanceFromEpydemix(t, "A-published", s, stochastic.Options{}); !(z > 100) {
		t.Errorf("it is only %.1f standard errors off", z)
	}
}

func TestTheStepBiasWithAgesAndStagesIsThatOfEulerAndLotka(t *testing.T) {
	for name, want := range map[string][2]float64{"A-published": {0.1045176, 0.1018782}, "B": {0.1230654, 0.1194276}} {
		s := referenceCase(t, name)
		bias := testenv.Must(onePlace(s, stochastic.Options{}).StepBias(s))
		testenv.Near(t, "continuous growth in case "+name, bias.ContinuousGrowth, want[0], 1e-6)
		testenv.Near(t, "growth in case "+name, bias.Growth, want[1], 1e-6)
	}
}
