// Package solve solves a scenario into a result folder, and makes that folder's report page.
package solve

import (
	"context"
	"slices"
	"time"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/store/results"
)

// The levels that are no column of the nodes table. Total is also the name of its one place.
const (
	Total = "total"
	Node  = "node"
)

// Result is a solved scenario.
type Result struct {
	Scenario *scenario.Scenario
	Solution *deterministic.Solution
	Summary  Summary
	// Populations are those of the solution's groups, the total first.
	Populations []float64
}

// Solve solves a scenario, and writes nothing. It calls watch, unless nil, with each day.
func Solve(ctx context.Context, s *scenario.Scenario, watch func(day int)) (*Result, error) {
	options := s.Solver
	options.Groups = s.Groups
	solver, err := deterministic.NewSolver(s.Network, options)
	if err != nil {
		return nil, s.Locate(err)
	}
	solver.Watch = watch
	solution, err := solver.Solve(ctx, s.Scenario)
	if err != nil {
		return nil, s.Locate(err)
	}
	r := &Result{Scenario: s, Solution: solution, Populations: make([]float64, len(solution.Groups))}
	for i, place := range s.Network.Places() {
		r.Populations[0] += place.Population
		if s.Groups != nil {
			r.Populations[1+s.Groups[i]] += place.Population
		}
	}
	return r, r.summarize(solver.Options())
}

func (r *Result) summarize(options deterministic.Options) error {
	s := r.Scenario
	solution := r.Solution
	whole := r.Solution.Groups[0]
	r.Summary = Summary{
		Model: s.Model.Name, Days: s.Days, Level: s.By, Population: r.Populations[0], Places: len(solution.Places),
		Compartments: s.Model.Compartments, Infected: s.Model.Infected, Modelled: s.Modelled, Credit: s.Credit,
		Method: string(options.Method), Step: options.Step, RelTol: options.RelTol, AbsTol: options.AbsTol, Steps: solution.Steps,
		CommuterDaysLost: solution.CommuterDaysLost, Warnings: solution.Warnings,
	}
	if !s.Start.IsZero() {
		r.Summary.Start = s.Start.Format(time.DateOnly)
	}
	if s.Drawn != nil {
		r.Summary.Warnings = append(r.Summary.Warnings, "the equations are solved at the medians of the drawn values")
	}
	for _, peak := range solution.Peaks {
		if i := slices.Index(solution.Measures, peak.Measure); i >= 0 {
			r.Summary.States = append(r.Summary.States, State{peak.Measure, solution.Row(0, 0)[i], solution.Row(0, s.Days)[i], peak.Value, peak.Time})
		} else {
			r.Summary.Epidemic = &Epidemic{whole.PeakDay, whole.Peak, peak.Time, peak.Value, whole.FinalSize, attackRate(whole, r.Populations[0])}
		}
	}
	compiled, err := compile.New(s.Model)
	if err != nil {
		return err
	}
	for _, t := range compiled.Transitions {
		if entry := "new_" + s.Model.Compartments[t.To]; compiled.Infects(t) && !slices.Contains(r.Summary.Entries, entry) {
			r.Summary.Entries = append(r.Summary.Entries, entry)
		}
	}
	return nil
}

// attackRate is zero in a place that starts empty.
func attackRate(o deterministic.Outcome, population float64) float64 {
	if population == 0 {
		return 0
	}
	return o.FinalSize / population
}

// Manifest returns the manifest with which to create the result's folder.
func (r *Result) Manifest() results.Manifest {
	s := r.Scenario
	summary := &r.Summary
	solver := yamlfile.Map().With("method", yamlfile.Text(summary.Method))
	if summary.Step > 0 {
		solver = solver.With("step", yamlfile.Number(summary.Step))
	}
	solver = solver.With("rtol", yamlfile.Number(summary.RelTol)).With("atol", yamlfile.Number(summary.AbsTol))
	m := results.Manifest{
		Command: "solve", Resolved: s.Tree().With("solver", solver).YAML(), Notes: slices.Concat(fault.Lines(s.Warnings), summary.Warnings),
	}
	for _, input := range s.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	return m
}

// Group returns the level and the name of one of the solution's groups.
func (r *Result) Group(group int) (level, name string) {
	if group == 0 {
		return Total, Total
	}
	return r.Scenario.By, r.Scenario.GroupNames[group-1]
}
