package compile

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Measure is a daily count: the people in some compartments, or those who made some transitions.
type Measure struct {
	Compartments []int
	Transitions  []int
}

// Measure resolves a compartment, new_X, "prevalence" or "incidence".
func (s *System) Measure(name string) (Measure, error) {
	var m Measure
	known := []string{"prevalence", "incidence"}
	for c, compartment := range s.Model.Compartments {
		known = append(known, compartment, "new_"+compartment)
		if name == compartment || name == "prevalence" && s.Infected[c] {
			m.Compartments = append(m.Compartments, c)
		}
	}
	if !slices.Contains(known, name) {
		return m, fault.New(fmt.Sprintf("the model has no measure %q", name), fault.Suggest(name, known))
	}
	if m.Compartments != nil {
		return m, nil
	}
	for i, t := range s.Transitions {
		if name == "new_"+s.Model.Compartments[t.To] || name == "incidence" && s.Infects(t) {
			m.Transitions = append(m.Transitions, i)
		}
	}
	return m, nil
}
