package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	drawsFile = "draws.csv"
	// mostSteps is the stochastic engine's limit on the steps in a day.
	mostSteps = 1440
	// stepError is the relative error in the number infected that the steps of a fitted scenario may build up.
	stepError = 0.005
)

// scenarioFile is a fitted scenario or a what-if, as it is written.
type scenarioFile struct {
	tree *yamlfile.Node
	// commands names those that take it, and refusal tells why another does not.
	commands, refusal string
}

// scenarioFile adapts the tree of a scenario to the stochastic engine, in ways that leave its solution as it is. That
// solution may be nil. The steps must also suit the scenarios that the file may draw.
func (f *leastSquaresFit) scenarioFile(tree *yamlfile.Node, built *metapop.Scenario, solution *deterministic.Solution, drawn []*metapop.Scenario) scenarioFile {
	if people, given := headcount(built); given && tree.Get("population") != nil {
		tree = tree.With("population", yamlfile.Number(math.Ceil(people)))
	}
	file := scenarioFile{tree: f.FittedTree(tree, f.constants())}
	s, err := scenario.Load(tree, scenario.Options{Reuse: f.Scenario})
	if err != nil {
		file.refusal = fmt.Sprintf("solve and run will refuse %s, so narrow the bounds: %v", ScenarioFile, err)
		return file
	}
	file.commands = "solve"
	if model, err := compile.New(s.Model); err != nil || model.Delayed() {
		return file
	}
	steps, err := stepsFor(s, max(s.StepsPerDay, stepsToFollow(s.Model, solution)), drawn)
	if err != nil {
		file.refusal = fmt.Sprintf("run will refuse %s, though solve takes it: %v", ScenarioFile, err)
		return file
	}
	file.tree = file.tree.With("steps_per_day", yamlfile.Number(float64(steps)))
	file.commands = "run and solve"
	return file
}

// constants returns the estimates of the unknowns that only the observations use.
func (f *leastSquaresFit) constants() map[string]float64 {
	constants := map[string]float64{}
	for i, u := range f.Unknowns {
		if !f.isOfScenario(u) {
			constants[u.Name] = f.result.Estimates[i].Estimate
		}
	}
	return constants
}

