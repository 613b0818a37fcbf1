package presence

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

func TestAgesKeepTheTotalsOfLinksAndPlaces(t *testing.T) {
	ages := &metapop.Ages{
		Labels:    []string{"young", "adult", "old"},
		Residents: [][]int64{{40, 50, 10}, {0, 50, 0}, {3, 4, 3}},
		Commuting: []float64{0.5, 1, 0},
	}
	census := testenv.Must(New(threePlaces()).ByAge(ages))
	residents := make([]int64, 9)
	commuters := make([]int64, 9)
	byDay := make([]int64, 9)
	for home := range census.Places() {
		for group := range census.GroupsOf(home) {
			left := group.People
			for age, people := range census.AgesOf(group) {
				left -= people
				residents[census.Cell(home, age)] += people
				byDay[census.Cell(group.Work, age)] += people
				if group.Link != NoLink {
					commuters[census.Cell(home, age)] += people
				}
			}
			if left != 0 {
				t.Errorf("the ages of %+v leave %d out", group, left)
			}
		}
	}
	if !slices.Equal(residents, slices.Concat(ages.Residents...)) || !slices.Equal(byDay, census.ByDayByAge) {
		t.Errorf("the groups hold %v by night and %v by day", residents, byDay)
	}
	// The first place's 35 commuters divide as 0.5 × 40 to 1 × 50. The last place's ten need even the old.
	if want := []int64{10, 25, 0, 0, 0, 0, 3, 4, 3}; !slices.Equal(commuters, want) {
		t.Errorf("the commuters are %v, want %v", commuters, want)
	}
}

func TestAgesThatDoNotAddUpAreRefused(t *testing.T) {
	ages := &metapop.Ages{Labels: []string{"all"}, Residents: [][]int64{{100}, {49}, {10}}}
	if _, err := New(threePlaces()).ByAge(ages); !fault.Is(err) {
		t.Errorf("got %v", err)
	}
}
