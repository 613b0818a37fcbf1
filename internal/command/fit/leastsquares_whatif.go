package fit

import (
	"context"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// WhatIf is the outcome of the fitted scenario or of a changed one, on the whole network.
type WhatIf struct {
	Name      string  `json:"name"`
	FinalSize float64 `json:"final_size"`
	Peak      float64 `json:"peak"`
	PeakDay   int     `json:"peak_day"`
	// Last has each quantity that is observed or reported, on the last day.
	Last []Quantity `json:"last"`

	file []byte
}

// Quantity is the last value of an expression.
type Quantity struct {
	Measure string  `json:"measure"`
	Value   float64 `json:"value"`

	daily []float64
}

// solveWhatIfs solves the fitted scenario and its what-ifs, if it has any.
func (f *leastSquaresFit) solveWhatIfs(ctx context.Context) (outcomes []WhatIf, err error) {
	result := f.result
	changed, err := f.WhatIfs(result.Scenario)
	if err != nil || changed == nil {
		return nil, err
	}
	for i, s := range slices.Insert(changed, 0, fitspec.WhatIf{Name: fitspec.Fitted, Scenario: &scenario.Scenario{Scenario: result.Scenario}}) {
		solution, err := f.solver.Solve(ctx, s.Scenario.Scenario)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
		total := solution.Groups[0]
		outcome := WhatIf{Name: s.Name, FinalSize: total.FinalSize, Peak: total.Peak, PeakDay: total.PeakDay, Last: f.quantities(result.Curves, solution)}
		if i > 0 {
			outcome.file = f.scenarioFile(s.Tree(), s.Scenario.Scenario, solution, nil).tree.YAML()
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

// quantities evaluates those of the curves' expressions that a solution's measures are enough for.
func (f *leastSquaresFit) quantities(curves []calibrate.Curve, solution *deterministic.Solution) []Quantity {
	all := []Quantity{}
	for _, c := range curves {
		compartments := f.Scenario.Model.Compartments
		quantity, _ := observe.ParseQuantity(c.Expression, compartments) // it has been fitted
		label := f.Label(c.Expression, c.Ages)
		if slices.ContainsFunc(all, func(q Quantity) bool { return q.Measure == label }) ||
			slices.ContainsFunc(quantity.Tree.Names(), func(name string) bool { return !slices.Contains(solution.Measures, name) }) {
			continue
		}
		q := Quantity{Measure: label}
		evaluator := observe.NewEvaluator[float64](quantity, compartments, solution.Measures)
		for day := range solution.Days() + 1 {
			q.Value = evaluator.ValueAmong(solution, 0, c.Ages, day)
			q.daily = append(q.daily, q.Value)
		}
		if text.Finite(q.Value) {
			all = append(all, q)
		}
	}
	return all
}

func (s LeastSquaresSummary) writeWhatIfs(folder *results.Folder) error {
	if s.WhatIfs == nil {
		return nil
	}
	for _, w := range s.WhatIfs[1:] {
		if err := folder.WriteFile("what-if/"+w.Name+".yaml", results.Bytes(w.file)); err != nil {
			return err
		}
	}
	return folder.WriteTable("what-ifs", []string{"scenario", "day", "date", "measure", "value"}, func(t *results.Table) error {
		start := text.ParseISODate(s.Start)
		for _, w := range s.WhatIfs {
			for _, q := range w.Last {
				for day, value := range q.daily {
					t.Text(w.Name)
					t.Int(int64(day))
					t.Date(start.AddDate(0, 0, day))
					t.Text(q.Measure)
					t.Float(value)
					t.EndRow()
				}
			}
		}
		return nil
	})
}
