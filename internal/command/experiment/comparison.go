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
	"github.com/pendolo/pendolo/internal/text"
)

// ComparisonTable is the table of effects.
const ComparisonTable = "comparison"

// The swept values stand between these columns of comparison.csv.
var (
	armColumns    = []string{"scenario", "folder"}
	effectColumns = []string{"level", "place", "measure", "mean", "low", "high", "pairs", "in_baseline", "in_scenario"}
)

// compare writes comparison.csv in a folder whose arms are all finished. It needs no input file.
func compare(ctx context.Context, folder *results.Folder) (*Summary, error) {
	var d design
	err := json.Unmarshal(folder.Manifest.Details, &d)
	if err != nil || len(d.Arms) == 0 {
		return nil, errors.Join(fmt.Errorf("the manifest of %s lists no scenarios", folder.Dir), err)
	}
	ensembles, err := readEnsembles(folder, d.Arms)
	if err != nil {
		return nil, err
	}
	first := ensembles[d.Arms[0].Name]
	s := &Summary{Setup: first.Setup, Runs: first.Runs}
	if isPlainSweep(d.Arms) {
		if err := s.writeSweep(folder, d.Arms, ensembles); err != nil {
			return nil, err
		}
	}
	swept := sweptNames(d.Arms)
	return s, folder.WriteTable(ComparisonTable, slices.Concat(armColumns, swept, effectColumns), func(t *results.Table) error {
		for _, arm := range d.Arms {
			if arm.Baseline == "" {
				continue
			}
			own := ensembles[arm.Name]
			c := Comparison{Arm: arm, Effects: map[string]Effect{}, Rising: own.Rising + ensembles[arm.Baseline].Rising}
			if err := errors.Join(ctx.Err(), c.write(t, folder.Dir, own.Setup, s.Measures(), swept)); err != nil {
				return err
			}
			s.Scenarios = append(s.Scenarios, c)
		}
		return nil
	})
}

// readEnsembles returns the summary of each arm by its name, and adds the arms' warnings to the folder's notes.
func readEnsembles(folder *results.Folder, arms []Arm) (map[string]*run.Summary, error) {
	ensembles := map[string]*run.Summary{}
	runs := folder.Manifest.Work.Units
	for _, arm := range arms {
		ensemble, err := readEnsemble(filepath.Join(folder.Dir, arm.Name))
		if err != nil {
			return nil, err
		}
		if ensemble.Runs != runs {
			return nil, fault.At(folder.Dir, 0, fmt.Sprintf("%s has %d realizations, and the experiment %d", arm.Name, ensemble.Runs, runs),
				"finish extending it with `resume`", fault.Option("resume"))
		}
		folder.Manifest.AddNotes(ensemble.Warnings...)
		ensembles[arm.Name] = ensemble
	}
	return ensembles, nil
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
func (c *Comparison) write(t *results.Table, parent string, setup run.Setup, measures []*Measure, swept []string) error {
	dir := filepath.Join(parent, c.Name)
	tallies, err := tallyPairs(filepath.Join(parent, c.Baseline), dir, measures, setup.Days)
	if err != nil {
		return err
	}
	places, err := groupNames(dir, setup.Level)
	if err != nil || len(places) != len(tallies) {
		return errors.Join(fmt.Errorf("cannot name the places of %s", dir), err)
	}
	cells := []string{c.Scenario, c.Name}
	for _, name := range swept {
		cells = append(cells, c.Value(name))
	}
	for group, place := range places {
		for i, m := range measures {
			e := tallies[group][i].effect()
			level := setup.Level
			if group == 0 {
				c.Effects[m.Name] = e
				level = text.Total
			} else if m.totalOnly {
				continue
			}
			t.Text(cells...)
			t.Text(level, place, m.Name)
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

// groupNames returns "total", and then the names of an ensemble's groups.
func groupNames(dir, level string) (names []string, err error) {
	table := "groups"
	column := "place"
	if level == "node" {
		table = "places"
		column = "id"
		names = []string{text.Total}
	}
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		names = append(names, row.Text(column))
		return true
	})
	return names, err
}
