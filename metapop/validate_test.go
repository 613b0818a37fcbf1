package metapop

import (
	"math"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
)

func TestAScenarioIsCheckedAgainstItsModelAndNetwork(t *testing.T) {
	model, err := Builtin("sir")
	if err != nil {
		t.Fatal(err)
	}
	one := func(i Intervention) Scenario { return Scenario{Interventions: []Intervention{i}} }
	ages := &Ages{Labels: []string{"all"}, Residents: [][]int64{{1}, {1}, {1}}}
	immunise := map[string]string{"S": "R"}
	for want, s := range map[string]Scenario{
		"":                               {Parameters: []Setting{{Name: "beta", Value: 1, Period: Period{2, 5}, Places: []int{2}}}, Introductions: []Introduction{{Place: 2, Compartment: "I", Count: 1, Day: 10}}},
		"cannot last 40000 days":         {Days: 40000},
		`no parameter "bta"`:             {Parameters: []Setting{{Name: "bta"}}},
		"beta is NaN":                    {Parameters: []Setting{{Name: "beta", Value: math.NaN()}}},
		"from day 5 until day 5":         {Parameters: []Setting{{Name: "beta", Period: Period{5, 5}}}},
		"no place 3":                     {Initial: []Initial{{Place: 3, Compartment: "I", Count: 1}}},
		"initial count in I is -1":       {Initial: []Initial{{Place: 0, Compartment: "I", Count: -1}}},
		"before day 0":                   {Introductions: []Introduction{{Place: 0, Compartment: "I", Count: 1, Day: -1}}},
		"after the last day":             {Introductions: []Introduction{{Place: 0, Compartment: "I", Count: 1, Day: 11}}},
		"taken from S":                   {Introductions: []Introduction{{Place: 0, Compartment: "S", Count: 1, Day: 0}}},
		"travel is 1.5":                  {Travel: 1.5},
		`no compartment "A"`:             {Migration: map[string]float64{"A": 1, "B": 1, "S": 1}},
		"no link 2":                      one(Intervention{Commuting: []LinkShare{{Links: []int{2}}}}),
		"commuting kept is 2":            one(Intervention{Commuting: []LinkShare{{Keep: 2}}}),
		"no place -1":                    one(Intervention{Travel: []TripShare{{Destinations: []int{-1}}}}),
		"the scale of beta is -0.5":      one(Intervention{Scale: map[string]float64{"beta": -0.5}}),
		`no measure "new_E"`:             one(Intervention{When: &Trigger{Measure: "new_E"}}),
		"cannot watch -7 days":           one(Intervention{When: &Trigger{Measure: "I", Window: -7}}),
		"a week has no day 7":            one(Intervention{Every: []int{7}}),
		"the scenario has none":          one(Intervention{Ages: SelectAges(0)}),
		`no setting of contact "school"`: one(Intervention{Contacts: map[string]float64{"school": 0}}),
		"does not fit the network":       {Ages: &Ages{Labels: []string{"all"}}},
		"no age group 1":                 {Ages: ages, Parameters: []Setting{{Name: "beta", Ages: SelectAges(1)}}},
		"moves nobody":                   {Campaigns: []Campaign{{Doses: 1}}},
		"one of them is infected":        {Campaigns: []Campaign{{Moves: map[string]string{"I": "R"}}}},
		"comes after no other":           {Campaigns: []Campaign{{After: 21, Moves: immunise}}},
		"cannot have NaN doses":          {Campaigns: []Campaign{{Doses: math.NaN(), Moves: immunise}}},
	} {
		s.Model = model
		s.Days = max(s.Days, 10)
		err := s.Validate(3, 2)
		if want == "" && err != nil || want != "" && (!fault.Is(err) || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
