package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/text"
)

// curve is the reported cases of a place, or of all together, by day from the first of the data.
type curve struct {
	level, place string
	// observed is NaN where the file has no count.
	observed  []float64
	particles [][]float64
}

// curves returns the total, then each place unless there is only the total.
func (r *abcResult) curves() []curve {
	total := curve{text.Total, text.Total, make([]float64, r.curveDays()), nil}
	for range r.histories {
		total.particles = append(total.particles, make([]float64, r.curveDays()))
	}
	all := []curve{total}
	for i, o := range r.Observed {
		c := curve{r.Scenario.By, o.Region.Name, slices.Repeat([]float64{math.NaN()}, r.curveDays()), nil}
		copy(c.observed, o.Values[r.First:])
		floats.Add(total.observed, c.observed)
		for particle, h := range r.histories {
			c.particles = append(c.particles, h.reported[i])
			floats.Add(total.particles[particle], h.reported[i])
		}
		if o.Region.Row > 0 {
			all = append(all, c)
		}
	}
	return all
}

// cumulative returns the running sums of a curve.
func (c curve) cumulative() curve {
	sum := func(daily []float64) []float64 { return floats.CumSum(make([]float64, len(daily)), daily) }
	c.observed = sum(c.observed)
	c.particles = slices.Clone(c.particles)
	for i, daily := range c.particles {
		c.particles[i] = sum(daily)
	}
	return c
}

// sum is the posterior of a curve's cases from one index to before another.
func (r *abcResult) sum(c curve, from, until int) calibrate.Interval {
	return r.posterior.Summarize(func(particle int) float64 { return floats.Sum(c.particles[particle][from:until]) })
}
