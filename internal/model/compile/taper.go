package compile

import "github.com/pendolo/pendolo/internal/numeric/expr"

// fastestDrain is the highest rate, per person and day, at which a [System.Tapered] flow empties its source.
const fastestDrain = 24

// Overdraws reports whether the flow of a transition may go on when its source is empty.
func (s *System) Overdraws(t Transition) bool {
	source := s.States[t.From]
	if _, proportional := t.Flow.Without(source); proportional {
		return false
	}
	return !t.Flow.Rewrite(func(n *expr.Node) *expr.Node {
		if n.Op == expr.OpName && n.Name == source {
			return expr.Number(0)
		}
		return nil
	}).Is(0)
}

// Tapered returns the flow of a transition, made to fade within the last hour of its source. Unlike a sudden
// stop, that is continuous, and has a finite rate per person.
func (s *System) Tapered(t Transition) *expr.Node {
	if !s.Overdraws(t) {
		return t.Flow
	}
	return expr.Apply(expr.OpMin, t.Flow, expr.Mul(expr.Number(fastestDrain), expr.Name(s.States[t.From])))
}
