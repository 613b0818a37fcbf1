package mobility_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dominikbraun/graph"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// scatteredTowns lie at random in a strip so many degrees long, and their IDs sort as they are made.
func scatteredTowns(count int, degrees float64) []odmatrix.Place {
	random := rand.New(rand.NewPCG(1, 2))
	places := make([]odmatrix.Place, count)
	for i := range places {
		places[i] = odmatrix.Place{
			ID: strconv.Itoa(10000 + i), Population: math.Round(math.Exp(10 + random.NormFloat64())),
			Lat: 45 + random.Float64(), Lon: degrees * random.Float64(), Located: true,
		}
	}
	return places
}

func fractionalFlows(random *rand.Rand, places []odmatrix.Place, count int) []odmatrix.Flow {
	flows := make([]odmatrix.Flow, count)
	for i := range flows {
		flows[i] = odmatrix.Flow{Origin: places[random.IntN(len(places))].ID, Destination: places[random.IntN(len(places))].ID, Count: 5 * random.Float64()}
	}
	return flows
}

func TestRoundingKeepsEachHomesTotalWhateverTheOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	places := scatteredTowns(30, 1)
	flows := fractionalFlows(random, places, 1500)
	network, err := mobility.New(places, flows)
	testenv.NoError(t, err)
	pairs := map[[2]string]float64{}
	leaving := map[string]float64{}
	for _, flow := range flows {
		if flow.Origin != flow.Destination {
			pairs[[2]string{flow.Origin, flow.Destination}] += flow.Count
			leaving[flow.Origin] += flow.Count
		}
	}
	for home, place := range places {
		total := 0
		for _, link := range network.LinksFrom(home) {
			total += link.Commuters
			if !testenv.Within(float64(link.Commuters), pairs[[2]string{place.ID, places[link.Work].ID}], 1-1e-9) {
				t.Errorf("%v is no rounding of its flows", link)
			}
		}
		if float64(total) != math.Round(leaving[place.ID]) {
			t.Errorf("%d leave %s, want %v", total, place.ID, leaving[place.ID])
		}
	}
	slices.Reverse(places)
	random.Shuffle(len(flows), func(i, j int) { flows[i], flows[j] = flows[j], flows[i] })
	if again, err := mobility.New(places, flows); err != nil || !slices.Equal(again.Links(), network.Links()) {
		t.Errorf("shuffled input gives other links, or %v", err)
	}
}

func TestImpossibleNetworksAreRefused(t *testing.T) {
	two := []odmatrix.Place{{ID: "a", Name: "Alta", Population: 100}, {ID: "b"}}
	flow := func(origin, destination string, count float64) odmatrix.Flow {
		return odmatrix.Flow{Origin: origin, Destination: destination, Count: count}
	}
	for want, c := range map[string]struct {
		places []odmatrix.Place
		flows  []odmatrix.Flow
	}{
		"no places":                           {},
		`two places have the id "a"`:          {places: append(two[:1:1], two[0])},
		"the population of a is NaN":          {places: []odmatrix.Place{{ID: "a", Population: math.NaN()}}},
		"the limit is 1e+12":                  {places: []odmatrix.Place{{ID: "a", Population: 1e19}}},
		"lies at latitude 91":                 {places: []odmatrix.Place{{ID: "a", Lat: 91, Located: true}}},
		`a flow names "x"`:                    {two, []odmatrix.Flow{flow("x", "a", 1)}},
		`a flow names "y"`:                    {two, []odmatrix.Flow{flow("a", "y", 1)}},
		"the flow from a to b is -1":          {two, []odmatrix.Flow{flow("a", "b", -1)}},
		"Alta (a) has 100 residents, but 120": {two, []odmatrix.Flow{flow("a", "b", 60), flow("a", "b", 60)}},
	} {
		if _, err := mobility.New(c.places, c.flows); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNamesInMessagesCannotSteerTheTerminal(t *testing.T) {
	places := []odmatrix.Place{{ID: "\x1b[31mRED\a", Population: 10}}
	_, unknown := testenv.Must(mobility.New(places, nil)).Find("nowhere")
	_, unlocated := mobility.Generate(places, trueModels[0])
	for _, err := range []error{unknown, unlocated} {
		if err == nil || !strings.Contains(err.Error(), "RED") || strings.ContainsAny(err.Error(), "\x1b\a") {
			t.Errorf("got %q", err)
		}
	}
}

func TestDistanceIsTheHaversineFormulas(t *testing.T) {
	const radians = math.Pi / 180
	from := odmatrix.Place{Lat: 45, Lon: 9, Located: true}
	for step := 1e-3; step < 130; step *= 1.5 {
		to := odmatrix.Place{Lat: from.Lat - step, Lon: from.Lon + 1.3*step, Located: true}
		across := math.Sin(step * radians / 2)
		along := math.Sin(1.3 * step * radians / 2)
		want := 2 * 6371.0088 * math.Asin(math.Sqrt(across*across+math.Cos(from.Lat*radians)*math.Cos(to.Lat*radians)*along*along))
		if got := mobility.Distance(from, to); !testenv.Within(got/want, 1, 1e-9) {
			t.Errorf("to %v: %v km, want %v", to, got, want)
		}
	}
	if got := mobility.Distance(from, odmatrix.Place{}); !math.IsNaN(got) {
		t.Errorf("to nowhere: %v km", got)
	}
}

func TestEffectiveDistancesAreTheGraphLibrarysShortestPaths(t *testing.T) {
	places := scatteredTowns(40, 1)
	network := testenv.Must(mobility.New(places, fractionalFlows(rand.New(rand.NewPCG(5, 6)), places, 110)))
	commuters := network.Graph()
	neighbours := testenv.Must(commuters.AdjacencyMap())
	length := func(home, work string) float64 {
		leaving := 0
		for _, edge := range neighbours[home] {
			leaving += edge.Properties.Weight
		}
		return 1 + math.Log(float64(leaving)/float64(neighbours[home][work].Properties.Weight))
	}
	distances := network.DistanceGraph()
	reached := 0
	for to, got := range network.EffectiveDistances(0) {
		path, err := graph.ShortestPath(distances, places[0].ID, places[to].ID)
		if err != nil {
			if !math.IsInf(got, 1) {
				t.Errorf("to %d: %v, but no path leads there", to, got)
			}
			continue
		}
		reached++
		want := 0.0
		for k := 1; k < len(path); k++ {
			want += length(path[k-1], path[k])
		}
		testenv.Near(t, "the distance to "+places[to].ID, got, want, 1e-7)
	}
	if reached < 20 || reached == len(places) {
		t.Errorf("%d places are reached, so the test is weak", reached)
	}
}
