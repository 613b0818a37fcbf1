// Package overlay sets the data of a scenario beside its results, for run, solve and compare.
//
// [Read] takes the scenario's keys data and observe. A command gives the [Overlay] each of its epidemics, and it then
// writes a table of the reports that those would bring, beside the reports that came.
package overlay

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Table is the name of the table, and File that of its file.
const (
	Table = "observed"
	File  = Table + ".csv"
)

// mostValues bounds the reports that an overlay keeps, at 8 bytes each. Later epidemics are left out.
const mostValues = 10_000_000

// Overlay gathers the expected reports of some epidemics.
type Overlay struct {
	spec *fitspec.Fit
	days []int
	// expected is by series, epidemic and report.
	expected [][][]float64
}

// Read reads the data that a scenario names. The overlay is nil if there are none to draw.
func Read(s *scenario.Scenario) (*Overlay, []fault.Warning, error) {
	own := *s
	own.Warnings = nil
	spec, err := fitspec.Overlay(&own)
	if spec == nil {
		return nil, own.Warnings, err
	}
	return &Overlay{spec, spec.ReportDays(), make([][][]float64, len(spec.Observed))}, own.Warnings, nil
}

// Add takes in an epidemic, given its rows. Each has the people in every compartment, and then the entries into each.
// Group 0 is the whole network.
func Add[T int64 | float64](o *Overlay, rows observe.Rows[T]) {
	if len(o.expected[0])*len(o.expected)*len(o.days) > mostValues {
		return
	}
	compartments := o.spec.Scenario.Model.Compartments
	quantity := make([]float64, o.spec.Scenario.Days+1)
	for i, series := range o.spec.Observed {
		evaluator := observe.NewEvaluator[T](series.Quantity, compartments, measure.Columns(compartments))
		for day := range quantity {
			quantity[day] = evaluator.ValueAmong(rows, series.Region.Row, series.Ages, day)
		}
		reports := make([]float64, len(o.days))
		for k, day := range o.days {
			reports[k] = series.Reporting.Expected(quantity, day)
		}
		o.expected[i] = append(o.expected[i], reports)
	}
}

// Write writes the table: for each entry of observe the total, where its regions add up, and then each region.
func (o *Overlay) Write(folder *results.Folder) error {
	header := []string{"level", "place", "day", "date", "measure", "estimate", "low", "high", "observed"}
	return folder.WriteTable(Table, header, func(t *results.Table) error {
		regions := o.spec.Regions
		for first := 0; first < len(o.expected); first += len(regions) {
			if regions[0].Row > 0 && o.spec.Observed[first].Adds() {
				o.writeSum(t, text.Total, text.Total, first, first+len(regions))
			}
			for i, region := range regions {
				level := o.spec.Scenario.By
				if region.Row == 0 {
					level = text.Total
				}
				o.writeSum(t, level, region.Name, first+i, first+i+1)
			}
		}
		return nil
	})
}

// writeSum writes the sum of the series from one index to before another. A single epidemic has no interval.
func (o *Overlay) writeSum(t *results.Table, level, place string, from, until int) {
	for k, day := range o.days {
		observed := 0.0
		expected := make([]float64, len(o.expected[from]))
		for i := from; i < until; i++ {
			observed += o.spec.Observed[i].On(day)
			for epidemic, reports := range o.expected[i] {
				expected[epidemic] += reports[k]
			}
		}
		interval := stats.Interval{Estimate: floats.Sum(expected), Low: math.NaN(), High: math.NaN()}
		if len(expected) > 1 {
			interval = stats.Central(expected)
		}
		t.Text(level, place)
		t.Int(int64(day))
		t.Date(o.spec.Date(day))
		t.Text(o.spec.Observed[from].Label)
		t.Float(interval.Estimate, interval.Low, interval.High, observed)
		t.EndRow()
	}
}
