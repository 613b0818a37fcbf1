package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/text"
)

// orderParameters sorts the parameters topologically by depth-first search, and refuses a cycle.
func (s *System) orderParameters() error {
	const open, closed = 1, 2
	marks := make([]uint8, len(s.Parameters))
	var visit func(i int) error
	visit = func(i int) error {
		switch marks[i] {
		case closed:
			return nil
		case open:
			return fault.New(fmt.Sprintf("parameter %q depends on itself", s.Parameters[i]), "give it a number", fault.Parameter(s.Parameters[i]))
		}
		marks[i] = open
		for _, name := range s.Formulas[i].Names() {
			used, err := s.Parameter(name)
			if err == nil {
				err = visit(used)
			}
			if err != nil {
				return err
			}
		}
		marks[i] = closed
		s.order = append(s.order, i)
		return nil
	}
	for i := range s.Parameters {
		if err := visit(i); err != nil {
			return err
		}
	}
	return nil
}

// Resolve completes the parameters. On entry values holds what is set, and NaN where the formula
// stands. Each value is multiplied by its scale, if scales is not nil, before others use it.
func (s *System) Resolve(values, scales []float64) error {
	lookup := func(name string) float64 { return values[slices.Index(s.Parameters, name)] }
	for _, i := range s.order {
		if math.IsNaN(values[i]) {
			values[i] = s.Formulas[i].Eval(lookup)
		}
		if scales != nil {
			values[i] *= scales[i]
		}
		if !text.Finite(values[i]) {
			return fault.New(fmt.Sprintf("parameter %s = %s comes to %v", s.Parameters[i],
				s.Model.Parameters[i].Expression, values[i]), "check the values that it uses", fault.Parameter(s.Parameters[i]))
		}
	}
	return nil
}

// Defaults returns the model's own parameter values.
func (s *System) Defaults() ([]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(s.Parameters))
	return values, s.Resolve(values, nil)
}

// Expand returns n with every parameter replaced by its formula, down to those that keep holds for.
func (s *System) Expand(n *expr.Node, keep func(name string) bool) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		if i := slices.Index(s.Parameters, node.Name); node.Op == expr.OpName && i >= 0 && !keep(node.Name) {
			return s.Expand(s.Formulas[i], keep)
		}
		return nil
	})
}
