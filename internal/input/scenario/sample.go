package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/numeric/stats"
)

const (
	weightColumn   = "weight"
	maxSampleRows  = 1_000_000
	maxSampleCells = 50_000_000
)

// sample is a table to draw rows from, such as a posterior's. Rows are equally likely, unless they have weights.
type sample struct {
	input Input
	// header is the table's reader, closed, which finds its columns.
	header *table.Reader
	// cells are by column and row, and NaN where there is no number. texts has those cells, and their faults.
	cells      [][]float64
	texts      map[[2]int]sampleText
	lines      []int
	weights    []float64
	cumulative []float64
}

// sampleText is a cell that is no number, which a date may be.
type sampleText struct {
	text string
	err  error
}

// samples holds the tables that have been read, by path. A fitted scenario names one for hundreds of values.
type samples map[string]*sample

// drawFromSample draws an entry's values from the columns that have their names.
func (s *Scenario) drawFromSample(file *yamlfile.Node, v Varied, known samples) (draw, error) {
	path, err := file.Path()
	if err != nil {
		return draw{}, err
	}
	if known[path] == nil {
		if known[path], err = s.readSample(file); err != nil {
			return draw{}, err
		}
	}
	t := known[path]
	s.inputOf[mention{file.Position, file.Value}] = t.input
	d := draw{source: t.input.SHA256}
	columns := make([][]float64, len(v.Values))
	for i, u := range v.Values {
		if columns[i], err = t.column(u, v.Domain); err != nil {
			return draw{}, err
		}
		d.medians = append(d.medians, stats.NewWeighted(columns[i], t.weights).Quantile(0.5))
	}
	// Rows stay in the order of the file, so that the same number takes the same row in every column.
	d.values = func(uniform func() float64) []float64 {
		row := sort.SearchFloat64s(t.cumulative, uniform()*t.cumulative[len(t.cumulative)-1])
		values := make([]float64, len(columns))
		for i, column := range columns {
			values[i] = column[row]
		}
		return values
	}
	return d, nil
}

func (s *Scenario) readSample(file *yamlfile.Node) (*sample, error) {
	path, err := s.Input(file)
	if err != nil {
		return nil, err
	}
	r, err := table.Open(path, table.Options{})
	if err != nil {
		return nil, err
	}
	defer r.Close()
	t := &sample{input: s.inputOf[mention{file.Position, file.Value}], header: r, cells: make([][]float64, len(r.Header)), texts: map[[2]int]sampleText{}}
	for r.Next() {
		if err := t.addRow(r); err != nil {
			return nil, err
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	s.AddWarnings(r.Warnings()...)
	if total := floats.Sum(t.weights); !(total > 0) || math.IsInf(total, 0) {
		return nil, fault.At(path, 0, "there is no row to draw", "give rows, with finite weights above 0 or none")
	}
	t.cumulative = floats.CumSum(make([]float64, len(t.weights)), t.weights)
	return t, nil
}

func (t *sample) addRow(r *table.Reader) (err error) {
	row := len(t.weights)
	if row == maxSampleRows || row*len(t.cells) > maxSampleCells {
		return r.Fault(-1, fmt.Sprintf("the sample is past the limit of %d rows or %d values", maxSampleRows, maxSampleCells), "thin it")
	}
	weight := 1.0
	if at := r.Column(weightColumn); at >= 0 {
		if weight, err = r.Number(at); err != nil {
			return err
		}
		if weight < 0 {
			return r.Fault(at, "the weight is negative", "give weights from 0")
		}
	}
	t.weights = append(t.weights, weight)
	t.lines = append(t.lines, r.Line())
	for column := range t.cells {
		value, err := r.Number(column)
		if err != nil {
			value = math.NaN()
			t.texts[[2]int{column, row}] = sampleText{strings.Clone(r.Text(column)), err}
		}
		t.cells[column] = append(t.cells[column], value)
	}
	return nil
}

// column returns the values of u in each row.
func (t *sample) column(u Uncertain, domain prior.Domain) ([]float64, error) {
	r := t.header
	column := slices.Index(r.Header, u.Name)
	if column < 0 {
		column = r.Column(u.Name)
	}
	if column < 0 {
		return nil, fault.At(r.Path, r.HeaderLine, fmt.Sprintf("there is no column %q", u.Name), fault.Suggest(u.Name, r.Header))
	}
	values := slices.Clone(t.cells[column])
	for row := range values {
		cell := t.texts[[2]int{column, row}]
		at := fault.Position{File: r.Path, Line: t.lines[row]}
		err := cell.err
		if u.IsDay() {
			day := yamlfile.Number(values[row])
			if cell.err != nil {
				day = yamlfile.Scalar(cell.text)
			}
			day.Position = at
			values[row], err = domain.Read(day)
		}
		if err := cmp.Or(err, domain.Check(values[row])); err != nil {
			return nil, fault.Locate(err, at)
		}
	}
	return values, nil
}
