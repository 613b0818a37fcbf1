package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// curve is the reports of one quantity in a place, or in all together, on each of the posterior's days.
type curve struct {
	level, place string
	source       fitspec.Source
	// observed is NaN where the file has no count.
	observed []float64
	// reported and expected have the path of each particle, with the noise of reporting and without.
	reported, expected [][]float64
}

// curves returns, for each entry of observe, the total and then each place, unless there is only the total.
func (p *posterior) curves() (all []curve) {
	for first := 0; first < len(p.Observed); first += len(p.Regions) {
		var places []curve
		for i := range p.Regions {
			places = append(places, p.curveOf(first+i))
		}
		if p.Regions[0].Row > 0 && places[0].source.Adds() {
			all = append(all, sumOf(places))
		}
		all = append(all, places...)
	}
	return all
}

func (p *posterior) curveOf(series int) curve {
	o := p.Observed[series]
	c := curve{level: levelOf(p.Fit, o.Region.Row), place: o.Region.Name, source: o.Source}
	for _, day := range p.days {
		c.observed = append(c.observed, o.On(day))
	}
	for _, h := range p.histories {
		c.reported = append(c.reported, h.reported[series])
		c.expected = append(c.expected, h.expected[series])
	}
	return c
}

func sumOf(places []curve) curve {
	total := places[0].mapped(slices.Clone)
	total.level = text.Total
	total.place = text.Total
	for _, c := range places[1:] {
		floats.Add(total.observed, c.observed)
		for i := range c.reported {
			floats.Add(total.reported[i], c.reported[i])
			floats.Add(total.expected[i], c.expected[i])
		}
	}
	return total
}

// cumulative returns the running sums of a curve.
func (c curve) cumulative() curve {
	return c.mapped(func(path []float64) []float64 { return floats.CumSum(make([]float64, len(path)), path) })
}

// mapped returns a curve with a new path in place of each.
func (c curve) mapped(replace func([]float64) []float64) curve {
	mapped := curve{level: c.level, place: c.place, source: c.source, observed: replace(c.observed)}
	for i := range c.reported {
		mapped.reported = append(mapped.reported, replace(c.reported[i]))
		mapped.expected = append(mapped.expected, replace(c.expected[i]))
	}
	return mapped
}

// sum is the posterior of the sum of some of a curve's reports, given by their indices. Its estimate is the median of
// the expected sums, and its interval allows for the noise of reporting.
func (p *posterior) sum(c curve, reports ...int) stats.Interval {
	over := func(paths [][]float64) stats.Interval {
		return stats.Interval(p.sample.Summarize(func(particle int) (sum float64) {
			for _, i := range reports {
				sum += paths[particle][i]
			}
			return sum
		}))
	}
	sum := over(c.reported)
	if p.Method == fitspec.Ensemble {
		sum.Estimate = over(c.expected).Estimate
	}
	return sum
}

// reportsOf returns the indices of the reports whose days meet a condition.
func (p *posterior) reportsOf(condition func(report, day int) bool) (reports []int) {
	for i, day := range p.days {
		if condition(i, day) {
			reports = append(reports, i)
		}
	}
	return reports
}

// agreement compares the posterior with the counts that were matched. It returns the sum of the absolute errors over
// the sum of the counts, and the share of them that the 95% bands hold.
func (p *posterior) agreement() (relativeError, coverage float64) {
	curves := make([]curve, len(p.Observed))
	for i := range curves {
		curves[i] = p.curveOf(i)
	}
	var errors, counts, held float64
	for _, w := range p.Windows {
		band := p.sum(curves[w.Series], p.reportsOf(func(_, day int) bool { return slices.Contains(w.Days, day) })...)
		errors += math.Abs(band.Estimate - w.Count)
		counts += w.Count
		if holds(band, w.Count) {
			held++
		}
	}
	return errors / counts, held / float64(len(p.Windows))
}

// holds reports whether a band of whole counts holds a count, which a correction may have left fractional.
func holds(band stats.Interval, count float64) bool {
	return count >= band.Low-0.5 && count <= band.High+0.5
}