func (f *leastSquaresFit) isOfScenario(u fitspec.Unknown) bool {
	return f.Scenario.Model.HasParameter(u.Name) || strings.HasSuffix(u.Name, scenario.InitialSuffix)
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

// stepsToFollow returns the steps in a day that keep the stochastic engine's mean within stepError of a solution.
//
// That mean takes Euler steps. At the growth rate r, a step of length h multiplies the infected by 1 + r h in place of
// exp(r h), so their logarithm falls behind by r² h / 2 a day. The errors of all the days add up.
func stepsToFollow(model *metapop.Model, solution *deterministic.Solution) int {
	if solution == nil {
		return 0
	}
	most := 0.0
	for row := range solution.Groups {
		logInfected := func(day int) float64 {
			infected := 0.0
			for _, name := range model.Infected {
				infected += solution.Row(row, day)[slices.Index(solution.Measures, name)]
			}
			return math.Log1p(max(infected, 0))
		}
		squares := 0.0
		for day := range solution.Days() {
			squares += square(logInfected(day+1) - logInfected(day))
		}
		most = max(most, squares)
	}
	steps := min(most/2/stepError, mostSteps)
	return 2 * int(math.Ceil(steps/2))
}

// stepsFor returns so many steps in a day, doubled for as long as the rates of a scenario or of some like it are too fast.
func stepsFor(s *scenario.Scenario, steps int, others []*metapop.Scenario) (int, error) {
	engine, err := stochastic.NewEngine(s.Network, stochastic.Options{StepsPerDay: steps})
	if err != nil {
		return 0, err
	}
	runner := engine.NewRunner()
	for _, one := range append([]*metapop.Scenario{s.Scenario}, others...) {
		err := runner.Check(one)
		if err != nil && steps < mostSteps {
			return stepsFor(s, min(2*steps, mostSteps), others)
		}
		if err != nil {
			return 0, err
		}
	}
	return steps, nil
}

// troughs warns where a solution, which may be nil, carries a later wave through less than one infected person.
func (f *leastSquaresFit) troughs(solution *deterministic.Solution) []string {
	if solution == nil {
		return nil
	}
	var places []string
	for row := range solution.Groups {
		for _, name := range f.Scenario.Model.Infected {
			column := slices.Index(solution.Measures, name)
			people := make([]float64, solution.Days()+1)
			for day := range people {
				people[day] = solution.Row(row, day)[column]
			}
			if hasTrough(people) {
				places = append(places, name+" in "+placeOf(f.Fit, row))
			}
		}
	}
	if places == nil {
		return nil
	}
	return []string{fmt.Sprintf("between two waves the fit has less than one person in %s; realizations may die out there, so run will not follow "+
		"the later curve; introduce cases for that wave, or fit by method: ensemble", list(places))}
}

// hasTrough reports whether a number of people falls below one between two waves.
func hasTrough(people []float64) bool {
	isWave := func(count float64) bool { return count >= 100 }
	first := slices.IndexFunc(people, isWave)
	if first < 0 {
		return false
	}
	low := slices.IndexFunc(people[first:], func(count float64) bool { return count < 1 })
	return low >= 0 && slices.ContainsFunc(people[first+low:], isWave)
}

// undrawable names what keeps the fitted scenario from drawing its unknowns, or is empty. A scenario draws neither of
// these, and the others mean nothing without them.
func (f *leastSquaresFit) undrawable() string {
	_, sized := headcount(f.result.Scenario)
	for _, u := range f.Unknowns {
		if sized && strings.HasSuffix(u.Name, scenario.InitialSuffix) {
			return "the size of the population"
		}
		if u.Name == "migration" && !f.Scenario.Model.HasParameter(u.Name) {
			return "the strength of migration"
		}
	}
	return ""
}

// drawnColumn is a column of the table of draws: an unknown, in one of its places if it is a value on day 0.
type drawnColumn struct {
	name    string
	unknown int
	setting metapop.Setting
}

func (f *leastSquaresFit) drawnColumns() (columns []drawnColumn) {
	for i, u := range f.Unknowns {
		bounded := f.LeastSquares.Problem.Unknowns[i]
		column := drawnColumn{u.Column, i, metapop.Setting{Name: u.Name, Period: bounded.Period, Places: bounded.Places, Ages: bounded.Ages}}
		places := f.Scenario.Network.Places()
		if !strings.HasSuffix(u.Name, scenario.InitialSuffix) || len(places) == 1 || len(bounded.Places) == 1 {
			columns = append(columns, column)
			continue
		}
		// Least squares gives each place the whole of a shared value, where a draw would divide it among them.
		for place := range places {
			if bounded.Places == nil || slices.Contains(bounded.Places, place) {
				column.name = u.Column + " at " + places[place].ID
				column.setting.Places = []int{place}
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// fittedScenario returns the file of the fit, whose realizations take their unknowns from the rows of drawsFile.
func (f *leastSquaresFit) fittedScenario(solution *deterministic.Solution) scenarioFile {
	built := f.result.Scenario
	if f.undrawable() != "" {
		return f.scenarioFile(f.Scenario.TreeOf(built), built, solution, nil)
	}
	var drawn []*metapop.Scenario
	for _, draw := range f.result.Sample {
		drawn = append(drawn, draw.Scenario)
	}
	file := f.scenarioFile(f.Scenario.TreeOf(built), built, solution, drawn)
	var draws *yamlfile.Node
	for _, column := range f.drawnColumns() {
		if f.isOfScenario(f.Unknowns[column.unknown]) {
			draws = draws.With(column.name, f.Scenario.DrawnTree(column.setting, drawsFile))
		}
	}
	if draws != nil {
		file.tree = file.tree.With("draw", f.Scenario.SelectingGroups(yamlfile.Map().With("draw", draws)).Get("draw"))
	}
	return file
}

func (f *leastSquaresFit) drawsTable() table {
	columns := f.drawnColumns()
	header := []string{"draw"}
	for _, column := range columns {
		header = append(header, column.name)
	}
	return table{strings.TrimSuffix(drawsFile, ".csv"), header, func(t *results.Table) {
		for i, draw := range f.result.Sample {
			t.Int(int64(i))
			for _, column := range columns {
				t.Float(draw.Values[column.unknown])
			}
			t.EndRow()
		}
	}}
}
