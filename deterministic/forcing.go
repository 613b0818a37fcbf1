package deterministic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// findForcings collects the parts of the equations that depend on time alone.
func (e *equations) findForcings() {
	isParameter := func(name string) bool { return slices.Contains(e.Parameters, name) }
	for _, n := range slices.Concat(e.speeds, e.gaps) {
		e.forcings = n.Forcings(e.forcings, isParameter)
	}
}

// findStops sets the times between two days on which steps must land, so that none passes over a pulse in time.
func (s *Solver) findStops(day, until int) {
	s.stops = s.stops[:0]
	cells := s.local.cells
	if s.schedule.Uniform() {
		cells = s.ages
	}
	for _, forcing := range s.local.forcings {
		var searched []*expr.Node
		for cell := range cells {
			values := s.local.parameters(cell)
			ofTime := forcing.With(func(name string) float64 { return values[slices.Index(s.local.Parameters, name)] })
			if slices.ContainsFunc(searched, ofTime.Equal) {
				continue
			}
			searched = append(searched, ofTime)
			times, complete := ofTime.Breaks(day, until)
			s.stops.Add(times)
			if !complete {
				s.warn("an expression of t is too intricate to search for pulses; if it has any, give a `step` shorter than they are")
			}
		}
	}
}

// warnOfInstants warns of conditions such as I == 100, which whole people meet but a continuous solution only passes
// through. A test for zero is sound, since a compartment can stay empty.
func (s *Solver) warnOfInstants() {
	l := s.local
	isState := func(name string) bool {
		state, _ := compile.Unpool(name)
		return slices.Contains(l.states, state)
	}
	dropTestsForZero := func(n *expr.Node) *expr.Node {
		if n.Op == expr.OpEqual && (n.Args[0].Is(0) || n.Args[1].Is(0)) {
			return expr.Apply(expr.OpFloor, expr.Add(n.Args[0], n.Args[1]))
		}
		return nil
	}
	for _, speed := range l.speeds {
		if speed.Has(expr.OpEqual) && speed.Rewrite(dropTestsForZero).HoldsForAnInstant(isState) {
			s.warn("the model compares a compartment or variable for equality, which in the equations holds only for an instant; " +
				"compare with < or >")
		}
	}
}

// warn adds a warning to the solution, once.
func (s *Solver) warn(warning string) {
	if !slices.Contains(s.record.Warnings, warning) {
		s.record.Warnings = append(s.record.Warnings, warning)
	}
}
