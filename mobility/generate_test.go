package mobility_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

var trueModels = []mobility.FlowModel{
	{Law: mobility.Gravity, Share: 0.4, City: 60000, Attraction: 0.9, Decay: 1.5, Fade: 0.04},
	{Law: mobility.Radiation, Share: 0.3, City: 200000, Selectivity: 0.8},
}

// weightByFormula is the weight of a workplace, as the laws' comments state it.
func weightByFormula(m mobility.FlowModel, places []odmatrix.Place, home, work odmatrix.Place) float64 {
	km := mobility.Distance(home, work)
	if m.Law == mobility.Gravity {
		return math.Pow(work.Population, m.Attraction) * math.Pow(1+km, -m.Decay) * math.Exp(-m.Fade*km)
	}
	nearer := 0.0 // with the home
	for _, place := range places {
		if mobility.Distance(home, place) < km {
			nearer += place.Population
		}
	}
	return math.Pow(home.Population/nearer, m.Selectivity) - math.Pow(home.Population/(nearer+work.Population), m.Selectivity)
}

func TestGeneratedFlowsFollowTheirLaw(t *testing.T) {
	// The strip is long enough for gravity to pass over most of it.
	places := scatteredTowns(150, 12)
	for _, model := range trueModels {
		network, err := mobility.Generate(places, model)
		testenv.NoError(t, err)
		for home := 0; home < len(places); home += 10 {
			from := places[home]
			weights := make([]float64, len(places))
			counts := make([]float64, len(places))
			sum, leaving := 0.0, 0.0
			for work, to := range places {
				if work != home {
					weights[work] = weightByFormula(model, places, from, to)
					sum += weights[work]
				}
			}
			for _, link := range network.LinksFrom(home) {
				counts[link.Work] = float64(link.Commuters)
				leaving += float64(link.Commuters)
			}
			if want := math.Round(from.Population * model.Share / math.Sqrt(1+from.Population/model.City)); leaving != want {
				t.Errorf("%s: %v leave %d, want %v", model.Law, leaving, home, want)
			}
			for work, count := range counts {
				if want := leaving * weights[work] / sum; !testenv.Within(count, want, 2+0.002*want) {
					t.Errorf("%s: %v go from %d to %d, want %v", model.Law, count, home, work, want)
				}
			}
		}
	}
}

func TestTheTableOfDeterrenceIsExactToFiveDigits(t *testing.T) {
	// Places are so large that rounding to whole people hides no error.
	places := scatteredTowns(8, 1)
	for i := range places {
		places[i].Population *= 1e6
	}
	model := trueModels[0]
	model.City = 1e12
	links := testenv.Must(mobility.Generate(places, model)).LinksFrom(0)
	perWeight := func(link mobility.Link) float64 {
		return float64(link.Commuters) / weightByFormula(model, places, places[0], places[link.Work])
	}
	for _, link := range links[1:] {
		testenv.Near(t, "the commuters for each unit of weight", perWeight(link)/perWeight(links[0]), 1, 2e-5)
	}
}

func TestRoundingFavoursNoWorkplace(t *testing.T) {
	// Each of 400 hamlets has three commuters, and two equal cities to choose from.
	places := scatteredTowns(402, 0)
	for i := range places {
		places[i].Population = 3
		places[i].Lat = 45
	}
	places[400].Population = 1e9
	places[401].Population = 1e9
	network := testenv.Must(mobility.Generate(places, mobility.FlowModel{Law: mobility.Gravity, Share: 1, City: 1e12, Attraction: 1}))
	toFirst := 0.0
	for _, link := range network.Links() {
		if link.Home < 400 && link.Work == 400 {
			toFirst += float64(link.Commuters)
		}
	}
	testenv.Near(t, "the number who go to the first city", toFirst, 600, 5)
}

