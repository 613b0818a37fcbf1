package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/compile"
)

// Population is the people of one well-mixed place.
type Population struct {
	// Groups are the ages, or a single group for everyone.
	Groups []AgeGroup
	// Mixing is the matrix M of [metapop.Ages], row after row. With nil, the ages mix evenly.
	Mixing []float64
}

// AgeGroup is the parameters and the state of one age.
type AgeGroup struct {
	Parameters []float64
	// People gives the count in each state. It may also give variables, which otherwise have their history's value or
	// else 0, and the time "t". Those must be the same in all groups.
	People map[string]float64
}

// Carrier is a row of F and V: a state at one age, or a variable, which belongs to the place and has the age 0.
type Carrier struct {
	Name string
	Age  int
}

// R0 returns the spectral radius of F V⁻¹, with F and V averaged over one day or more, such as those of a week. It is not
// defined if nobody can be infected, or if some cases never end.
func R0(sys *compile.System, days ...Population) (r0 float64, defined bool) {
	carriers, infections, departures := days[0].Linearize(sys)
	if carriers == nil {
		return 0, false
	}
	for _, day := range days[1:] {
		same, f, v := day.Linearize(sys)
		if !slices.Equal(same, carriers) {
			return 0, false
		}
		infections.Add(infections, f)
		departures.Add(departures, v)
	}
	r0 = spectralRadius(infections, departures)
	if math.IsNaN(r0) {
		return 0, false
	}
	return r0, true
}

// AtShares is [R0] for a population of no particular size. So it is not defined either where it depends on that size.
func AtShares(sys *compile.System, days ...Population) (r0 float64, defined bool) {
	var doubled []Population
	for _, day := range days {
		doubled = append(doubled, day.doubled())
	}
	r0, defined = R0(sys, days...)
	larger, _ := R0(sys, doubled...)
	if !defined || math.Abs(larger-r0) > 1e-9*r0 {
		return 0, false
	}
	return r0, true
}

func (p Population) doubled() Population {
	twice := Population{Mixing: p.Mixing}
	for _, group := range p.Groups {
		people := map[string]float64{}
		for name, count := range group.People {
			people[name] = 2 * count
		}
		twice.Groups = append(twice.Groups, AgeGroup{group.Parameters, people})
	}
	return twice
}

// Linearize returns the matrices F and V, and what their rows stand for. All are nil if nobody can be infected. People
// who carry the infection count as still in the first compartment.
//
// By the chain rule, the slope of an equation of age a with respect to a state X at age b is
//
//	[a = b] ∂/∂X + ∂/∂(total X) + N M_ab / N_b ∂/∂(met X)
func (p Population) Linearize(sys *compile.System) (carriers []Carrier, f, v *mat.Dense) {
	if !slices.ContainsFunc(sys.Transitions, sys.Infects) || sys.Infected[0] {
		return nil, nil, nil
	}
	ages, poolings := p.equilibria(sys)
	names := p.settle(ages, p.settle(ages, sys.States))
	for age := range ages {
		for _, name := range names {
			if age == 0 || !slices.Contains(sys.Variables, name) {
				carriers = append(carriers, Carrier{name, age})
			}
		}
	}
	f = mat.NewDense(len(carriers), len(carriers), nil)
	v = mat.NewDense(len(carriers), len(carriers), nil)
	index := make([]int, len(carriers)) // among the names
	for i, carrier := range carriers {
		index[i] = slices.Index(names, carrier.Name)
	}
	for age, e := range ages {
		for _, pooling := range poolings {
			infections, departures := e.matrices(names, pooling)
			weights := p.weights(sys, age, pooling)
			for j, column := range carriers {
				weight := weights[column.Age]
				if slices.Contains(sys.Variables, column.Name) {
					weight = 1
				}
				for i, row := range carriers {
					if row.Age == age && weight != 0 {
						f.Set(i, j, f.At(i, j)+weight*infections.At(index[i], index[j]))
						v.Set(i, j, v.At(i, j)+weight*departures.At(index[i], index[j]))
					}
				}
			}
		}
	}
	return carriers, f, v
}

// equilibria returns the equations of each age, and the poolings under which they read states.
func (p Population) equilibria(sys *compile.System) (ages []equilibrium, poolings []compile.Pooling) {
	if len(p.Groups) == 1 && p.Mixing == nil {
		return []equilibrium{newEquilibrium(sys, p.Groups[0], compile.Own)}, []compile.Pooling{compile.Own}
	}
	poolings = []compile.Pooling{compile.Own, compile.Total}
	if p.Mixing != nil {
		poolings = append(poolings, compile.Met)
	}
	pooled := sys.Continuous(poolings[len(poolings)-1])
	for _, group := range p.Groups {
		ages = append(ages, newEquilibrium(pooled, group, compile.Total))
	}
	return ages, poolings
}

// settle puts the people of every age in their states, with some states emptied. It returns the carriers there.
func (p Population) settle(ages []equilibrium, emptied []string) (carriers []string) {
	for age, e := range ages {
		e.settle(p.Groups[age].People, emptied)
	}
	for _, name := range ages[0].States {
		total := 0.0
		for _, e := range ages {
			total += e.values[name]
		}
		for _, e := range ages {
			e.values[compile.Total.Of(name)] = total
		}
	}
	for _, e := range ages {
		for _, name := range e.carriers() {
			if !slices.Contains(carriers, name) {
				carriers = append(carriers, name)
			}
		}
	}
	return carriers
}

// weights returns, for each age, how much one of its people adds to a count that a reader's age pools.
func (p Population) weights(sys *compile.System, reader int, pooling compile.Pooling) []float64 {
	weights := make([]float64, len(p.Groups))
	switch pooling {
	case compile.Own:
		weights[reader] = 1
	case compile.Total:
		floats.AddConst(1, weights)
	case compile.Met:
		for age, group := range p.Groups {
			for _, name := range sys.States {
				weights[age] += group.People[name]
			}
		}
		everyone := floats.Sum(weights)
		for age, people := range weights {
			if people > 0 {
				weights[age] = everyone * p.Mixing[reader*len(weights)+age] / people
			}
		}
	}
	return weights
}
