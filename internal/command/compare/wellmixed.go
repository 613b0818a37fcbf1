package compare

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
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
	twin = &metapop.Scenario{Model: s.Model, Days: s.Days, Ages: pooledAges(r), Initial: pooledInitial(r)}
	keeps := func(places []int) bool {
		everywhere := places == nil || len(places) == r.Summary.Places
		dropped = dropped || !everywhere
		return everywhere
	}
	for _, campaign := range s.Campaigns {
		campaign.Deliveries = slices.Clone(campaign.Deliveries)
		for i := range campaign.Deliveries {
			campaign.Deliveries[i].Places = nil
		}
		twin.Campaigns = append(twin.Campaigns, campaign)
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
		if len(v.Scale)+len(v.Contacts) == 0 || !keeps(v.Places) || v.When != nil && !keeps(v.When.Places) {
			continue
		}
		if v.When != nil {
			when := *v.When
			when.Places = nil
			v.When = &when
		}
		twin.Interventions = append(twin.Interventions, metapop.Intervention{
			Period: v.Period, When: v.When, Every: v.Every, Ages: v.Ages, Scale: v.Scale, Contacts: v.Contacts,
		})
	}
	return twin, dropped
}

// pooledAges returns the scenario's ages for one place, or nil.
func pooledAges(r *solve.Result) *metapop.Ages {
	ages := r.Scenario.Ages
	if ages == nil {
		return nil
	}
	var residents []int64
	for _, age := range r.Summary.ByAge {
		residents = append(residents, int64(age.Population))
	}
	return &metapop.Ages{Labels: ages.Labels, Residents: [][]int64{residents}, Contacts: ages.Contacts}
}

// pooledInitial returns the solution's state of day 0 for one place.
func pooledInitial(r *solve.Result) (initial []metapop.Initial) {
	for i, state := range r.Summary.States {
		if r.Scenario.Ages == nil || i >= len(r.Summary.Compartments) {
			initial = append(initial, metapop.Initial{Compartment: state.Name, Count: state.Initial})
			continue
		}
		for age := range r.Solution.Ages() {
			initial = append(initial, metapop.Initial{Compartment: state.Name, Count: r.Solution.AgeRow(0, age, 0)[i], Ages: metapop.SelectAges(age)})
		}
	}
	return initial
}

// mixedFigures returns the well-mixed figures of a stratum, as a tally lists them. Its counts are scaled to the stratum's
// residents. It has the scenario's own outcomes for the whole network alone.
func (c *comparison) mixedFigures(s solve.Stratum) []float64 {
	whole := c.solved.Whole(s)
	figures := outcomeValues(whole.Outcome(c.mixed), s.Population/whole.Population)
	for _, gauge := range c.solved.Gauges {
		if s.Group == 0 && gauge.Groups == nil {
			figures = measure.AppendFigures(figures, gauge, c.mixed, 0, s.Age)
		} else {
			figures = append(figures, slices.Repeat([]float64{math.NaN()}, len(gauge.Figures()))...)
		}
	}
	return figures
}
