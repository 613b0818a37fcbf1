package mobility_test

import (
	"fmt"
	"log"

	"github.com/dominikbraun/graph"

	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

var valley = []odmatrix.Place{
	{ID: "a", Name: "Alta", Population: 5000, Lat: 46.0, Lon: 9.5, Located: true, Columns: map[string]string{"province": "North"}},
	{ID: "b", Name: "Bassa", Population: 20000, Lat: 45.9, Lon: 9.5, Located: true, Columns: map[string]string{"province": "North"}},
	{ID: "c", Name: "Città", Population: 90000, Lat: 45.7, Lon: 9.6, Located: true, Columns: map[string]string{"province": "South"}},
}

func valleyNetwork() *mobility.Network {
	network, err := mobility.New(valley, []odmatrix.Flow{
		{Origin: "a", Destination: "b", Count: 990}, {Origin: "a", Destination: "c", Count: 10}, {Origin: "b", Destination: "c", Count: 4000},
	})
	if err != nil {
		log.Fatal(err)
	}
	return network
}

func ExampleNew() {
	network, err := mobility.New(valley, []odmatrix.Flow{
		{Origin: "a", Destination: "b", Count: 300.4},
		{Origin: "a", Destination: "c", Count: 120.3},
		{Origin: "a", Destination: "a", Count: 900},
	})
	if err != nil {
		log.Fatal(err)
	}
	places := network.Places()
	for _, link := range network.Links() {
		fmt.Println(places[link.Home].Name, "to", places[link.Work].Name, link.Commuters)
	}
	// Output:
	// Alta to Bassa 301
	// Alta to Città 120
}

func ExampleSingle() {
	network, err := mobility.Single(10_000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(network.Places()[0].ID, network.Places()[0].Population, len(network.Links()))
	// Output: all 10000 0
}

func ExampleNetwork_Places() {
	for _, place := range valleyNetwork().Places() {
		fmt.Println(place.ID, place.Name, place.Population)
	}
	// Output:
	// a Alta 5000
	// b Bassa 20000
	// c Città 90000
}

func ExampleNetwork_Links() {
	fmt.Println(valleyNetwork().Links())
	// Output: [{0 1 990} {0 2 10} {1 2 4000}]
}

func ExampleNetwork_Find() {
	fmt.Println(valleyNetwork().Find("CITTA'"))
	// Output: 2 <nil>
}

func ExampleNetwork_Select() {
	fmt.Println(valleyNetwork().Select("province", "North"))
	// Output: [0 1] <nil>
}

func ExampleNetwork_Groups() {
	fmt.Println(valleyNetwork().Groups("province"))
	// Output: [North South] [0 0 1] <nil>
}

func ExampleNetwork_Columns() {
	fmt.Println(valleyNetwork().Columns())
	// Output: [province]
}

func ExampleNetwork_LinksFrom() {
	fmt.Printf("%+v\n", valleyNetwork().LinksFrom(1))
	// Output: [{Home:1 Work:2 Commuters:4000}]
}

// Few go straight from Alta to Città, so the shortest way leads through Bassa.
func ExampleNetwork_EffectiveDistances() {
	fmt.Printf("%.2f\n", valleyNetwork().EffectiveDistances(0))
	// Output: [0.00 1.01 2.01]
}

func ExampleNetwork_Graph() {
	edge, err := valleyNetwork().Graph().Edge("a", "b")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(edge.Properties.Weight, "go from", edge.Source.Name, "to", edge.Target.Name)
	// Output: 990 go from Alta to Bassa
}

func ExampleNetwork_DistanceGraph() {
	fmt.Println(graph.ShortestPath(valleyNetwork().DistanceGraph(), "a", "c"))
	// Output: [a b c] <nil>
}

func ExampleNetwork_Components() {
	network, err := mobility.New(valley, []odmatrix.Flow{{Origin: "c", Destination: "b", Count: 10}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(network.Components())
	// Output: [[1 2] [0]]
}

func ExampleDistance() {
	fmt.Printf("%.1f km\n", mobility.Distance(valley[0], valley[1]))
	// Output: 11.1 km
}

func ExampleGenerate() {
	model, err := mobility.NewFlowModel(mobility.Gravity)
	if err != nil {
		log.Fatal(err)
	}
	model.Share = 0.2
	model.City = 1e12 // A fifth of every place commutes.
	network, err := mobility.Generate(valley, model)
	if err != nil {
		log.Fatal(err)
	}
	links := network.LinksFrom(0)
	fmt.Println(len(links), "links carry", links[0].Commuters+links[1].Commuters)
	// Output: 2 links carry 1000
}

func ExampleNewFlowModel() {
	model, err := mobility.NewFlowModel(mobility.Gravity)
	fmt.Println(model.Attraction, model.Decay, err)
	// Output: 1.272 2.032 <nil>
}

func ExampleFitFlowModel() {
	observed, err := mobility.Generate(scatteredTowns(50, 1), mobility.FlowModel{Law: mobility.Gravity, Share: 0.3, City: 1e5, Attraction: 1, Decay: 2})
	if err != nil {
		log.Fatal(err)
	}
	model, err := mobility.FitFlowModel(observed, mobility.Gravity)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("share %.1f, attraction %.1f, decay %.1f\n", model.Share, model.Attraction, model.Decay)
	// Output: share 0.3, attraction 1.0, decay 2.0
}
