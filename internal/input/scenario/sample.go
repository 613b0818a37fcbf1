package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/numeric/stats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

const (
	weightColumn  = "weight"
	maxSampleRows = 1_000_000
)

// readSample draws from the column of a table that has the value's name, such as a posterior's. Rows are
// equally likely, unless they have weights.
func (s *Scenario) readSample(file *yamlfile.Node, u Uncertain) (draw, error) {
	path, err := s.Input(file)
	if err != nil {
		return draw{}, err
	}
	values, weights, err := s.readWeighted(path, u)
	if err != nil {
		return draw{}, err
	}
	total := floats.Sum(weights)
	if !(total > 0) || math.IsInf(total, 0) {
		return draw{}, fault.At(path, 0, "there is no row to draw", "give rows, with finite weights above 0 or none")
	}
	cumulative := floats.CumSum(make([]float64, len(weights)), weights)
	return draw{
		source: s.inputOf[mention{file.Position, file.Value}].SHA256,
		median: stats.NewWeighted(values, weights).Quantile(0.5),
		// Rows stay in the order of the file, so that the same p takes the same row in every column.
		quantile: func(p float64) float64 {
			return values[sort.SearchFloat64s(cumulative, p*cumulative[len(cumulative)-1])]
		},
	}, nil
}

// readWeighted returns the values of u in a table, and the weight of each row.
func (s *Scenario) readWeighted(path string, u Uncertain) (values, weights []float64, err error) {
	r, err := table.Open(path, table.Options{})
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	column := slices.Index(r.Header, u.Name)
	weightAt := r.Column(weightColumn)
	if column < 0 {
		column = r.Column(u.Name)
	}
	if column < 0 {
		return nil, nil, fault.At(path, r.HeaderLine, fmt.Sprintf("there is no column %q", u.Name), fault.Suggest(u.Name, r.Header))
	}
	for r.Next() {
		if len(values) == maxSampleRows {
			return nil, nil, r.Fault(-1, fmt.Sprintf("the sample is past the limit of %d rows", maxSampleRows), "thin it")
		}
		value, err := sampleValue(r, column, u)
		weight := 1.0
		if err == nil && weightAt >= 0 {
			weight, err = r.Number(weightAt)
			if weight < 0 {
				err = r.Fault(weightAt, "the weight is negative", "give weights from 0")
			}
		}
		if err != nil {
			return nil, nil, err
		}
		values = append(values, value)
		weights = append(weights, weight)
	}
	s.AddWarnings(r.Warnings()...)
	return values, weights, r.Err()
}

func sampleValue(r *table.Reader, column int, u Uncertain) (float64, error) {
	if !u.IsDay() {
		return r.Number(column)
	}
	cell := yamlfile.Scalar(r.Text(column))
	cell.Position = fault.Position{File: r.Path, Line: r.Line()}
	day, err := u.Domain.Read(cell)
	return day, cell.Locate(cmp.Or(err, u.Domain.Check(day)))
}
