package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/input/fitspec"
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
			paths = append(paths, byWeek(p.Fit, c.source, reports, 1, horizons))
		}
		all = append(all, weekly.FromPaths(c.place, p.Label(c.source.Column, c.source.Ages), p.Date(p.Last), byWeek(p.Fit, c.source, c.observed, 1-past, horizons), past, paths, weights))
	}
	return weekly.Write(folder, all)
}

// writeForecasts writes the same tables for each series that least squares fitted.
func (f *leastSquaresFit) writeForecasts(folder *results.Folder) ([]weekly.Score, error) {
	horizons := f.Forecast / weekly.Days
	if horizons == 0 {
		return nil, nil
	}
	past := (f.Last-f.First)/weekly.Days + 1
	var all []weekly.Series
	for i, o := range f.Observed {
		var reports []float64
		for _, day := range f.ReportDays() {
			reports = append(reports, o.On(day))
		}
		var quantiles [][]float64
		for horizon := 1; horizon <= horizons; horizon++ {
			end := f.Last + horizon*weekly.Days
			days := []int{end}
			for day := end - f.Data.Period; o.Events && day > end-weekly.Days; day -= f.Data.Period {
				days = append(days, day)
			}
			quantiles = append(quantiles, f.result.Curves[i].Quantiles(days, calibrate.ForecastLevels()))
		}
		all = append(all, weekly.FromQuantiles(o.Region.Name, f.Label(o.Column, o.Ages), f.Date(f.Last), byWeek(f.Fit, o.Source, reports, 1-past, horizons), past, quantiles))
	}
	return weekly.Write(folder, all)
}

// byWeek returns some weeks of a curve's reports, numbered from the one that ends with the data. Events are summed over
// a week, and people are read on its last day. A week that the reports cover in part, or that holds a backlog, is NaN.
func byWeek(spec *fitspec.Fit, source fitspec.Source, reports []float64, first, last int) (weeks []float64) {
	for week := first; week <= last; week++ {
		day := spec.Last + week*weekly.Days
		end := (day-spec.First)/spec.Data.Period + 1
		begin := end - 1
		if source.Events {
			begin = end - weekly.Days/spec.Data.Period
		}
		if begin < 0 || source.Reporting.Backlog > 0 && day-weekly.Days < source.Reporting.Backlog {
			weeks = append(weeks, math.NaN())
		} else {
			weeks = append(weeks, floats.Sum(reports[begin:end]))
		}
	}
	return weeks
}
