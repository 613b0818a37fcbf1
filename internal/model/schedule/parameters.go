package schedule

import (
	"math"
	"slices"
)

// parameters holds one row of values for all places, or one row for each.
type parameters struct {
	values, scales []float64
	unresolved     []float64
	width          int
	uniform        bool
}

// Parameters returns the values in force in a place, in the order of the model. Do not change them.
func (t *Timeline) Parameters(place int) []float64 {
	p := &t.parameters
	if p.uniform {
		place = 0
	}
	return p.row(p.values, place)
}

// Uniform reports whether all places have the same parameters for certain.
func (t *Timeline) Uniform() bool { return t.parameters.uniform }

func (p *parameters) row(cells []float64, i int) []float64 { return cells[i*p.width : (i+1)*p.width] }

// local reports whether a setting or a scale in force names places.
func (t *Timeline) local() bool {
	for i, on := range t.setting {
		if on && t.scenario.Parameters[i].Places != nil {
			return true
		}
	}
	for i, on := range t.acting {
		if v := &t.scenario.Interventions[i]; on && len(v.Scale) > 0 && v.Places != nil {
			return true
		}
	}
	return false
}

func (t *Timeline) updateParameters() error {
	p := &t.parameters
	rows := 1
	p.width, p.uniform = len(t.system.Parameters), !t.local()
	if !p.uniform {
		rows = len(t.places)
	}
	p.values = filled(p.values, rows*p.width, math.NaN())
	p.scales = filled(p.scales, rows*p.width, 1)
	for i, on := range t.setting {
		if s := &t.scenario.Parameters[i]; on {
			if err := t.apply(p.values, s.Name, s.Places, func(float64) float64 { return s.Value }); err != nil {
				return err
			}
		}
	}
	for i, on := range t.acting {
		if !on {
			continue
		}
		v := &t.scenario.Interventions[i]
		for name, factor := range v.Scale {
			if err := t.apply(p.scales, name, v.Places, func(old float64) float64 { return old * factor }); err != nil {
				return err
			}
		}
	}
	return t.resolve(rows)
}

// apply changes one parameter's cell in the rows of some places.
func (t *Timeline) apply(cells []float64, name string, places []int, change func(float64) float64) error {
	column, err := t.system.Parameter(name)
	if err != nil {
		return err
	}
	width := t.parameters.width
	for i := column; places == nil && i < len(cells); i += width {
		cells[i] = change(cells[i])
	}
	for _, place := range places {
		cells[place*width+column] = change(cells[place*width+column])
	}
	return nil
}

// resolve fills in the formulas. Neighbouring places mostly have the same inputs, and share the work.
func (t *Timeline) resolve(rows int) error {
	p := &t.parameters
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	for i := range rows {
		values := p.row(p.values, i)
		scales := p.row(p.scales, i)
		if i > 0 && slices.EqualFunc(values, p.unresolved, same) && slices.Equal(scales, p.row(p.scales, i-1)) {
			copy(values, p.row(p.values, i-1))
			continue
		}
		p.unresolved = append(p.unresolved[:0], values...)
		if err := t.system.Resolve(values, scales); err != nil {
			return err
		}
	}
	return nil
}
