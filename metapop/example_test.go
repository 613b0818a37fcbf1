package metapop_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/pendolo/pendolo/metapop"
)

func ExampleBuiltin() {
	model, err := metapop.Builtin("seiiar")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Compartments, model.Infected)
	// Output: [S E I Ia R] [E I Ia]
}

func ExampleParseModel() {
	_, err := metapop.ParseModel("sis.yaml", []byte(`compartments: [S, I]
infected: [I]
parameters: {beta: 0.3, gamma: 1/7}
transitions:
  - {from: S, to: I, rate: beta * I / N}
  - {from: I, to: S, rate: gama}
`))
	fmt.Println(err)
	// Output: sis.yaml:6: unknown name "gama" in "gama"; did you mean "gamma"?
}

func ExampleModel_WithParameter() {
	model, err := metapop.Builtin("sir")
	if err != nil {
		log.Fatal(err)
	}
	// R0 now stays 2.5, whatever a scenario makes of gamma.
	if model, err = model.WithParameter("beta", "2.5 * gamma"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Parameters[0])
	// Output: {beta 2.5 * gamma}
}

func ExampleScenario_Validate() {
	model, err := metapop.Builtin("sir")
	if err != nil {
		log.Fatal(err)
	}
	scenario := metapop.Scenario{
		Model:         model,
		Days:          100,
		Parameters:    []metapop.Setting{{Name: "beta", Value: 0.1, From: 30}},
		Introductions: []metapop.Introduction{{Place: 0, Compartment: "I", Count: 10, Day: 120}},
	}
	fmt.Println(scenario.Validate(1, 0))
	// Output: an introduction on day 120 comes after the last day, 100; introduce earlier, or simulate more days
}

func ExampleBuiltinNames() {
	fmt.Println(slices.Contains(metapop.BuiltinNames(), "sidarthe"))
	// Output: true
}

func ExampleBuiltinFile() {
	file, err := metapop.BuiltinFile("sir")
	if err != nil {
		log.Fatal(err)
	}
	model, err := metapop.ParseModel("my-sir.yaml", append(file, "equations: {sick_days: I}\n"...))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Compartments, model.Equations)
	// Output: [S I R] [{sick_days I}]
}

func ExampleModel_Validate() {
	model := metapop.Model{
		Compartments: []string{"S", "I"},
		Infected:     []string{"I"},
		Parameters:   []metapop.Formula{{Name: "beta", Expression: "0.3"}},
		Transitions:  []metapop.Transition{{From: "S", To: "E", Rate: "beta * I / N"}},
	}
	fmt.Println(model.Validate())
	// Output: the model has no compartment "E"; use one of S, I
}

func ExamplePeriod_Contains() {
	lockdown := metapop.Period{From: 30, Until: 60}
	fmt.Println(lockdown.Contains(30), lockdown.Contains(60))
	// Output: true false
}

// Whenever the first place has had over 100 infections per 100,000 residents in a week, halve transmission
// there for 14 days, and keep 30% of the commuters on two links.
func ExampleIntervention() {
	model, err := metapop.Builtin("seiiar")
	if err != nil {
		log.Fatal(err)
	}
	scenario := metapop.Scenario{Model: model, Days: 200, Interventions: []metapop.Intervention{{
		When:      &metapop.Trigger{Measure: "incidence", Window: 7, Per: 100000, Above: 100, Lasts: 14, Places: []int{0}},
		Scale:     map[string]float64{"beta": 0.5},
		Places:    []int{0},
		Commuting: []metapop.LinkShare{{Links: []int{0, 1}, Keep: 0.3}},
	}}}
	fmt.Println(scenario.Validate(2, 2))
	// Output: <nil>
}
