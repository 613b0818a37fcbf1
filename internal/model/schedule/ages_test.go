package schedule_test

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/metapop"
)

var old = metapop.SelectAges(1)

// twoAges has contacts whose sum, {{3, 1}, {1, 3}}, has the spectral radius 4.
func twoAges() *metapop.Ages {
	return &metapop.Ages{
		Labels:    []string{"young", "old"},
		Residents: [][]int64{{90, 10}, {100, 100}, {300, 0}, {200, 200}},
		Contacts: []metapop.Contacts{
			{Name: "school", Matrix: [][]float64{{2, 0}, {0, 0}}, Time: metapop.ByDay},
			{Name: "other", Matrix: [][]float64{{1, 1}, {1, 3}}},
		},
	}
}

func TestContactsFollowTheTimeOfDayTheWeekAndThePlace(t *testing.T) {
	s := metapop.Scenario{Days: 14, Ages: twoAges(), Interventions: []metapop.Intervention{
		{Every: []int{5, 6}, Contacts: map[string]float64{"school": 0.25}},
		{Places: []int{2}, Ages: old, Contacts: map[string]float64{"other": 0}},
	}}
	follow(t, s, nil, func(day int, line *schedule.Timeline, _ *compile.System) {
		school := 1.0
		if day%7 >= 5 {
			school = 0.25
		}
		for _, c := range [][2][]float64{
			{line.Mixing(0, true), {school + 0.25, 0.25, 0.25, 0.75}},
			{line.Mixing(0, false), {0.25, 0.25, 0.25, 0.75}},
			{line.Mixing(2, true), {school + 0.25, 0, 0, 0}},
		} {
			if !slices.EqualFunc(c[0], c[1], near) {
				t.Errorf("day %d: got %v, want %v", day, c[0], c[1])
			}
		}
	})
}

func TestParametersRestrictionsAndTriggersSelectAges(t *testing.T) {
	s := metapop.Scenario{
		Days:       4,
		Ages:       twoAges(),
		Parameters: []metapop.Setting{{Name: "beta", Value: 1}, {Name: "beta", Value: 3, Ages: old}},
		Interventions: []metapop.Intervention{{
			// The first place has ten old people, so 50% is five.
			When:      &metapop.Trigger{Measure: "I", Per: 100, Above: 50, Places: []int{0}, Ages: old},
			Ages:      old,
			Places:    []int{1},
			Scale:     map[string]float64{"beta": 0.5},
			Commuting: []metapop.LinkShare{{Links: []int{0}, Keep: 0.2}},
		}},
	}
	follow(t, s, func(day int) float64 { return float64(4 + day) }, func(day int, line *schedule.Timeline, sys *compile.System) {
		beta := func(place, age int) float64 {
			return line.ParametersOf(place, age)[slices.Index(sys.Parameters, "beta")]
		}
		got := []float64{beta(0, 0), beta(0, 1), beta(1, 0), beta(1, 1), beta(2, 1)}
		got = slices.Concat(got, line.KeepOf(0), line.KeepOf(1))
		want := []float64{1, 3, 1, 3, 3}
		if day >= 2 {
			want = []float64{1, 3, 1, 1.5, 3, 1, 1, 1, 0.2, 1, 1}
		}
		if !slices.Equal(got, want) {
			t.Errorf("day %d: got %v, want %v", day, got, want)
		}
	})
}
