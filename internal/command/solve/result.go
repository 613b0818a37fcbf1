package solve

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/models"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Node is the level at which each place is a group of its own.
const Node = "node"

// Result is a solved scenario.
type Result struct {
	Scenario *scenario.Scenario
	Solution *deterministic.Solution
	Summary  Summary
	// Strata start with the solution's groups.
	Strata []Stratum
	// Gauges are the scenario's outcomes.
	Gauges []*measure.Gauge
	// openPlaces and openGroups tell where migration changes who the residents are.
	openPlaces, openGroups []bool
	// overlay is nil unless there are data to draw.
	overlay *overlay.Overlay
}

// Solve solves a scenario, with a progress bar and its warnings. It writes nothing.
func Solve(ctx context.Context, console command.Console, s *scenario.Scenario) (*Result, error) {
	data, dataWarnings, err := overlay.Read(s)
	if err != nil {
		return nil, err
	}
	console.Warn(dataWarnings...)
	options := s.Solver
	options.Groups = s.Groups
	solver, err := deterministic.NewSolver(s.Network, options)
	if err != nil {
		return nil, s.Locate(err)
	}
	bar := console.Progress("Days", s.Days)
	solver.Watch = func(day int) { bar.Add(min(day, 1)) }
	solution, err := solver.Solve(ctx, s.Scenario)
	bar.Close()
	if err != nil {
		return nil, s.Locate(err)
	}
	r := &Result{Scenario: s, Solution: solution, Strata: strata(s, solution), Gauges: s.Gauges(), overlay: data}
	if err := r.summarize(solver.Options()); err != nil {
		return nil, err
	}
	warnings := Warnings(solution)
	if s.Drawn != nil {
		warnings = append(warnings, fault.Warn("", 0, "the equations are solved at the medians of the drawn values", ""))
	}
	if r.markMigration() && r.Summary.Epidemic != nil {
		warnings = append(warnings, fault.Warn("", 0,
			"under migration a place's residents change, so attack_rate is left empty for the places and groups that exchange people",
			"use that of the total, or the daily infections in trajectories.csv"))
	}
	r.Summary.Warnings = console.Warn(warnings...)
	return r, nil
}

// Warnings returns a solution's warnings, marked with the solver's options, which they may advise.
func Warnings(solution *deterministic.Solution) (warnings []fault.Warning) {
	var options []fault.Subject
	for _, key := range scenario.SolverKeys.Names() {
		options = append(options, fault.Option(key))
	}
	for _, line := range solution.Warnings {
		warnings = append(warnings, fault.Warn("", 0, line, "", options...))
	}
	return warnings
}

func (r *Result) summarize(options deterministic.Options) error {
	s := r.Scenario
	solution := r.Solution
	whole := r.Solution.Groups[0]
	r.Summary = Summary{
		Model: s.Model.Name, Days: s.Days, Level: s.By, Population: r.Strata[0].Population, Places: len(solution.Places),
		Compartments: s.Model.Compartments, Infected: s.Model.Infected, Modelled: s.Modelled, Credit: s.Credit,
		Method: string(options.Method), Step: options.Step, RelTol: options.RelTol, AbsTol: options.AbsTol, Steps: solution.Steps,
		CommuterDaysLost: solution.CommuterDaysLost, Outcomes: r.asked(r.Strata[0]), ByAge: r.byAge(), Campaigns: r.campaigns(),
		Timeline: run.Timeline(s.Scenario),
	}
	if !s.Start.IsZero() {
		r.Summary.Start = text.ISODate(s.Start)
	}
	for _, peak := range solution.Peaks {
		if measure.Parse(peak.Measure).Kind == measure.Prevalence {
			r.Summary.Epidemic = &Epidemic{
				PeakDay: whole.PeakDay, Peak: whole.Peak, PeakTime: peak.Time, PeakValue: peak.Value,
				FinalSize: whole.FinalSize, AttackRate: attackRate(whole, r.Strata[0].Population),
			}
			continue
		}
		i := slices.Index(solution.Measures, peak.Measure)
		r.Summary.States = append(r.Summary.States, State{
			Name: peak.Measure, Initial: solution.Row(0, 0)[i], Final: solution.Row(0, s.Days)[i], Peak: peak.Value, PeakTime: peak.Time,
		})
	}
	compiled, err := compile.New(s.Model)
	if err != nil {
		return err
	}
	for _, t := range compiled.Transitions {
		entry := measure.EntriesInto(s.Model.Compartments[compiled.CompartmentOf[t.To]]).String()
		if compiled.Infects(t) && !slices.Contains(r.Summary.Entries, entry) {
			r.Summary.Entries = append(r.Summary.Entries, entry)
		}
	}
	r.Summary.InitialR0, err = models.InitialR0(s)
	return err
}

// markMigration finds the places and groups that exchange people, and reports whether there are any. Their infections
// are no share of those who lived there on day 0.
func (r *Result) markMigration() bool {
	s := r.Scenario
	r.openPlaces = make([]bool, len(r.Solution.Places))
	r.openGroups = make([]bool, len(r.Solution.Groups))
	if !slices.ContainsFunc(s.Model.Compartments, func(name string) bool { return s.Migration[name] > 0 }) {
		return false
	}
	for _, link := range s.Network.Links() {
		r.openPlaces[link.Home] = true
		r.openPlaces[link.Work] = true
		if s.Groups != nil && s.Groups[link.Home] != s.Groups[link.Work] {
			r.openGroups[1+s.Groups[link.Home]] = true
			r.openGroups[1+s.Groups[link.Work]] = true
		}
	}
	return len(s.Network.Links()) > 0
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
		Command: Command, Shapes: s.Shapes.GeoJSON, Resolved: s.Tree().With("solver", solver).YAML(), Notes: slices.Concat(fault.Lines(s.Warnings), summary.Warnings),
	}
	for _, input := range s.Inputs {
		m.Inputs = append(m.Inputs, results.Input(input))
	}
	return m
}
