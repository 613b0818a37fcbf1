package compile

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
)

// Measure is a [measure.Measure] with the indices that it adds up in one model: the people in some compartments, or
// those who made some transitions.
type Measure struct {
	measure.Measure
	Compartments []int
	Transitions  []int
}

// Measure resolves the name of a measure.
func (s *System) Measure(name string) (Measure, error) {
	if known := measure.Names(s.Model.Compartments); !slices.Contains(known, name) {
		return Measure{}, fault.New(fmt.Sprintf("the model has no measure %q", name), fault.Suggest(name, known))
	}
	m := Measure{Measure: measure.Parse(name)}
	for c, compartment := range s.Model.Compartments {
		if m.Kind == measure.People && compartment == m.Compartment || m.Kind == measure.Prevalence && s.Infected[c] {
			m.Compartments = append(m.Compartments, c)
		}
	}
	for i, t := range s.Transitions {
		if m.Kind == measure.Entries && s.Model.Compartments[t.To] == m.Compartment || m.Kind == measure.Incidence && s.Infects(t) {
			m.Transitions = append(m.Transitions, i)
		}
	}
	return m, nil
}
