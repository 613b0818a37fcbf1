package stochastic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
	"github.com/pendolo/pendolo/stochastic"
)

// twoTowns returns an engine for two generated towns, and twenty cases of sir in the first.
func twoTowns() (*stochastic.Engine, *metapop.Scenario) {
	network, err := mobility.New(
		[]odmatrix.Place{{ID: "city", Population: 80_000}, {ID: "village", Population: 20_000}},
		[]odmatrix.Flow{{Origin: "village", Destination: "city", Count: 3000}})
	if err != nil {
		log.Fatal(err)
	}
	model, err := metapop.Builtin("sir")
	if err != nil {
		log.Fatal(err)
	}
	engine, err := stochastic.NewEngine(network, stochastic.Options{Groups: []int{0, 1}})
	if err != nil {
		log.Fatal(err)
	}
	return engine, &metapop.Scenario{Model: model, Days: 150, Introductions: []metapop.Introduction{{Place: 0, Compartment: "I", Count: 20}}}
}

func ExampleEngine_Run() {
	engine, scenario := twoTowns()
	ensemble := stochastic.Ensemble{Scenario: scenario, Seed: 1, Runs: stochastic.FirstRuns(200)}
	sizes := make([]int64, len(ensemble.Runs))
	err := engine.Run(context.Background(), ensemble, func(r *stochastic.Realization) error {
		sizes[r.Run] = r.FinalSize // each call has its own element, so no lock is needed
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("attack rate %.0f%%\n", stochastic.Describe(sizes).Mean/1000)
	// Output: attack rate 98%
}

func ExampleRunner_Run() {
	engine, scenario := twoTowns()
	runner := engine.NewRunner()
	runner.Watch = func(_ int, r *stochastic.Realization) bool { return r.Places[1].Arrival < 0 }
	r, err := runner.Run(context.Background(), scenario, 1, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stochastic.Measures(scenario.Model), r.Row(0, 0))
	fmt.Println("stopped when it reached the village:", r.Days() == r.Places[1].Arrival)
	// Output:
	// [S I R new_S new_I new_R] [99980 20 0 0 0 0]
	// stopped when it reached the village: true
}

func ExampleEngine_Check() {
	engine, scenario := twoTowns()
	scenario.Parameters = []metapop.Setting{{Name: "gamma", Value: 5}}
	fmt.Println(engine.Check(scenario))
	// Output: people leave I at a rate of 5 a day, a probability of 2.5 in each of 2 steps a day; use `steps_per_day` 6 or more
}

func ExampleEngine_StepBias() {
	engine, scenario := twoTowns()
	scenario.Parameters = []metapop.Setting{{Name: "beta", Value: 1}, {Name: "gamma", Value: 1.0 / 3}}
	bias, err := engine.StepBias(scenario)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bias)
	// Output: at 2 steps a day, early growth is 13.7% slower than in the equations, and one case in I dies out with chance 27.7% in place of 33.3%
}
