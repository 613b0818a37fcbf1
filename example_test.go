package pendolo_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/pendolo/pendolo"
	"github.com/pendolo/pendolo/stochastic"
)

// With R0 = 2, an outbreak in a well-mixed population infects the share z = 1 - exp(-2z), which is 80%.
func ExampleScenario_Simulate() {
	scenario, err := pendolo.Load("testdata/city.yaml", "parameters: {r0: 2}")
	if err != nil {
		log.Fatal(err)
	}
	sizes := make([]int64, scenario.Runs())
	err = scenario.Simulate(context.Background(), func(r *stochastic.Realization) error {
		sizes[r.Run] = r.FinalSize // calls are concurrent, and each has a slot of its own
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean attack rate: %.0f%%\n", 100*stochastic.Describe(sizes).Mean/100_000)
	// Output: mean attack rate: 80%
}

func ExampleScenario_Run() {
	dir, err := os.MkdirTemp("", "city")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	scenario, err := pendolo.Load("testdata/city.yaml", "runs: 3")
	if err != nil {
		panic(err)
	}
	results, err := scenario.Run(context.Background(), pendolo.Output{Dir: dir})
	if err != nil {
		panic(err)
	}
	err = results.EachRow("runs", func(row pendolo.Row) error {
		fmt.Println("run", row.Text("run"), "infects over half:", row.Number("final_size") > 50_000)
		return nil
	})
	if err != nil {
		panic(err)
	}
	// Output:
	// run 1 infects over half: true
	// run 2 infects over half: true
	// run 3 infects over half: true
}

func ExampleInputError() {
	_, err := pendolo.Load("testdata/city.yaml", "dyas: 30")
	if bad, ok := errors.AsType[*pendolo.InputError](err); ok {
		fmt.Println(bad.File, "line", bad.Line)
		fmt.Println(bad.Cause)
		fmt.Println(bad.Remedy)
	}
	// Output:
	// override 1 line 1
	// unknown key "dyas"
	// did you mean "days"?
}
