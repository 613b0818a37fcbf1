package fit

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// mostSteps is the stochastic engine's limit on the steps in a day.
const mostSteps = 1440

// scenarioFile is a fitted scenario or a what-if, as it is written.
type scenarioFile struct {
	yaml []byte
	// commands names those that take it, and refusal tells why another does not.
	commands, refusal string
}

// newScenarioFile adapts the tree of a scenario to the stochastic engine, in ways that leave its solution as it is.
func newScenarioFile(tree *yamlfile.Node, built *metapop.Scenario, known *scenario.Scenario) scenarioFile {
	if people, given := headcount(built); given && tree.Get("population") != nil {
		tree = tree.With("population", yamlfile.Number(math.Ceil(people)))
	}
	s, err := scenario.Load(tree, scenario.Options{Reuse: known})
	if err != nil {
		return scenarioFile{yaml: tree.YAML(), refusal: fmt.Sprintf("solve and run will refuse %s, so narrow the bounds: %v", ScenarioFile, err)}
	}
	if model, err := compile.New(s.Model); err != nil || model.Delayed() {
		return scenarioFile{yaml: tree.YAML(), commands: "solve"}
	}
	steps, err := fewestSteps(s)
	if err != nil {
		return scenarioFile{tree.YAML(), "solve", fmt.Sprintf("run will refuse %s, though solve takes it: %v", ScenarioFile, err)}
	}
	return scenarioFile{yaml: tree.With("steps_per_day", yamlfile.Number(float64(steps))).YAML(), commands: "run and solve"}
}

// headcount sums the compartments on day 0, if the first is given and is thus not the rest of the population.
func headcount(s *metapop.Scenario) (people float64, given bool) {
	compartments := s.Model.Compartments
	for _, in := range s.Initial {
		if at := slices.Index(compartments, in.Compartment); at >= 0 {
			people += in.Count
			given = given || at == 0
		}
	}
	fromHistory := slices.ContainsFunc(s.Model.History, func(f metapop.Formula) bool { return slices.Contains(compartments, f.Name) })
	return people, given && !fromHistory
}

// fewestSteps returns the scenario's steps in a day, or more if its rates are too fast for those.
func fewestSteps(s *scenario.Scenario) (int, error) {
	check := func(steps int) error {
		engine, err := stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: steps})
		if err != nil {
			return err
		}
		return engine.Check(s.Scenario)
	}
	if check(s.StepsPerDay) == nil {
		return s.StepsPerDay, nil
	}
	if err := check(mostSteps); err != nil {
		return 0, err
	}
	return 2 + 2*sort.Search(mostSteps/2, func(i int) bool { return check(2+2*i) == nil }), nil
}
