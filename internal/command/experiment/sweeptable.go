package experiment

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// sweepTable holds the outcomes of a sweep without scenarios. Such a sweep asks what happens at each value, more than
// how that differs from a baseline.
const sweepTable = "sweep"

// SweptArm is one combination of values in a sweep without scenarios.
type SweptArm struct {
	Arm
	// Outcomes are the same in every arm, in the order of runs.csv.
	Outcomes []MeanOutcome `json:"outcomes"`
	// Rising counts the realizations whose peak may lie after the last day.
	Rising int `json:"rising"`
}

// MeanOutcome is the mean of a column of runs.csv over all realizations, those that die out too.
type MeanOutcome struct {
	Name string       `json:"name"`
	Mean stats.AsMean `json:"mean"`
}

// isPlainSweep reports whether the arms come from a sweep without scenarios.
func isPlainSweep(arms []Arm) bool { return arms[len(arms)-1].Scenario == baselineName }

// writeSweep fills in the summary's sweep, and writes it as a table.
func (s *Summary) writeSweep(folder *results.Folder, arms []Arm, ensembles map[string]*run.Summary) error {
	swept := sweptNames(arms)
	header := slices.Concat([]string{"folder"}, swept, []string{"measure", "mean", "low", "high"})
	return folder.WriteTable(sweepTable, header, func(t *results.Table) error {
		for _, arm := range arms {
			columns, _, err := ensembles[arm.Name].ReadRuns(filepath.Join(folder.Dir, arm.Name))
			if err != nil {
				return err
			}
			if len(s.Sweep) > 0 && len(columns) != len(s.Sweep[0].Outcomes) {
				return fmt.Errorf("%s has other outcomes than %s", arm.Name, arms[0].Name)
			}
			point := SweptArm{Arm: arm, Rising: ensembles[arm.Name].Rising}
			for _, column := range columns {
				mean := stats.Mean(column.Values)
				point.Outcomes = append(point.Outcomes, MeanOutcome{column.Name, stats.AsMean{Interval: mean}})
				t.Text(arm.Name)
				for _, name := range swept {
					t.Text(arm.Value(name))
				}
				t.Text(column.Name)
				t.Float(mean.Estimate, mean.Low, mean.High)
				t.EndRow()
			}
			s.Sweep = append(s.Sweep, point)
		}
		return nil
	})
}
