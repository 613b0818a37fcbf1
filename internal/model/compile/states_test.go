package compile

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

func vaccineModel(more ...metapop.Transition) *metapop.Model {
	return &metapop.Model{
		Compartments: []string{"S", "V", "W", "I", "R", "D"},
		Infected:     []string{"I"},
		Transitions: append([]metapop.Transition{
			{From: "S", To: "I", Rate: "0.5 * I / N"},
			{From: "I", To: "R", Rate: "0.3"},
			{From: "I", To: "D", Rate: "0.1"},
		}, more...),
	}
}

// describe lists the transitions, with their rates where every state and N are 1.
func describe(s *System) []string {
	var lines []string
	for _, t := range s.Transitions {
		line := fmt.Sprintf("%s>%s %.3g", s.States[t.From], s.States[t.To], t.Rate.Eval(func(string) float64 { return 1 }))
		if t.Campaign != NoCampaign {
			line = fmt.Sprintf("%s>%s dose %d", s.States[t.From], s.States[t.To], t.Campaign)
		}
		lines = append(lines, line)
	}
	return slices.Sorted(slices.Values(lines))
}

func TestStagesKeepTheMeanStayAndTheShareOfEachExit(t *testing.T) {
	model := vaccineModel()
	model.Erlang = map[string]int{"I": 3}
	s := testenv.Must(New(model))
	// Three stages at the rate 1.2 last 2.5 days, as one at 0.4 does. All three infect.
	want := []string{"I#2>I#3 1.2", "I#3>D 0.3", "I#3>R 0.9", "I>I#2 1.2", "S>I 1.5"}
	if got := describe(s); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	people := testenv.Must(s.Measure("I"))
	entries := testenv.Must(s.Measure("new_I"))
	if len(people.Compartments) != 3 || len(entries.Transitions) != 1 {
		t.Errorf("I sums %v and new_I %v, want three states and one transition", people.Compartments, entries.Transitions)
	}
}

func TestAStayThatCannotHaveStagesIsRefused(t *testing.T) {
	for name, stages := range map[string]int{"S": 2, "D": 2, "I": 0, "X": 2, "R": 1000} {
		model := vaccineModel()
		model.Erlang = map[string]int{name: stages}
		if _, err := New(model); !fault.Is(err) {
			t.Errorf("%s in %d stages: got %v", name, stages, err)
		}
	}
}

func TestDosesAreRememberedOnlyWhereTheyCouldBeGivenAgain(t *testing.T) {
	first := metapop.Campaign{Moves: map[string]string{"S": "V"}}
	second := metapop.Campaign{Moves: map[string]string{"V": "W"}}
	for name, c := range map[string]struct {
		scenario metapop.Scenario
		want     []string
	}{
		"two doses": {
			metapop.Scenario{Model: vaccineModel(), Campaigns: []metapop.Campaign{first, second}},
			[]string{"I>D 0.1", "I>R 0.3", "S>I 0.5", "S>V dose 0", "V>W dose 1"},
		},
		"a vaccine that wanes": {
			metapop.Scenario{Model: vaccineModel(metapop.Transition{From: "V", To: "S", Rate: "0.01"}), Campaigns: []metapop.Campaign{first}},
			[]string{"I>D 0.1", "I>R 0.3", "S#2>I 0.5", "S>I 0.5", "S>V dose 0", "V>S#2 0.01"},
		},
		"immunity that wanes": {
			metapop.Scenario{Model: vaccineModel(metapop.Transition{From: "R", To: "S", Rate: "0.01"}), Campaigns: []metapop.Campaign{first}},
			[]string{"I#2>D 0.1", "I#2>R#2 0.3", "I>D 0.1", "I>I#2 dose 0", "I>R 0.3", "R#2>S#2 0.01", "R>R#2 dose 0", "R>S 0.01", "S#2>I#2 1", "S>I 1", "S>V dose 0"},
		},
	} {
		s := testenv.Must(For(&c.scenario))
		if got := describe(s); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
		if !s.Serves(&c.scenario) || s.Serves(&metapop.Scenario{Model: c.scenario.Model}) {
			t.Errorf("%s: the system should serve this scenario, and not one without campaigns", name)
		}
	}
}
