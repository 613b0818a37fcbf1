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
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// ComparisonTable is the table of effects, and AgesTable that of the effects in each age group.
const (
	ComparisonTable = "comparison"
	AgesTable       = "comparison-ages"
)

// ageColumn follows the place in the table of ages.
const ageColumn = "age"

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
	for _, o := range first.Outcomes {
		s.Outcomes = append(s.Outcomes, o.Outcome)
	}
	s.Vaccinates = slices.ContainsFunc(d.Arms, func(arm Arm) bool { return ensembles[arm.Name].Campaigns != nil })
	if isPlainSweep(d.Arms) {
		if err := s.writeSweep(folder, d.Arms, ensembles); err != nil {
			return nil, err
		}
	}
	w := &comparer{dir: folder.Dir, measures: s.Measures(), swept: sweptNames(d.Arms)}
	return s, w.withTables(folder, s.Ages != nil, func() error {
		for _, arm := range d.Arms {
			if arm.Baseline == "" {
				continue
			}
			own := ensembles[arm.Name]
			c := Comparison{Arm: arm, Effects: map[string]Effect{}, Rising: own.Rising + ensembles[arm.Baseline].Rising, Timeline: own.Timeline}
			if err := errors.Join(ctx.Err(), w.write(&c, own.Setup)); err != nil {
				return err
			}
			s.Scenarios = append(s.Scenarios, c)
		}
		return nil
	})
}

// comparer writes the effects of one arm after another.
type comparer struct {
	// dir holds the arms' folders.
	dir      string
	measures []*Measure
	swept    []string
	// allAges and byAge are the two tables. The second is nil without ages.
	allAges, byAge *results.Table
}

// withTables has the tables open while fill runs.
func (w *comparer) withTables(folder *results.Folder, hasAges bool, fill func() error) error {
	header := slices.Concat(armColumns, w.swept, effectColumns)
	return folder.WriteTable(ComparisonTable, header, func(allAges *results.Table) error {
		w.allAges = allAges
		if !hasAges {
			return fill()
		}
		header := slices.Concat(armColumns, w.swept, slices.Insert(slices.Clone(effectColumns), 2, ageColumn))
		return folder.WriteTable(AgesTable, header, func(byAge *results.Table) error {
			w.byAge = byAge
			return fill()
		})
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

// write fills in an arm's effects, and writes them for the total and each group.
func (w *comparer) write(c *Comparison, setup run.Setup) error {
	dir := filepath.Join(w.dir, c.Name)
	places, err := groupNames(dir, setup.Level)
	if err != nil {
		return err
	}
	strata, err := tallyPairs(filepath.Join(w.dir, c.Baseline), dir, w.measures, len(places), setup)
	if err != nil {
		return err
	}
	arm := []string{c.Scenario, c.Name}
	for _, name := range w.swept {
		arm = append(arm, c.Value(name))
	}
	for _, s := range strata {
		t := w.allAges
		key := []string{setup.Level, places[s.group]}
		if s.group == 0 {
			key[0] = text.Total
		}
		if s.age != measure.AllAges {
			t = w.byAge
			key = append(key, setup.Ages[s.age])
		}
		for i, m := range w.measures {
			if !s.has(m) {
				continue
			}
			e := s.tallies[i].effect()
			if m.isChance {
				e.Difference.Interval = e.Difference.Map(func(x float64) float64 { return min(max(x, -1), 1) })
			}
			if s.group == 0 && s.age == measure.AllAges {
				c.Effects[m.Name] = e
			}
			t.Text(arm...)
			t.Text(key...)
			t.Text(m.Name)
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
