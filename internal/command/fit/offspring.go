package fit

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/reproduction"
	"github.com/pendolo/pendolo/metapop"
)

// mostRemembered bounds the cells of the matrices that are remembered.
const mostRemembered = 1 << 20

// offspring gives the next-generation matrices of a well-mixed place: one for each compartment in which people can be
// infected, with everyone in that compartment. Without ages a matrix has one cell, which is R0.
//
// A matrix costs far more than a day of simulation. So offspring leaves out the parameters that no transition names,
// divides out those to which R0 is proportional, and remembers the rest. It belongs to one goroutine.
type offspring struct {
	system      *compile.System
	susceptible []int
	// residents are the whole network's, by age, or nil without ages. kindsPerAge counts each age's rows of a matrix.
	residents   []float64
	kindsPerAge int

	named, proportional []bool
	remembered          map[string][]float64
}

// newOffspring returns nil where the parameters and contacts alone do not give the reproduction number.
func newOffspring(s *metapop.Scenario) *offspring {
	triggered := slices.ContainsFunc(s.Interventions, func(v metapop.Intervention) bool {
		return v.When != nil && (len(v.Scale) > 0 || len(v.Contacts) > 0)
	})
	system, err := compile.New(s.Model)
	if err != nil || triggered {
		return nil
	}
	o := &offspring{system: system, kindsPerAge: 1, named: make([]bool, len(system.Parameters)), remembered: map[string][]float64{}}
	for _, transition := range system.Transitions {
		for _, name := range transition.Flow.Names() {
			if name == "t" || slices.Contains(system.Variables, name) {
				return nil
			}
			if i := slices.Index(system.Parameters, name); i >= 0 {
				o.named[i] = true
			}
		}
	}
	o.susceptible = reproduction.Susceptible(system)
	// Results sum the stages of a compartment, so the people in a later stage are not known.
	if len(o.susceptible) == 0 || slices.Max(o.susceptible) >= len(s.Model.Compartments) || !o.findProportional() {
		return nil
	}
	if s.Ages != nil {
		o.kindsPerAge = len(reproduction.Entries(system))
		o.residents = make([]float64, s.Ages.Count())
		for _, place := range s.Ages.Residents {
			for age, people := range place {
				o.residents[age] += float64(people)
			}
		}
	}
	return o
}

func (o *offspring) ages() int { return max(len(o.residents), 1) }

// size is the number of rows of a matrix.
func (o *offspring) size() int { return o.ages() * o.kindsPerAge }

// findProportional doubles each parameter at a point where none is zero, and no two are alike. It reports whether R0 is
// defined there, which it is not if it depends on the size of the place.
func (o *offspring) findProportional() bool {
	point := make([]float64, len(o.named))
	for i := range point {
		point[i] = 0.2 + 0.1*math.Sin(float64(1+i))
	}
	before := o.withoutAges(point)
	if before == nil {
		return false
	}
	o.proportional = make([]bool, len(point))
	for i := range point {
		if !o.named[i] {
			continue
		}
		point[i] *= 2
		after := o.withoutAges(point)
		point[i] /= 2
		floats.Scale(0.5, after)
		o.proportional[i] = floats.Sum(before) > 0 && floats.EqualApprox(after, before, 1e-9)
	}
	return true
}

func (o *offspring) withoutAges(parameters []float64) (numbers []float64) {
	for _, compartment := range o.susceptible {
		r0, defined := reproduction.WithEveryoneIn(o.system, parameters, compartment)
		if !defined {
			return nil
		}
		numbers = append(numbers, r0)
	}
	return numbers
}

func (o *offspring) compute(byAge [][]float64, mixing []float64) (cells []float64) {
	if o.residents == nil {
		return o.withoutAges(byAge[0])
	}
	for _, compartment := range o.susceptible {
		place := reproduction.Population{Mixing: mixing}
		for age, people := range o.residents {
			place.Groups = append(place.Groups, reproduction.AgeGroup{Parameters: byAge[age], People: map[string]float64{o.system.States[compartment]: people}})
		}
		matrix := place.Offspring(o.system)
		if matrix == nil {
			return nil
		}
		cells = append(cells, matrix...)
	}
	return cells
}

// matrices returns those of a place one after another, given its parameters by age and its contacts. They are the cells
// times the factor. The cells must not be changed, and are nil if R0 is not defined.
func (o *offspring) matrices(byAge [][]float64, mixing []float64) (cells []float64, factor float64) {
	var reduced [][]float64
	for _, parameters := range byAge {
		reduced = append(reduced, slices.Clone(parameters))
	}
	factor = 1
	var key []byte
	for i, named := range o.named {
		unit := 1.0
		if o.proportional[i] && byAge[0][i] != 0 {
			unit = byAge[0][i]
		}
		factor *= unit
		for _, parameters := range reduced {
			parameters[i] /= unit
			if named {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(parameters[i]))
			}
		}
	}
	for _, contacts := range mixing {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(contacts))
	}
	cells, known := o.remembered[string(key)]
	if !known {
		cells = o.compute(reduced, mixing)
		if len(o.remembered)*(len(cells)+len(key)) > mostRemembered {
			clear(o.remembered)
		}
		o.remembered[string(key)] = cells
	}
	return cells, factor
}