func checkFit(t *testing.T, network *mobility.Network, want mobility.FlowModel, tolerance float64) mobility.FlowModel {
	t.Helper()
	got, err := mobility.FitFlowModel(network, want.Law)
	testenv.NoError(t, err)
	for _, pair := range [][2]float64{
		{got.Share, want.Share}, {got.City, want.City}, {got.Attraction, want.Attraction}, {got.Decay, want.Decay},
		{got.Fade, want.Fade}, {got.Selectivity, want.Selectivity},
	} {
		if !testenv.Within(pair[0], pair[1], tolerance*pair[1]) {
			t.Fatalf("fitted %+v, want %+v", got, want)
		}
	}
	return got
}

func TestAFitRecoversTheCoefficients(t *testing.T) {
	for _, model := range trueModels {
		model.Clump = 2
		network, err := mobility.Generate(scatteredTowns(300, 2), model)
		testenv.NoError(t, err)
		if got := checkFit(t, network, model, 0.015); !testenv.Within(got.Clump, 2, 0.1) {
			t.Errorf("%s: clump %v, want 2", model.Law, got.Clump)
		}
	}
}

func TestTheDefaultCoefficientsAreTheCensusFit(t *testing.T) {
	matrix, err := odmatrix.Read(testenv.Shared(t, "data/lombardy/nodes.csv"), testenv.Shared(t, "data/lombardy/flows.csv"), odmatrix.Options{})
	testenv.NoError(t, err)
	census, err := mobility.New(matrix.Places, matrix.Flows)
	testenv.NoError(t, err)
	for _, law := range []mobility.Law{mobility.Gravity, mobility.Radiation} {
		want, _ := mobility.NewFlowModel(law)
		if got := checkFit(t, census, want, 0.001); !testenv.Within(got.Clump, want.Clump, 0.01) {
			t.Errorf("%s: clump %v, want %v", law, got.Clump, want.Clump)
		}
	}
}

func TestOddMapsGetFlows(t *testing.T) {
	at := func(id string, population, lat, lon float64) odmatrix.Place {
		return odmatrix.Place{ID: id, Population: population, Lat: lat, Lon: lon, Located: true}
	}
	for name, c := range map[string]struct {
		places []odmatrix.Place
		links  int
	}{
		"one place":      {[]odmatrix.Place{at("a", 1000, 0, 0)}, 0},
		"one spot":       {[]odmatrix.Place{at("a", 1000, 5, 5), at("b", 1000, 5, 5)}, 2},
		"antipodes":      {[]odmatrix.Place{at("a", 1000, 0, 0), at("b", 1000, 0, 180)}, 2},
		"an empty place": {[]odmatrix.Place{at("a", 1000, 5, 5), at("b", 0, 5, 5.1), at("c", 1000, 5, 5.2)}, 2},
		"billions":       {[]odmatrix.Place{at("a", 3e9, 5, 5), at("b", 3e9, 6, 6)}, 2},
	} {
		for _, model := range trueModels {
			if network, err := mobility.Generate(c.places, model); err != nil || len(network.Links()) != c.links {
				t.Errorf("%s, %s: got %v, %v", name, model.Law, network, err)
			}
		}
	}
}

func TestWhatCannotBeModelledIsRefused(t *testing.T) {
	tooMany := trueModels[0]
	tooMany.Share = 1.5
	isolated, _ := mobility.New(scatteredTowns(9, 1), nil)
	second := func(_ *mobility.Network, err error) error { return err }
	_, unknown := mobility.NewFlowModel("magnetism")
	_, unfitted := mobility.FitFlowModel(isolated, mobility.Gravity)
	for want, err := range map[string]error{
		"a has no coordinates":         second(mobility.Generate([]odmatrix.Place{{ID: "a"}}, trueModels[0])),
		"the coefficient share is 1.5": second(mobility.Generate(scatteredTowns(2, 1), tooMany)),
		"among 50000 places at most":   second(mobility.Generate(scatteredTowns(50_001, 1), trueModels[0])),
		`unknown law "magnetism"`:      unknown,
		"do not determine":             unfitted,
	} {
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
