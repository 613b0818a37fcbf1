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
	// valuesWithin, unless zero, loosens the comparison of the solutions themselves.
	valuesWithin float64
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
			s.Parameters = append(s.Parameters, metapop.Setting{Name: u.Name, Value: values[i], Period: u.Period, Places: u.Places, Ages: u.Ages})
		default:
			s.Initial = append(s.Initial, metapop.Initial{Place: append(u.Places, 0)[0], Compartment: u.Name, Count: values[i], Ages: u.Ages})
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
			for age := range solution.Ages() {
				table[day] = append(table[day], solution.AgeRow(0, age, day)...)
			}
		}
		return table
	}
	want := solve(c.values)
	spec := Spec{Network: c.network, Scenario: &c.scenario, Unknowns: c.unknowns}
	for _, p := range places {
		for _, name := range measures {
			spec.Outputs = append(spec.Outputs, Output{Expression: expr.Name(name), Places: []int{p}})
		}
	}
	for age := 0; c.scenario.Ages != nil && age < c.scenario.Ages.Count(); age++ {
		for _, name := range measures {
			spec.Outputs = append(spec.Outputs, Output{Expression: expr.Name(name), Ages: metapop.SelectAges(age)})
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
			if got := solver.Value(o, day); !testenv.Within(got, value, max(c.valuesWithin, 1e-5)*max(1, math.Abs(value))) {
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
			Parameters:    []metapop.Setting{{Name: "latent_period", Value: 2, From: 7}},
			Introductions: []metapop.Introduction{{Place: 2, Compartment: "I", Count: 20, Day: 5}},
			Interventions: []metapop.Intervention{{From: 20, Until: 30, Scale: map[string]float64{"beta": 0.5}, Places: []int{1}}},
		},
		unknowns: []Unknown{
			{Name: "E", Places: []int{0}}, {Name: "infectious_period"},
			{Name: "r0", Until: 15}, {Name: "r0", From: 15, Places: []int{0, 1}},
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
			Interventions: []metapop.Intervention{{From: 10, Commuting: []metapop.LinkShare{{Links: []int{0}, Keep: 0.2}}}},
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
		return metapop.Intervention{From: from, Until: until, Commuting: []metapop.LinkShare{{Links: links, Keep: keep}}}
	}
	trial{
		network: towns(),
		scenario: metapop.Scenario{
			Model:         testenv.Must(metapop.Builtin("seir")),
			Interventions: []metapop.Intervention{cut(0, 3, 0, 0, 1, 2), cut(8, 20, 0.7, 0, 1, 2), cut(12, 16, 0.3, 0, 2), cut(30, 0, 0.7, 1)},
			// The second introduction needs more than the 15,000 who stay in their place.
			Introductions: []metapop.Introduction{{Place: 2, Compartment: "I", Count: 20, Day: 5}, {Place: 1, Compartment: "R", Count: 17_000}},
		},
		unknowns: []Unknown{{Name: "E", Places: []int{0}}, {Name: "beta", From: 10}},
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

// withAges gives a scenario three ages, of which the second is empty, and contacts by day and by night.
func withAges(network *mobility.Network, s metapop.Scenario) metapop.Scenario {
	s.Ages = &metapop.Ages{Labels: []string{"young", "none", "old"}, Commuting: []float64{0.2, 1, 1}, Contacts: []metapop.Contacts{
		{Name: "school", Time: metapop.ByDay, Matrix: [][]float64{{3, 0, 0}, {0, 0, 0}, {1, 0, 0}}},
		{Name: "home", Matrix: [][]float64{{0, 1, 2}, {0, 0, 0}, {2, 1, 2}}},
	}}
	for i, place := range network.Places() {
		young := int64(place.Population) / int64(3+i)
		s.Ages.Residents = append(s.Ages.Residents, []int64{young, 0, int64(place.Population) - young})
	}
	return s
}

var young, old = metapop.SelectAges(0), metapop.SelectAges(2)

func TestAgesStagesWeekendsAndCampaigns(t *testing.T) {
	model := testenv.Must(metapop.ParseModel("test", []byte(`
compartments: [S, V, W, E, I, R]
infected: [E, I]
erlang: {E: 2}
parameters: {beta: 0.5, gamma: 0.2, leak: 0.3}
transitions:
  - {from: S, to: E, rate: beta * I / N}
  - {from: V, to: E, rate: leak * beta * I / N}
  - {from: E, to: I, rate: 0.4}
  - {from: I, to: R, rate: gamma}`)))
	scenario := metapop.Scenario{
		Model:         model,
		Initial:       []metapop.Initial{{Compartment: "R", Count: 2000}, {Compartment: "R", Count: 500, Ages: old}},
		Introductions: []metapop.Introduction{{Compartment: "E", Count: 20, Day: 5}},
		Interventions: []metapop.Intervention{
			{Every: []int{5, 6}, Contacts: map[string]float64{"school": 0.1}, Places: []int{0}},
			{Every: []int{6}, Ages: old, Scale: map[string]float64{"beta": 0.5}},
		},
		Campaigns: []metapop.Campaign{
			{From: 3, Doses: 2000, Order: []metapop.Priority{{Ages: old, Uptake: 1}}, Moves: map[string]string{"S": "V"}},
			{After: 7, Moves: map[string]string{"V": "W"}},
		},
	}
	c := trial{
		network:  testenv.Must(mobility.Single(50_000)),
		unknowns: []Unknown{{Name: "I", Places: []int{0}}, {Name: "beta", Ages: young}, {Name: "beta", Ages: old}, {Name: "leak"}},
		values:   []float64{100, 0.6, 0.4, 0.25},
	}
	c.scenario = withAges(c.network, scenario)
	c.check(t, 1e-5)

	// Among commuters, the solver gives each half day's doses at its ends.
	c.network = towns()
	scenario.Campaigns = []metapop.Campaign{{Doses: 500, Moves: map[string]string{"S": "V"}}}
	scenario.Interventions = append(scenario.Interventions,
		metapop.Intervention{From: 10, Ages: old, Commuting: []metapop.LinkShare{{Links: []int{0, 1}, Keep: 0.3}}})
	c.scenario = withAges(c.network, scenario)
	c.valuesWithin = 0.01
	c.check(t, 1e-3)
}

func TestADelayByAgeUnderMigration(t *testing.T) {
	model := testenv.Must(metapop.ParseModel("test", []byte(`
compartments: [S, I, R]
infected: [I]
parameters: {beta: 0.4, tau: 2}
equations: {W: "0.01 * lag(I, 1) - W"}
history: {I: 20 * exp(t / 5)}
transitions:
  - {from: S, to: I, rate: "beta * lag(I, tau) / N + W / 10000"}
  - {from: I, to: R, flow: 0.2 * I^2 / (I + 10)}`)))
	trial{
		network:  towns(),
		scenario: withAges(towns(), metapop.Scenario{Model: model, Migration: map[string]float64{"S": 0.1, "I": 0.3}}),
		unknowns: []Unknown{{Name: "tau", Ages: old}, {Name: "beta"}, {Name: Migration}, {Name: "R", Places: []int{1}, Ages: young}},
		values:   []float64{3.3, 0.45, 0.7, 800},
	}.check(t, 1e-4)
}
