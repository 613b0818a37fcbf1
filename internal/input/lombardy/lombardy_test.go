package lombardy

import (
	"cmp"
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// figures are what decides how fast an epidemic crosses a network.
func figures(t *testing.T, network *mobility.Network) map[string]float64 {
	milano, err := network.Find("015146")
	testenv.NoError(t, err)
	sums := map[string]float64{"links": float64(len(network.Links()))}
	places := network.Places()
	for _, link := range network.Links() {
		home := places[link.Home]
		work := places[link.Work]
		people := float64(link.Commuters)
		sums["commuters"] += people
		sums["kilometres"] += people * mobility.Distance(home, work)
		if home.Columns["province"] != work.Columns["province"] {
			sums["commuters between provinces"] += people
		}
		if link.Work == milano {
			sums["commuters to Milano"] += people
		}
	}
	for i, distance := range network.EffectiveDistances(milano) {
		if !math.IsInf(distance, 1) {
			sums["residents' effective distance from Milano"] += distance * places[i].Population
		}
	}
	return sums
}

func TestTheNetworkHasLombardysCommunes(t *testing.T) {
	network, err := Network()
	testenv.NoError(t, err)
	population := 0.0
	for i, place := range network.Places() {
		population += place.Population
		if !testenv.Within(place.Lat, 45.65, 1.05) || !testenv.Within(place.Lon, 9.95, 1.55) || len(network.LinksFrom(i)) == 0 {
			t.Errorf("%v lies elsewhere, or has no links", place)
		}
	}
	if provinces, _, _ := network.Groups("province"); len(network.Places()) != 1506 || len(provinces) != 12 || population != 9_704_151 {
		t.Errorf("%d communes in %v, with %v people", len(network.Places()), provinces, population)
	}
}

func TestTheModelledFlowsResembleTheCensus(t *testing.T) {
	matrix, err := odmatrix.Read(testenv.Shared(t, "data/lombardy/nodes.csv"), testenv.Shared(t, "data/lombardy/flows.csv"), odmatrix.Options{})
	testenv.NoError(t, err)
	census, err := mobility.New(matrix.Places, matrix.Flows)
	testenv.NoError(t, err)
	modelled, err := Network()
	testenv.NoError(t, err)
	got := figures(t, modelled)
	// The law knows neither borders nor railways, so the other figures may be off by a quarter.
	fitted := map[string]float64{"commuters": 0.001, "kilometres": 0.01, "links": 0.07}
	for name, want := range figures(t, census) {
		if !testenv.Within(got[name]/want, 1, cmp.Or(fitted[name], 0.25)) {
			t.Errorf("%s: %.0f, and %.0f in the census", name, got[name], want)
		}
	}
}

func TestTilesAreJoinedAndAsDenseAsTheOriginal(t *testing.T) {
	one, err := Network()
	testenv.NoError(t, err)
	two, err := Tiled(2)
	testenv.NoError(t, err)
	milano, _ := two.Find("Milano")
	twin, err := two.Find("Milano-2")
	if ratio := float64(len(two.Links())) / float64(len(one.Links())); err != nil || !testenv.Within(ratio, 2, 0.05) || math.IsInf(two.EffectiveDistances(milano)[twin], 1) {
		t.Errorf("%v times the links, no path between the tiles, or %v", ratio, err)
	}
}
