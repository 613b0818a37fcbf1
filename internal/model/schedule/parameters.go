package schedule

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
)

// parameters holds a row of values for each place and age. Where all places agree, or all ages, they share rows.
type parameters struct {
	values, scales []float64
	unresolved     []float64
	width          int
	// byPlace and byAge tell whether the rows differ so. ages is the number of rows for one place.
	byPlace, byAge bool
	ages           int
}

// Parameters returns the values in force in a place, in the order of the model. Do not change them. With ages they
// are those of the youngest, which is right for the model's equations: see [Timeline.ParametersOf].
func (t *Timeline) Parameters(place int) []float64 { return t.ParametersOf(place, 0) }

// ParametersOf is [Timeline.Parameters] for the people of one age.
func (t *Timeline) ParametersOf(place, age int) []float64 {
	p := &t.parameters
	if !p.byPlace {
		place = 0
	}
	if !p.byAge {
		age = 0
	}
	return p.row(p.values, place*p.ages+age)
}

// Uniform reports whether all places have the same parameters for certain.
func (t *Timeline) Uniform() bool { return !t.parameters.byPlace }

// ParametersByAge reports whether the parameters in force may differ by age.
func (t *Timeline) ParametersByAge() bool { return t.parameters.byAge }

func (p *parameters) row(cells []float64, i int) []float64 { return cells[i*p.width : (i+1)*p.width] }

// findVariation notes whether a setting or a scale in force names places, or ages.
func (t *Timeline) findVariation() {
	p := &t.parameters
	p.byPlace = false
	p.byAge = false
	note := func(places []int, ages metapop.AgeSet) {
		p.byPlace = p.byPlace || places != nil
		p.byAge = p.byAge || !ages.All()
	}
	for i, on := range t.setting {
		if s := &t.scenario.Parameters[i]; on {
			note(s.Places, s.Ages)
		}
	}
	for i, on := range t.acting {
		if v := &t.scenario.Interventions[i]; on && len(v.Scale) > 0 {
			note(v.Places, v.Ages)
		}
	}
}

func (t *Timeline) updateParameters() error {
	p := &t.parameters
	t.findVariation()
	p.width = len(t.system.Parameters)
	p.ages = 1
	if p.byAge {
		p.ages = t.scenario.Ages.Count()
	}
	rows := p.ages
	if p.byPlace {
		rows *= len(t.places)
	}
	p.values = filled(p.values, rows*p.width, math.NaN())
	p.scales = filled(p.scales, rows*p.width, 1)
	for i, on := range t.setting {
		if s := &t.scenario.Parameters[i]; on {
			if err := t.apply(p.values, s.Name, s.Places, s.Ages, func(float64) float64 { return s.Value }); err != nil {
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
			if err := t.apply(p.scales, name, v.Places, v.Ages, func(old float64) float64 { return old * factor }); err != nil {
				return err
			}
		}
	}
	return t.resolve(rows)
}

// apply changes one parameter's cell in the rows of some places and ages.
func (t *Timeline) apply(cells []float64, name string, places []int, ages metapop.AgeSet, change func(float64) float64) error {
	column, err := t.system.Parameter(name)
	if err != nil {
		return err
	}
	p := &t.parameters
	if !p.byPlace {
		places = []int{0}
	}
	for place := range t.among(places) {
		for age := range ages.Among(p.ages) {
			row := p.row(cells, place*p.ages+age)
			row[column] = change(row[column])
		}
	}
	return nil
}

// checkEquations refuses a value by age for a parameter of the model's equations, which belong to the whole place.
func (t *Timeline) checkEquations() error {
	if t.scenario.Ages == nil || len(t.system.Derivatives) == 0 {
		return nil
	}
	byAge := map[string]bool{}
	for _, s := range t.scenario.Parameters {
		byAge[s.Name] = byAge[s.Name] || !s.Ages.All()
	}
	for _, v := range t.scenario.Interventions {
		for name := range v.Scale {
			byAge[name] = byAge[name] || !v.Ages.All()
		}
	}
	differs := func(name string) bool { return byAge[name] }
	for i, derivative := range t.system.Derivatives {
		used := t.system.Expand(derivative, differs).Names()
		if j := slices.IndexFunc(used, differs); j >= 0 {
			return fault.New(fmt.Sprintf("the equation of %s belongs to a whole place, and its parameter %s differs by age", t.system.Variables[i], used[j]),
				"give the equation a parameter of its own", fault.Parameter(used[j]))
		}
	}
	return nil
}

// resolve fills in the formulas. Neighbouring places mostly have the same inputs for an age, and share the work.
func (t *Timeline) resolve(rows int) error {
	p := &t.parameters
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	p.unresolved = zeroed(p.unresolved, p.ages*p.width)
	for i := range rows {
		values := p.row(p.values, i)
		scales := p.row(p.scales, i)
		previous := i - p.ages
		unresolved := p.row(p.unresolved, i%p.ages)
		if previous >= 0 && slices.EqualFunc(values, unresolved, same) && slices.Equal(scales, p.row(p.scales, previous)) {
			copy(values, p.row(p.values, previous))
			continue
		}
		copy(unresolved, values)
		if err := t.system.Resolve(values, scales); err != nil {
			return err
		}
	}
	return nil
}
