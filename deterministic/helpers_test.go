package deterministic_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

func builtin(name string) *metapop.Model { return testenv.Must(metapop.Builtin(name)) }

func parse(text string) *metapop.Model {
	return testenv.Must(metapop.ParseModel("test.yaml", []byte("name: test\n"+text)))
}

func single(population float64) *mobility.Network { return testenv.Must(mobility.Single(population)) }

// towns has four places of unequal size, of which the last is empty but has commuters by day.
func towns(scale float64) *mobility.Network {
	places := []odmatrix.Place{{ID: "a", Population: 5000 * scale}, {ID: "b", Population: 2000 * scale}, {ID: "c", Population: 800 * scale}, {ID: "d"}}
	flow := func(from, to string, count float64) odmatrix.Flow {
		return odmatrix.Flow{Origin: from, Destination: to, Count: count * scale}
	}
	return testenv.Must(mobility.New(places, []odmatrix.Flow{flow("a", "b", 400), flow("a", "d", 100), flow("b", "a", 700), flow("b", "c", 50), flow("c", "b", 300), flow("c", "d", 200)}))
}

var eachTown = []int{0, 1, 2, 3}

// outbreak introduces cases in the first place, into the first infected compartment.
func outbreak(model *metapop.Model, days int, cases float64) *metapop.Scenario {
	return &metapop.Scenario{Model: model, Days: days, Introductions: []metapop.Introduction{{Compartment: model.Infected[0], Count: cases}}}
}

func solve(t *testing.T, network *mobility.Network, scenario *metapop.Scenario, options deterministic.Options) *deterministic.Solution {
	t.Helper()
	solution, err := testenv.Must(deterministic.NewSolver(network, options)).Solve(t.Context(), scenario)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// total returns a measure of the whole network.
func total(s *deterministic.Solution, measure string, day int) float64 {
	return s.Row(0, day)[slices.Index(s.Measures, measure)]
}

// near fails unless got is within a share of want, or of floor if that is larger.
func near(t *testing.T, what string, got, want, share, floor float64) {
	t.Helper()
	if !testenv.Within(got, want, share*max(math.Abs(want), floor)) {
		t.Fatalf("%s is %.12g, want %.12g", what, got, want)
	}
}
