package compile

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/metapop"
)

// Measure is a [measure.Measure] with the indices that it adds up in one model: the people in some compartments, or
// those who made some transitions.
type Measure struct {
	measure.Measure
	// Compartments are the indices of their states.
	Compartments []int
	Transitions  []int
	// Ages are those who count.
	Ages metapop.AgeSet
}

// Measure resolves the name of a measure.
func (s *System) Measure(name string) (Measure, error) {
	if known := measure.Names(s.Model.Compartments); !slices.Contains(known, name) {
		return Measure{}, fault.New(fmt.Sprintf("the model has no measure %q", name), fault.Suggest(name, known))
	}
	m := Measure{Measure: measure.Parse(name)}
	for state, c := range s.CompartmentOf {
		if m.Kind == measure.People && s.Model.Compartments[c] == m.Compartment || m.Kind == measure.Prevalence && s.Infected[state] {
			m.Compartments = append(m.Compartments, state)
		}
	}
	for i, t := range s.Transitions {
		c, counted := s.Enters(t)
		if m.Kind == measure.Entries && counted && s.Model.Compartments[c] == m.Compartment || m.Kind == measure.Incidence && s.Infects(t) {
			m.Transitions = append(m.Transitions, i)
		}
	}
	return m, nil
}
