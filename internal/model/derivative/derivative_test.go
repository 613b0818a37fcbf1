package derivative

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

const days = 40

func towns() *mobility.Network {
	return testenv.Must(mobility.New(
		[]odmatrix.Place{{ID: "a", Population: 50_000}, {ID: "b", Population: 20_000}, {ID: "c", Population: 8000}},
		[]odmatrix.Flow{{Origin: "a", Destination: "b", Count: 3000}, {Origin: "b", Destination: "a", Count: 5000}, {Origin: "c", Destination: "b", Count: 900}}))
}

// trial is a scenario with unknowns, and their values.
type trial struct {
	network  *mobility.Network
	scenario metapop.Scenario
	unknowns []Unknown
	values   []float64
}

// settled returns the scenario with the given values in place of the unknowns.
func (c trial) settled(values []float64) *metapop.Scenario {
	s := c.scenario
	s.Parameters = slices.Clone(s.Parameters)
	s.Initial = slices.Clone(s.Initial)
	for i, u := range c.unknowns {
		switch {
		case u.Name == Migration:
			s.Migration = map[string]float64{}
			for name, strength := range c.scenario.Migration {
				s.Migration[name] = strength * values[i]
			}
		case slices.ContainsFunc(s.Model.Parameters, func(p metapop.Formula) bool { return p.Name == u.Name }):
			s.Parameters = append(s.Parameters, metapop.Setting{Name: u.Name, Value: values[i], Period: u.Period, Places: u.Places})
		default:
			s.Initial = append(s.Initial, metapop.Initial{Place: append(u.Places, 0)[0], Compartment: u.Name, Count: values[i]})
		}
	}
	return &s
}

// check compares every measure of every place with package deterministic's, and every derivative with
// central differences of that package's solutions.
func (c trial) check(t *testing.T, tolerance float64) {
	t.Helper()
	c.scenario.Days = days
	var places []int
	for p := range c.network.Places() {
		places = append(places, p)
	}
	oracle := testenv.Must(deterministic.NewSolver(c.network, deterministic.Options{Groups: places, RelTol: 1e-11}))
	var measures []string
	solve := func(values []float64) (table [days + 1][]float64) {
		solution := testenv.Must(oracle.Solve(t.Context(), c.settled(values)))
		measures = solution.Measures
		for day := range table {
			for _, p := range places {
				table[day] = append(table[day], solution.Row(1+p, day)...)
			}
		}
		return table
	}
	want := solve(c.values)
	spec := Spec{Network: c.network, Scenario: &c.scenario, Unknowns: c.unknowns}
	for _, p := range places {
		for _, name := range measures {
			spec.Outputs = append(spec.Outputs, Output{expr.Name(name), []int{p}})
		}
	}
	var free []int
	for i := range c.unknowns {
		free = append(free, i)
	}
	solver := testenv.Must(New(spec)).NewSolver(free, 1e-10)
	if err := solver.Solve(c.values, days, true); err != nil {
		t.Fatal(err)
	}
	for day := range want {
		for o, value := range want[day] {
			if got := solver.Value(o, day); !testenv.Within(got, value, 1e-5*max(1, math.Abs(value))) {
				t.Fatalf("%s of place %d on day %d is %v, want %v", measures[o%len(measures)], o/len(measures), day, got, value)
			}
		}
	}
	for i, u := range c.unknowns {
		up := slices.Clone(c.values)
		down := slices.Clone(c.values)
		step := 1e-4 * c.values[i]
		up[i] += step
		down[i] -= step
		above, below := solve(up), solve(down)
		var worst, largest float64
		for day := range want {
			for o := range want[day] {
				slope := (above[day][o] - below[day][o]) / (2 * step)
				worst = max(worst, math.Abs(solver.Slopes(o, day)[i]-slope))
				largest = max(largest, math.Abs(slope))
			}
		}
		if !testenv.Within(worst, 0, tolerance*largest+1e-5) {
			t.Errorf("derivatives by %s (unknown %d) are off by %v, and the largest is %v", u.Name, i, worst, largest)
		}
	}
}

func TestEveryBuiltInModelAgreesWithTheSolverAndItsDifferences(t *testing.T) {
	for _, name := range metapop.BuiltinNames() {
		t.Run(name, func(t *testing.T) {
			model := testenv.Must(metapop.Builtin(name))
			c := trial{
				network: testenv.Must(mobility.Single(1e6)), scenario: metapop.Scenario{Model: model},
				unknowns: []Unknown{{Name: model.Infected[0]}}, values: []float64{300},
			}
			for _, p := range model.Parameters {
				if node := testenv.Must(expr.Parse(p.Expression)); node.Op == expr.OpNumber && node.Value > 0 {
					// Off the round values, at which a switch in time can fall on the end of a day.
					c.unknowns = append(c.unknowns, Unknown{Name: p.Name})
					c.values = append(c.values, node.Value*0.987)
				}
			}
			c.check(t, 1e-3)
		})
	}
}

