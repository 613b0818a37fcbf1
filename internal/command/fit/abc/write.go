package abc

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/store/results"
)

// Command marks the manifest of a result folder.
const Command = "abc"

const (
	scenarioFile  = "scenario.yaml"
	posteriorFile = "posterior.csv"
)

// Files are those that [Result.Write] adds to a folder.
var Files = []string{"parameters.csv", posteriorFile, "generations.csv", "curves.csv", "arrivals.csv", scenarioFile}

// particleColumns come before the unknowns in the posterior's table.
var particleColumns = []string{"particle", "weight", "distance"}

// Manifest describes the folder that the fit will fill.
func (f *Fit) Manifest() results.Manifest {
	return results.Manifest{
		Command: Command, Resolved: f.resolved().YAML(), Seed: f.Scenario.Seed, Inputs: results.Inputs(f.data.Paths(f.Scenario)...), Notes: fault.Lines(f.Scenario.Warnings),
	}
}

// Write fills a folder and finishes it.
func (r *Result) Write(folder *results.Folder, summary Summary) error {
	tables := []struct {
		name   string
		header []string
		fill   func(*results.Table)
	}{
		{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined", "prior_low", "prior_high"},
			func(t *results.Table) { r.writeParameters(t, summary) }},
		{"posterior", slices.Concat(particleColumns, r.names), r.writePosterior},
		{"generations", []string{"generation", "tolerance", "simulations", "accepted", "effective_size"}, r.writeGenerations},
		{"curves", []string{"level", "place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed"}, r.writeCurves},
		{"arrivals", []string{"level", "place", "arrival_day", "arrival_day_low", "arrival_day_high", "infections", "infections_low", "infections_high"},
			r.writeArrivals},
	}
	for _, table := range tables {
		if err := folder.WriteTable(table.name, table.header, func(t *results.Table) error { table.fill(t); return nil }); err != nil {
			return err
		}
	}
	if err := folder.WriteFile(scenarioFile, results.Bytes(r.drawingScenario().YAML())); err != nil {
		return err
	}
	folder.Manifest.Notes = slices.Concat(summary.Warnings, folder.Manifest.Notes)
	return folder.Finish(summary)
}

// drawingScenario is the scenario in which each realization takes the values of one particle.
func (r *Result) drawingScenario() *yamlfile.Node {
	draws := yamlfile.Map()
	for i := range r.uncertain {
		draws = draws.With(r.names[i], r.nodes[i].Without(prior.Keys...).With("file", yamlfile.Text(posteriorFile)))
	}
	if r.uncertain == nil {
		return r.Scenario.Tree()
	}
	return r.Scenario.Tree().With("draw", draws)
}

func (r *Result) writeParameters(t *results.Table, summary Summary) {
	for i, p := range summary.Parameters {
		node := r.nodes[i]
		first := 0
		if from := node.Get("from"); from != nil {
			first, _ = r.Scenario.Day(from) // it has been read
		}
		t.Text(p.Name, spell(r.date(first)), cmp.Or(flatten(cmp.Or(node.Get("place"), node.Get("places"))), totalLevel))
		t.Float(p.Estimate, p.Low, p.High)
		t.Bool(p.Determined)
		t.Float(p.Prior.Low, p.Prior.High)
		t.EndRow()
	}
}

// flatten joins the values in a node, such as a selection of places.
func flatten(node *yamlfile.Node) string {
	if node == nil || node.Kind == yamlfile.KindText {
		return cmp.Or(node, yamlfile.Text("")).Value
	}
	var parts []string
	for _, item := range node.Items {
		parts = append(parts, flatten(item))
	}
	for _, entry := range node.Entries {
		parts = append(parts, flatten(entry.Value))
	}
	return strings.Join(parts, " + ")
}

// writePosterior spells days as dates, which keep their meaning in a scenario with another start.
func (r *Result) writePosterior(t *results.Table) {
	for number, p := range r.posterior.Particles {
		t.Int(int64(1 + number))
		t.Float(p.Weight, p.Distance)
		for i, value := range p.Values {
			if r.isDay(i) {
				t.Date(r.date(int(value)))
			} else {
				t.Float(value)
			}
		}
		t.EndRow()
	}
}

func (r *Result) writeGenerations(t *results.Table) {
	for i, g := range r.posterior.Generations {
		t.Int(int64(1 + i))
		t.Float(g.Tolerance)
		t.Int(int64(g.Simulations))
		t.Int(int64(g.Accepted))
		t.Float(g.EffectiveSize)
		t.EndRow()
	}
}

func (r *Result) writeCurves(t *results.Table) {
	write := func(c curve, measure string) {
		for i, observed := range c.observed {
			day := r.first + i
			t.Text(c.level, c.place)
			t.Int(int64(day))
			t.Date(r.date(day))
			t.Text(measure)
			t.Bool(day > r.last)
			writeInterval(t, r.sum(c, i, i+1))
			t.Float(observed)
			t.EndRow()
		}
	}
	for _, c := range r.curves() {
		write(c, "daily")
		write(c.cumulative(), "cumulative")
	}
}

func (r *Result) writeArrivals(t *results.Table) {
	for group := range r.histories[0].outcomes {
		if group == 0 {
			t.Text(totalLevel, totalLevel)
		} else {
			t.Text(r.Scenario.By, r.Scenario.GroupNames[group-1])
		}
		writeInterval(t, r.arrival(group))
		writeInterval(t, r.infections(group))
		t.EndRow()
	}
}

// writeInterval leaves empty what lies beyond the data.
func writeInterval(t *results.Table, i calibrate.Interval) {
	for _, value := range []float64{i.Estimate, i.Low, i.High} {
		if math.IsInf(value, 0) {
			value = math.NaN()
		}
		t.Float(value)
	}
}
