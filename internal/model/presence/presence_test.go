package presence

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

func threePlaces() *mobility.Network {
	places := []odmatrix.Place{{ID: "a", Population: 100}, {ID: "b", Population: 50}, {ID: "c", Population: 10}}
	flows := []odmatrix.Flow{{Origin: "a", Destination: "b", Count: 30}, {Origin: "a", Destination: "c", Count: 5}, {Origin: "c", Destination: "a", Count: 10}}
	return testenv.Must(mobility.New(places, flows))
}

func TestCommutersAreAtWorkByDayAndAtHomeByNight(t *testing.T) {
	census := New(threePlaces())
	for daytime, want := range map[bool][]int64{true: {75, 80, 5}, false: {100, 50, 10}} {
		present := make([]int64, census.Places())
		for home := range census.Places() {
			for group := range census.GroupsOf(home) {
				present[group.Site(daytime)] += group.People
			}
		}
		stated := map[bool][]int64{true: census.ByDay, false: census.Residents}[daytime]
		if !slices.Equal(present, want) || !slices.Equal(stated, want) {
			t.Errorf("daytime %v: the groups give %v and the census %v, want %v", daytime, present, stated, want)
		}
	}
}

func TestWithoutCommutingEveryoneStays(t *testing.T) {
	groups := slices.Collect(WithoutCommuting(threePlaces()).GroupsOf(0))
	if want := []Group{{0, 0, NoLink, 100}}; !slices.Equal(groups, want) {
		t.Errorf("got %v, want %v", groups, want)
	}
}
