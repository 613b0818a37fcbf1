package fit

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const posteriorFile = "posterior.csv"

func (r *abcResult) write(folder *results.Folder, summary ABCSummary) error {
	columns := slices.Clone(fitspec.SampleColumns)
	for _, u := range r.Unknowns {
		columns = append(columns, u.Name)
	}
	err := writeTables(folder,
		table{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined", "prior_low", "prior_high"},
			func(t *results.Table) { r.writeParameters(t, summary) }},
		table{"posterior", columns, r.writePosterior},
		table{"generations", []string{"generation", "tolerance", "simulations", "accepted", "effective_size"}, r.writeGenerations},
		table{"curves", []string{"level", "place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed"}, r.writeCurves},
		table{"arrivals", []string{"level", "place", "arrival_day", "arrival_day_low", "arrival_day_high", "infections", "infections_low", "infections_high"},
			r.writeArrivals},
	)
	if err != nil {
		return err
	}
	return folder.WriteFile(ScenarioFile, results.Bytes(r.DrawingTree(posteriorFile).YAML()))
}

func (r *abcResult) writeParameters(t *results.Table, summary ABCSummary) {
	for i, p := range summary.Parameters {
		u := r.Unknowns[i]
		t.Text(p.Name, text.ISODate(r.Date(u.From)), u.Place)
		t.Float(p.Estimate, p.Low, p.High)
		t.Bool(p.Determined)
		t.Float(p.Prior.Low, p.Prior.High)
		t.EndRow()
	}
}

// writePosterior spells days as dates, which keep their meaning in a scenario with another start.
func (r *abcResult) writePosterior(t *results.Table) {
	for number, p := range r.posterior.Particles {
		t.Int(int64(1 + number))
		t.Float(p.Weight, p.Distance)
		for i, value := range p.Values {
			if r.Unknowns[i].IsDay {
				t.Date(r.Date(int(value)))
			} else {
				t.Float(value)
			}
		}
		t.EndRow()
	}
}

func (r *abcResult) writeGenerations(t *results.Table) {
	for i, g := range r.posterior.Generations {
		t.Int(int64(1 + i))
		t.Float(g.Tolerance)
		t.Int(int64(g.Simulations))
		t.Int(int64(g.Accepted))
		t.Float(g.EffectiveSize)
		t.EndRow()
	}
}

func (r *abcResult) writeCurves(t *results.Table) {
	write := func(c curve, measure string) {
		for i, observed := range c.observed {
			day := r.First + i
			t.Text(c.level, c.place)
			t.Int(int64(day))
			t.Date(r.Date(day))
			t.Text(measure)
			t.Bool(day > r.Last)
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

func (r *abcResult) writeArrivals(t *results.Table) {
	for group := range r.histories[0].outcomes {
		if group == 0 {
			t.Text(text.Total, text.Total)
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
