package compare

import (
	"context"
	"fmt"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// newComparison solves the scenario again with everyone in one place. Its model has infected compartments.
func newComparison(ctx context.Context, console command.Console, r *solve.Result) (*comparison, error) {
	c := &comparison{solved: r, mixed: r.Solution}
	if r.Summary.Places == 1 {
		return c, nil
	}
	network, err := mobility.Single(r.Summary.Population)
	if err != nil {
		return nil, err
	}
	solver, err := deterministic.NewSolver(network, r.Scenario.Solver)
	if err != nil {
		return nil, err
	}
	twin, dropped := wellMixed(r)
	if dropped {
		const cause = "the well-mixed model has no places, so it leaves out the parameters and interventions that are set by place"
		c.notes = console.Warn(fault.Warn("", 0, cause, ""))
	}
	c.mixed, err = solver.Solve(ctx, twin)
	if err != nil {
		return nil, fmt.Errorf("in the well-mixed model, %w", err)
	}
	for _, warning := range solve.Warnings(c.mixed) {
		warning.Cause = "in the well-mixed model, " + warning.Cause
		c.notes = append(c.notes, console.Warn(warning)...)
	}
	return c, nil
}

// wellMixed puts everyone in one place. It reports whether it left out a change of parameters that
// concerns only some places.
func wellMixed(r *solve.Result) (twin *metapop.Scenario, dropped bool) {
	s := r.Scenario
	twin = &metapop.Scenario{Model: s.Model, Days: s.Days}
	keeps := func(places []int) bool {
		everywhere := places == nil || len(places) == r.Summary.Places
		dropped = dropped || !everywhere
		return everywhere
	}
	for _, state := range r.Summary.States {
		twin.Initial = append(twin.Initial, metapop.Initial{Compartment: state.Name, Count: state.Initial})
	}
	for _, introduction := range s.Introductions {
		introduction.Place = 0
		if introduction.Day > 0 {
			twin.Introductions = append(twin.Introductions, introduction)
		}
	}
	for _, setting := range s.Parameters {
		if keeps(setting.Places) {
			setting.Places = nil
			twin.Parameters = append(twin.Parameters, setting)
		}
	}
	for _, v := range s.Interventions {
		if len(v.Scale) == 0 || !keeps(v.Places) || v.When != nil && !keeps(v.When.Places) {
			continue
		}
		if v.When != nil {
			when := *v.When
			when.Places = nil
			v.When = &when
		}
		twin.Interventions = append(twin.Interventions, metapop.Intervention{Period: v.Period, When: v.When, Scale: v.Scale})
	}
	return twin, dropped
}
