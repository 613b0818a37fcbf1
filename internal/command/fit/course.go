package fit

import (
	"math"

	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// The measures of reproduction.csv: the reproduction number if nobody were immune, and the effective one.
const (
	BasicMeasure     = "r0"
	EffectiveMeasure = "rt"
)

// course is what one plausible epidemic did up to the last day of the data. Its rows are those of an engine's results:
// the whole network, and then the scenario's groups.
type course struct {
	weight float64
	// infections is by row.
	infections []float64
	// basic and effective are reproduction numbers by row and day. They are nil where those are not known.
	basic, effective [][]float64
}

// courses is a sample of epidemics that fit the data.
type courses struct {
	*fitspec.Fit
	sample []course
	// firstIsEstimate tells that the first is the estimate itself, and the others only give its interval.
	firstIsEstimate bool
}

// interval returns the estimate and the central 95% of a quantity, over the courses that have it.
func (c courses) interval(quantity func(course) (value float64, known bool)) stats.Interval {
	var values, weights []float64
	for _, one := range c.sample {
		if value, known := quantity(one); known {
			values = append(values, value)
			weights = append(weights, one.weight)
		}
	}
	if len(values) == 1 {
		return stats.Interval{Estimate: values[0], Low: math.NaN(), High: math.NaN()}
	}
	interval := stats.NewWeighted(values, weights).Central()
	if c.firstIsEstimate {
		interval.Estimate = values[0]
	}
	return interval
}

// tables returns those of what a fit has learned, as far as the model has infections and a reproduction number.
func (c courses) tables() (tables []table) {
	if len(c.sample) == 0 || len(c.Scenario.Model.Infected) == 0 {
		return nil
	}
	if c.sample[0].basic != nil {
		tables = append(tables, table{"reproduction", []string{"level", "place", "day", "date", "measure", "estimate", "low", "high"}, c.writeReproduction})
	}
	return append(tables, table{"infections", []string{"level", "place", "population", "estimate", "low", "high"}, c.writeInfections})
}

func (c courses) writeReproduction(t *results.Table) {
	write := func(row int, measure string, of func(course) [][]float64) {
		for day := range c.Last + 1 {
			t.Text(levelOf(c.Fit, row), placeOf(c.Fit, row))
			t.Int(int64(day))
			t.Date(c.Date(day))
			t.Text(measure)
			writeInterval(t, c.interval(func(one course) (float64, bool) {
				if of(one) == nil {
					return 0, false
				}
				return of(one)[row][day], true
			}))
			t.EndRow()
		}
	}
	for row := range c.sample[0].basic {
		write(row, BasicMeasure, func(one course) [][]float64 { return one.basic })
		write(row, EffectiveMeasure, func(one course) [][]float64 { return one.effective })
	}
}

func (c courses) writeInfections(t *results.Table) {
	residents := residentsByRow(c.Fit)
	for row := range c.sample[0].infections {
		t.Text(levelOf(c.Fit, row), placeOf(c.Fit, row))
		t.Float(residents[row])
		writeInterval(t, c.interval(func(one course) (float64, bool) { return one.infections[row], true }))
		t.EndRow()
	}
}

func residentsByRow(spec *fitspec.Fit) []float64 {
	s := spec.Scenario
	residents := make([]float64, 1+len(s.GroupNames))
	for i, place := range s.Network.Places() {
		residents[0] += place.Population
		if s.Groups != nil {
			residents[1+s.Groups[i]] += place.Population
		}
	}
	return residents
}
