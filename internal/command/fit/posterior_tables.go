package fit

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const posteriorFile = "posterior.csv"

// Cumulative is the measure of ABC's running sums in curves.csv.
const Cumulative = "cumulative"

// write writes the tables that both stochastic methods have, the method's own, and the fitted scenario. It adds
// the scores of the forecast to the summary.
func (p *posterior) write(folder *results.Folder, summary *PosteriorSummary, own table) error {
	columns := []string{"particle", "weight", "distance"}
	if p.Method == fitspec.Ensemble {
		columns = []string{"member", "weight"}
	}
	var medians []float64
	for i, u := range p.Unknowns {
		columns = append(columns, u.Column)
		medians = append(medians, summary.Parameters[i].Estimate)
	}
	err := writeTables(folder, slices.Concat(p.courses().tables(), []table{
		own,
		{"parameters", []string{"name", "period", "place", "estimate", "low", "high", "determined", "prior_low", "prior_high"}, summary.writeParameters},
		{"posterior", columns, p.writeSample},
		{"curves", []string{"level", "place", "day", "date", "measure", "forecast", "estimate", "low", "high", "observed"}, p.writeCurves},
		{"arrivals", []string{"level", "place", "arrival_day", "arrival_day_low", "arrival_day_high", "infections", "infections_low", "infections_high"},
			p.writeArrivals},
	})...)
	if err != nil {
		return err
	}
	if summary.ForecastScores, err = p.writeForecasts(folder); err != nil {
		return err
	}
	return folder.WriteFile(ScenarioFile, results.Bytes(p.DrawingTree(posteriorFile, medians).YAML()))
}

func (s PosteriorSummary) writeParameters(t *results.Table) {
	for _, m := range s.Parameters {
		t.Text(m.Name, m.Period, m.Place)
		t.Float(m.Estimate, m.Low, m.High)
		t.Bool(m.Determined)
		if m.Prior == nil {
			t.Float(math.NaN(), math.NaN())
		} else {
			t.Float(m.Prior.Low, m.Prior.High)
		}
		t.EndRow()
	}
}

// writeSample spells days as dates, which keep their meaning in a scenario with another start.
func (p *posterior) writeSample(t *results.Table) {
	for number, particle := range p.sample.Particles {
		t.Int(int64(1 + number))
		t.Float(particle.Weight)
		if p.Method == fitspec.ABC {
			t.Float(particle.Distance)
		}
		for i, value := range p.histories[number].values {
			if p.Unknowns[i].IsDay {
				t.Date(p.Date(int(value)))
			} else {
				t.Float(value)
			}
		}
		t.EndRow()
	}
}

// writeCurves names each measure by its expression. ABC's one series of daily cases is "daily", and has its running sums.
func (p *posterior) writeCurves(t *results.Table) {
	write := func(c curve, measure string) {
		for i, day := range p.days {
			t.Text(c.level, c.place)
			t.Int(int64(day))
			t.Date(p.Date(day))
			t.Text(measure)
			t.Bool(day > p.Last)
			writeInterval(t, p.sum(c, i))
			t.Float(c.observed[i])
			t.EndRow()
		}
	}
	isDaily := p.Method == fitspec.ABC && len(p.Observed) == len(p.Regions) && p.Observed[0].Events && p.Data.Period == 1
	for _, c := range p.curves() {
		if isDaily {
			write(c, "daily")
			write(c.cumulative(), Cumulative)
		} else {
			write(c, c.source.Label)
		}
	}
}

func (p *posterior) writeArrivals(t *results.Table) {
	for row := range p.histories[0].outcomes {
		t.Text(levelOf(p.Fit, row), placeOf(p.Fit, row))
		writeInterval(t, p.arrival(row))
		writeInterval(t, p.infections(row))
		t.EndRow()
	}
}

// levelOf and placeOf name a row of an engine's results: the whole network, or a group.
func levelOf(spec *fitspec.Fit, row int) string {
	if row == 0 {
		return text.Total
	}
	return spec.Scenario.By
}

func placeOf(spec *fitspec.Fit, row int) string {
	if row == 0 {
		return text.Total
	}
	return spec.Scenario.GroupNames[row-1]
}
