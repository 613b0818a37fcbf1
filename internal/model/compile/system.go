// Package compile turns a model's text into what engines work with: numbered compartments, expression trees for the
// rates, and measures as lists of indices.
//
// [For] makes a [System]. states.go splits compartments into the stages of an Erlang stay, and by the doses that
// doses.go finds must be remembered. parameters.go evaluates the parameters' formulas, measure.go resolves measures, and
// taper.go keeps a flow from taking more people than its source holds. pooling.go writes ages and doses as equations.
package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// System is a compiled model. It never changes, so goroutines may share it.
type System struct {
	Model *metapop.Model
	// States name what a person can be. They start with the model's compartments, and in a plain model that is all.
	// Stages and doses add further states to a compartment, whose name then stands for its first state alone. All
	// expressions here are in terms of states.
	States []string
	// CompartmentOf gives the index of each state's compartment.
	CompartmentOf []int
	// Infected tells, for each state, whether it counts in prevalence.
	Infected []bool
	// Transitions lead from state to state. In a plain model they are the model's own, in order.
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
	// doses is what the states were laid out for.
	doses dosing
}

// NoCampaign is the Campaign of a transition that is no dose.
const NoCampaign = -1

// Transition has both forms of its speed, whichever the model gave.
type Transition struct {
	From, To int
	// Rate is per person and day. Where it comes from a flow that From does not divide, it is not
	// finite in a place where From is empty.
	Rate *expr.Node
	// Flow is in people per day.
	Flow *expr.Node
	// Declared is the index of the model's transition that it comes from, for messages. A dose has none.
	Declared int
	// ByContact tells that, with ages, the infected states in its expressions are weighted by contacts: see
	// [metapop.Ages].
	ByContact bool
	// Campaign, unless NoCampaign, makes this what a dose of that campaign does to a person in From. Its Rate and
	// Flow are 0, since the campaign's plan says how many doses there are.
	Campaign int
}

// New compiles a model. Names inside expressions are checked when the trees are compiled.
func New(model *metapop.Model) (*System, error) { return For(&metapop.Scenario{Model: model}) }

// For compiles a valid scenario's model, with the states and transitions that its campaigns need.
func For(scenario *metapop.Scenario) (*System, error) {
	model := scenario.Model
	s := &System{Model: model, History: map[string]*expr.Node{}, States: slices.Clone(model.Compartments)}
	for c, name := range model.Compartments {
		s.CompartmentOf = append(s.CompartmentOf, c)
		s.Infected = append(s.Infected, slices.Contains(model.Infected, name))
	}
	for i := range model.Transitions {
		t, err := s.parseTransition(i)
		if err != nil {
			return nil, err
		}
		s.Transitions = append(s.Transitions, t)
	}
	var err error
	if s.Variables, s.Derivatives, err = parseFormulas(model.Equations); err != nil {
		return nil, err
	}
	if s.Parameters, s.Formulas, err = parseFormulas(model.Parameters); err != nil {
		return nil, err
	}
	for _, f := range model.History {
		if s.History[f.Name], err = expr.Parse(f.Expression); err != nil {
			return nil, err
		}
	}
	s.doses = newDosing(scenario)
	if err := s.splitCompartments(); err != nil {
		return nil, err
	}
	return s, s.orderParameters()
}

// Serves reports whether [For] would give this system again, so that an engine may keep it.
func (s *System) Serves(scenario *metapop.Scenario) bool {
	return s.Model == scenario.Model && s.doses.equal(newDosing(scenario))
}

func (s *System) parseTransition(index int) (Transition, error) {
	written := s.Model.Transitions[index]
	from, fromErr := s.Compartment(written.From)
	to, toErr := s.Compartment(written.To)
	speed, speedErr := expr.Parse(cmp.Or(written.Flow, written.Rate))
	if err := cmp.Or(fromErr, toErr, speedErr); err != nil {
		return Transition{}, fault.About(err, fault.Transition(index))
	}
	t := Transition{From: from, To: to, Declared: index, Campaign: NoCampaign}
	if written.Flow != "" {
		t.Flow = speed
		t.Rate = perPerson(speed, written.From)
		return t, nil
	}
	t.Rate = speed
	t.Flow = expr.Mul(speed, expr.Name(written.From))
	t.ByContact = !s.Infected[from] && s.usesInfected(speed)
	return t, nil
}

// usesInfected reports whether an expression reads an infected compartment, now or in the past.
func (s *System) usesInfected(n *expr.Node) bool {
	return slices.Contains(s.Model.Infected, n.Name) || slices.ContainsFunc(n.Args, s.usesInfected)
}

func parseFormulas(formulas []metapop.Formula) (names []string, trees []*expr.Node, err error) {
	for _, f := range formulas {
		tree, err := expr.Parse(f.Expression)
		if err != nil {
			return nil, nil, err
		}
		names = append(names, f.Name)
		trees = append(trees, tree)
	}
	return names, trees, nil
}

// perPerson returns flow / from, with the factor cancelled where the flow has it.
func perPerson(flow *expr.Node, from string) *expr.Node {
	if rate, ok := flow.Without(from); ok {
		return rate
	}
	return expr.Div(flow, expr.Name(from))
}

// Compartment returns the index of a compartment, which is that of its first state too.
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

// Enters returns the compartment X in whose new_X a transition counts. One between two states of a compartment counts in none.
func (s *System) Enters(t Transition) (compartment int, counted bool) {
	compartment = s.CompartmentOf[t.To]
	return compartment, compartment != s.CompartmentOf[t.From]
}
