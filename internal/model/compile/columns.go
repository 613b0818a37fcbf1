package compile

import "slices"

// IncidenceColumns returns the positions, in an engine's daily row, of the entries that add up to incidence: those
// into each compartment that infection leads to.
func (s *System) IncidenceColumns() (columns []int) {
	for _, t := range s.Transitions {
		if s.Infects(t) {
			columns = append(columns, len(s.Model.Compartments)+s.CompartmentOf[t.To])
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}