func TestPeriodsPlacesIntroductionsAndScalesUnderCommuting(t *testing.T) {
	trial{
		network: towns(),
		scenario: metapop.Scenario{
			Model:         testenv.Must(metapop.Builtin("seiiar")),
			Parameters:    []metapop.Setting{{Name: "latent_period", Value: 2, Period: metapop.Period{From: 7}}},
			Introductions: []metapop.Introduction{{Place: 2, Compartment: "I", Count: 20, Day: 5}},
			Interventions: []metapop.Intervention{{Period: metapop.Period{From: 20, Until: 30}, Scale: map[string]float64{"beta": 0.5}, Places: []int{1}}},
		},
		unknowns: []Unknown{
			{Name: "E", Places: []int{0}}, {Name: "infectious_period"},
			{Name: "r0", Period: metapop.Period{Until: 15}}, {Name: "r0", Period: metapop.Period{From: 15}, Places: []int{0, 1}},
		},
		values: []float64{50, 8, 3, 2},
	}.check(t, 1e-5)
}

func TestADelayAndItsHistoryUnderRestrictedMigration(t *testing.T) {
	trial{
		network: towns(),
		scenario: metapop.Scenario{
			Model: testenv.Must(metapop.Builtin("si2r2")), Migration: map[string]float64{"S": 0.1, "I1": 0.3},
			Initial:       []metapop.Initial{{Place: 1, Compartment: "I1", Count: 30}, {Place: 2, Compartment: "I1", Count: 30}},
			Interventions: []metapop.Intervention{{Period: metapop.Period{From: 10}, Commuting: []metapop.LinkShare{{Links: []int{0}, Keep: 0.2}}}},
		},
		unknowns: []Unknown{{Name: "I1", Places: []int{0}}, {Name: "S", Places: []int{0}}, {Name: "tau"}, {Name: "sigma", Places: []int{1}}, {Name: Migration}},
		values:   []float64{100, 30_000, 6.3, 0.02, 0.7},
	}.check(t, 1e-4)
}

func TestASwitchThatTripsMovesWithTheUnknowns(t *testing.T) {
	model := testenv.Must(metapop.ParseModel("test", []byte("name: tank\nparameters: {fill: 1, top: 1}\nequations: {y: \"y < top ? fill : fill / 4\"}\nhistory: {y: 0}")))
	trial{
		network: testenv.Must(mobility.Single(0)), scenario: metapop.Scenario{Model: model},
		unknowns: []Unknown{{Name: "fill"}, {Name: "top"}}, values: []float64{0.9, 11},
	}.check(t, 1e-2)
}

func TestAFlowStopsWhenItsSourceIsEmpty(t *testing.T) {
	model := testenv.Must(metapop.ParseModel("test", []byte(`
name: vaccination
compartments: [S, V]
infected: []
parameters: {doses: 1}
transitions: [{from: S, to: V, flow: doses}]`)))
	for _, network := range []*mobility.Network{testenv.Must(mobility.Single(50_000)), towns()} {
		trial{network: network, scenario: metapop.Scenario{Model: model}, unknowns: []Unknown{{Name: "doses"}}, values: []float64{4950}}.check(t, 1e-3)
	}
}

func TestWhatHasNoDerivativeIsRefused(t *testing.T) {
	sir := testenv.Must(metapop.Builtin("sir"))
	for want, s := range map[string]metapop.Scenario{
		"occasional travel":      {Model: sir, Travel: 0.1},
		"triggered":              {Model: sir, Interventions: []metapop.Intervention{{When: &metapop.Trigger{Measure: "I"}}}},
		"in a model with delays": {Model: testenv.Must(metapop.Builtin("si2r2"))},
	} {
		if _, err := New(Spec{Network: towns(), Scenario: &s}); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal of %s", err, want)
		}
	}
}

func TestDatedCutsOfCommutingStopAndResumeTheSamePeople(t *testing.T) {
	cut := func(from, until int, keep float64, links ...int) metapop.Intervention {
		return metapop.Intervention{Period: metapop.Period{From: from, Until: until}, Commuting: []metapop.LinkShare{{Links: links, Keep: keep}}}
	}
	trial{
		network: towns(),
		scenario: metapop.Scenario{
			Model:         testenv.Must(metapop.Builtin("seir")),
			Interventions: []metapop.Intervention{cut(0, 3, 0, 0, 1, 2), cut(8, 20, 0.7, 0, 1, 2), cut(12, 16, 0.3, 0, 2), cut(30, 0, 0.7, 1)},
			// The second introduction needs more than the 15,000 who stay in their place.
			Introductions: []metapop.Introduction{{Place: 2, Compartment: "I", Count: 20, Day: 5}, {Place: 1, Compartment: "R", Count: 17_000}},
		},
		unknowns: []Unknown{{Name: "E", Places: []int{0}}, {Name: "beta", Period: metapop.Period{From: 10}}},
		values:   []float64{50, 0.6},
	}.check(t, 1e-5)
}

func TestIntroductionsTakeTheCommutersOfEachLinkInProportion(t *testing.T) {
	y := []float64{10, 0, 30, 0, 10, 0}
	jump{offset: 1, count: 30, from: []int{0, 2, 4}}.apply(y)
	if want := []float64{0, 10, 15, 15, 5, 5}; !slices.Equal(y, want) {
		t.Errorf("got %v, want %v", y, want)
	}
}

func TestAPulseInTimeIsNotSteppedOver(t *testing.T) {
	model := testenv.Must(metapop.ParseModel("test", []byte("parameters: {dose: 1}\nequations: {y: \"t > 10.1 and t < 10.2 ? dose : 0\"}")))
	trial{
		network: testenv.Must(mobility.Single(0)), scenario: metapop.Scenario{Model: model},
		unknowns: []Unknown{{Name: "dose"}}, values: []float64{1e5},
	}.check(t, 1e-6)
}
