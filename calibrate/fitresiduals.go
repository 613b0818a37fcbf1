package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/derivative"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// dataRow is one value that is fitted.
type dataRow struct {
	observation, day int
	value, weight    float64
}

func (o Observation) weight(day int) float64 {
	if len(o.Weights) == 0 {
		return 1
	}
	return o.Weights[min(day, len(o.Weights)-1)]
}

func (o Observation) period() int {
	if o.Reporting == nil {
		return 1
	}
	return o.Reporting.Period
}

// rows lists the values up to a day, day by day.
func (f *fitter) rows(observations []Observation, last int) []dataRow {
	var rows []dataRow
	for i, o := range observations {
		// The model has no entries on day 0, which is only its initial state, nor before it.
		quantity, _ := observe.ParseQuantity(o.Expression, f.Scenario.Model.Compartments) // it has been checked
		for day, value := range o.Values[:min(last+1, len(o.Values))] {
			if !math.IsNaN(value) && o.weight(day) > 0 && (day >= o.period() || !quantity.Events) {
				rows = append(rows, dataRow{i, day, value, o.weight(day)})
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b dataRow) int { return a.day - b.day })
	return rows
}

// compile returns the system whose outputs are the observations, for all places or for some alone.
func (f *fitter) compile(observations []Observation, alone []int) (*reportingSystem, error) {
	spec := derivative.Spec{Network: f.Network, Scenario: &f.whole, Alone: alone}
	for _, u := range f.Unknowns {
		spec.Unknowns = append(spec.Unknowns, derivative.Unknown{Name: u.Name, Period: u.Period, Places: u.Places, Ages: u.Ages})
	}
	for _, o := range observations {
		node, err := expr.Parse(o.Expression)
		if err != nil {
			return nil, err
		}
		spec.Outputs = append(spec.Outputs, derivative.Output{Expression: node, Places: o.Places, Ages: o.Ages})
	}
	system, err := derivative.New(spec)
	return &reportingSystem{system, observations}, err
}

// misfit is the least-squares problem of some free unknowns, for one goroutine.
type misfit struct {
	solver *reportingSolver
	rows   []dataRow
	free   []int
	// values holds every unknown.
	values []float64
	// noise is nil for the normal likelihood.
	noise *observe.Noise
}

func (m *misfit) Len() int { return len(m.rows) }

func (m *misfit) Evaluate(x, residuals []float64, jacobian *mat.Dense) error {
	for lane, unknown := range m.free {
		m.values[unknown] = x[lane]
	}
	if err := m.solver.Solve(m.values, m.rows[len(m.rows)-1].day, jacobian != nil); err != nil {
		return err
	}
	for i, row := range m.rows {
		mean := m.solver.Value(row.observation, row.day)
		root := math.Sqrt(row.weight)
		residual := mean - row.value
		slope := 1.0
		if m.noise != nil {
			residual, slope = m.noise.Residual(mean, row.value)
		}
		residuals[i] = root * residual
		if jacobian != nil {
			vector.Scale(jacobian.RawRowView(i), m.solver.Slopes(row.observation, row.day), root*slope)
		}
	}
	return nil
}
