package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/store/results"
)

// writeForecasts writes the quantiles of each whole week of the forecast, and returns their scores.
func (p *posterior) writeForecasts(folder *results.Folder) ([]weekly.Score, error) {
	horizons := p.Forecast / weekly.Days
	if horizons == 0 {
		return nil, nil
	}
	var weights []float64
	for _, particle := range p.sample.Particles {
		weights = append(weights, particle.Weight)
	}
	past := (p.Last-p.First)/weekly.Days + 1
	var all []weekly.Series
	for _, c := range p.curves() {
		var paths [][]float64
		for _, reports := range c.reported {
			paths = append(paths, p.byWeek(c, reports, 1, horizons))
		}
		all = append(all, weekly.FromPaths(c.place, p.Label(c.source.Column, c.source.Ages), p.Date(p.Last), p.byWeek(c, c.observed, 1-past, horizons), past, paths, weights))
	}
	return weekly.Write(folder, all)
}

// byWeek returns some weeks of a curve's reports, numbered from the one that ends with the data. Events are summed over
// a week, and people are read on its last day. A week that the reports cover in part, or that holds a backlog, is NaN.
func (p *posterior) byWeek(c curve, reports []float64, first, last int) (weeks []float64) {
	for week := first; week <= last; week++ {
		day := p.Last + week*weekly.Days
		end := (day-p.First)/p.Data.Period + 1
		begin := end - 1
		if c.source.Events {
			begin = end - weekly.Days/p.Data.Period
		}
		if begin < 0 || c.source.Reporting.Backlog > 0 && day-weekly.Days < c.source.Reporting.Backlog {
			weeks = append(weeks, math.NaN())
		} else {
			weeks = append(weeks, floats.Sum(reports[begin:end]))
		}
	}
	return weeks
}
