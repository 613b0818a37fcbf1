package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

const (
	comparisonTable = "comparison"
	// ComparisonFile is the table that [Compare] writes.
	ComparisonFile = comparisonTable + ".csv"
)

// The swept values stand between these columns of comparison.csv.
var (
	armColumns    = []string{"scenario", "folder"}
	effectColumns = []string{"level", "place", "measure", "mean", "low", "high", "pairs", "in_baseline", "in_scenario"}
)

// Summary is the headline of an experiment. Its setup is that of the first baseline.
type Summary struct {
	run.Setup
	Runs      int          `json:"runs"`
	Scenarios []Comparison `json:"scenarios"`
}

// Comparison is an arm with its effects on the whole network, by the names of the measures.
type Comparison struct {
	Arm
	Effects map[string]Effect `json:"effects"`
	// Rising counts the realizations, here or in the baseline, whose peak may lie after the last day.
	Rising int `json:"rising"`
}

func (c *Comparison) effect(measure int) Effect { return c.Effects[measures[measure].name] }

// Compare writes comparison.csv in a folder whose arms are all finished. It needs no input file.
func Compare(ctx context.Context, folder *results.Folder) (*Summary, error) {
	var d design
	if err := json.Unmarshal(folder.Manifest.Details, &d); err != nil || len(d.Arms) == 0 {
		return nil, errors.Join(fmt.Errorf("the manifest of %s lists no scenarios", folder.Dir), err)
	}
	var swept []string
	ensembles := map[string]*run.Summary{}
	for _, arm := range d.Arms {
		for _, v := range arm.Values {
			swept = appendNew(swept, v.Name)
		}
		var err error
		if ensembles[arm.Name], err = readEnsemble(filepath.Join(folder.Dir, arm.Name)); err != nil {
			return nil, err
		}
		if runs, want := ensembles[arm.Name].Runs, folder.Manifest.Work.Units; runs != want {
			return nil, fault.At(folder.Dir, 0, fmt.Sprintf("%s has %d realizations, and the experiment %d", arm.Name, runs, want), "finish extending it with --resume")
		}
		for _, warning := range ensembles[arm.Name].Warnings {
			folder.Manifest.Notes = appendNew(folder.Manifest.Notes, warning)
		}
	}
	first := ensembles[d.Arms[0].Name]
	s := &Summary{Setup: first.Setup, Runs: first.Runs}
	return s, folder.WriteTable(comparisonTable, slices.Concat(armColumns, swept, effectColumns), func(t *results.Table) error {
		for _, arm := range d.Arms {
			if arm.Baseline == "" {
				continue
			}
			own := ensembles[arm.Name]
			c := Comparison{arm, map[string]Effect{}, own.Rising + ensembles[arm.Baseline].Rising}
			if err := errors.Join(ctx.Err(), c.write(t, folder.Dir, own.Setup, swept)); err != nil {
				return err
			}
			s.Scenarios = append(s.Scenarios, c)
		}
		return nil
	})
}

func readEnsemble(dir string) (*run.Summary, error) {
	m, err := results.ReadFinished(dir)
	if err != nil {
		return nil, err
	}
	summary := &run.Summary{}
	return summary, json.Unmarshal(m.Details, summary)
}

// write fills in the effects, and writes them for the total and each group.
func (c *Comparison) write(t *results.Table, parent string, setup run.Setup, swept []string) error {
	dir := filepath.Join(parent, c.Name)
	tallies, err := tallyPairs(filepath.Join(parent, c.Baseline), dir, setup.Days)
	if err != nil {
		return err
	}
	places, err := groupNames(dir, setup.Level)
	if err != nil || len(places) != len(tallies) {
		return errors.Join(fmt.Errorf("cannot name the places of %s", dir), err)
	}
	cells := []string{c.Scenario, c.Name}
	for _, name := range swept {
		cells = append(cells, c.value(name))
	}
	for g := range tallies {
		for measure, about := range measures {
			e := tallies[g].effect(measure)
			level := setup.Level
			if g == 0 {
				c.Effects[about.name] = e
				level = "total"
			} else if measure == commuterDaysLost {
				continue
			}
			t.Text(cells...)
			t.Text(level, places[g], about.name)
			e.write(t)
		}
	}
	return nil
}

func (e Effect) write(t *results.Table) {
	if e.Pairs == 0 {
		e.Baseline = math.NaN()
		e.Scenario = math.NaN()
	}
	t.Float(e.Difference.Estimate, e.Difference.Low, e.Difference.High)
	t.Int(int64(e.Pairs))
	t.Float(e.Baseline, e.Scenario)
	t.EndRow()
}

// value returns what a swept variable is in the arm, or "" if the arm does not use it.
func (a *Arm) value(name string) string {
	for _, v := range a.Values {
		if v.Name == name {
			return v.Value
		}
	}
	return ""
}

// groupNames returns "total", and then the names of an ensemble's groups.
func groupNames(dir, level string) (names []string, err error) {
	table, column := "groups", "place"
	if level == "node" {
		table = "places"
		column = "id"
		names = []string{"total"}
	}
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		names = append(names, row.Text(column))
		return true
	})
	return names, err
}
