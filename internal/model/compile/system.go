// Package compile turns a model's text into what engines work with: numbered compartments, expression trees for the
// rates, and measures as lists of indices.
//
// [New] makes a [System]. parameters.go evaluates the parameters' formulas, measure.go resolves measures, and
// taper.go keeps a flow from taking more people than its source holds.
package compile

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// System is a compiled model. It never changes, so goroutines may share it.
type System struct {
	Model *metapop.Model
	// Infected tells, for each compartment, whether it counts in prevalence.
	Infected    []bool
	Transitions []Transition
	// Variables are the names of the model's equations, and Derivatives their right-hand sides.
	Variables   []string
	Derivatives []*expr.Node
	// History holds the expression of each compartment or variable that has one.
	History map[string]*expr.Node
	// Parameters are in the model's order, and Formulas are their expressions.
	Parameters []string
	Formulas   []*expr.Node

	// order lists the parameters so that each follows those that it uses.
	order []int
}

// Transition has both forms of its speed, whichever the model gave.
type Transition struct {
	From, To int
	// Rate is per person and day. Where it comes from a flow that From does not divide, it is not
	// finite in a place where From is empty.
	Rate *expr.Node
	// Flow is in people per day.
	Flow *expr.Node
}

// New compiles a model. Names inside expressions are checked when the trees are compiled.
func New(model *metapop.Model) (*System, error) {
	s := &System{Model: model, History: map[string]*expr.Node{}}
	var failed error
	parse := func(text string) *expr.Node {
		node, err := expr.Parse(text)
		if err != nil {
			failed = err
			return expr.Number(0)
		}
		return node
	}
	for _, name := range model.Compartments {
		s.Infected = append(s.Infected, slices.Contains(model.Infected, name))
	}
	for _, t := range model.Transitions {
		from, err := s.Compartment(t.From)
		if err != nil {
			return nil, err
		}
		to, err := s.Compartment(t.To)
		if err != nil {
			return nil, err
		}
		if t.Flow == "" {
			rate := parse(t.Rate)
			s.Transitions = append(s.Transitions, Transition{from, to, rate, expr.Mul(rate, expr.Name(t.From))})
		} else {
			flow := parse(t.Flow)
			s.Transitions = append(s.Transitions, Transition{from, to, perPerson(flow, t.From), flow})
		}
	}
	for _, f := range model.Equations {
		s.Variables, s.Derivatives = append(s.Variables, f.Name), append(s.Derivatives, parse(f.Expression))
	}
	for _, f := range model.History {
		s.History[f.Name] = parse(f.Expression)
	}
	for _, f := range model.Parameters {
		s.Parameters, s.Formulas = append(s.Parameters, f.Name), append(s.Formulas, parse(f.Expression))
	}
	if failed != nil {
		return nil, failed
	}
	return s, s.orderParameters()
}

// perPerson returns flow / from, with the factor cancelled where the flow has it.
func perPerson(flow *expr.Node, from string) *expr.Node {
	if rate, ok := flow.Without(from); ok {
		return rate
	}
	return expr.Div(flow, expr.Name(from))
}

// Compartment returns the index of a compartment.
func (s *System) Compartment(name string) (int, error) {
	return find("compartment", name, s.Model.Compartments)
}

// Parameter returns the index of a parameter.
func (s *System) Parameter(name string) (int, error) {
	i, err := find("parameter", name, s.Parameters)
	if err != nil {
		return 0, fault.About(err, fault.Parameter(name))
	}
	return i, nil
}

func find(kind, name string, names []string) (int, error) {
	i := slices.Index(names, name)
	if i < 0 {
		return 0, fault.New(fmt.Sprintf("the model has no %s %q", kind, name), fault.Suggest(name, names))
	}
	return i, nil
}

// Delayed reports whether the model looks into the past.
func (s *System) Delayed() bool {
	return slices.ContainsFunc(s.Transitions, func(t Transition) bool { return t.Flow.Has(expr.OpLag) }) ||
		slices.ContainsFunc(s.Derivatives, func(n *expr.Node) bool { return n.Has(expr.OpLag) })
}

// Infects reports whether a transition enters the infected compartments from outside.
func (s *System) Infects(t Transition) bool { return s.Infected[t.To] && !s.Infected[t.From] }
