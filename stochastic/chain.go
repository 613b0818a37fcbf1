package stochastic

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// naive is the state of those who have been in the first compartment from the start. They need no
// token, and nobody returns to their state.
const naive = 0

// chain is a model as the Markov chain of one person. Its states refine the compartments, so that
// people who lose their immunity are not counted twice in the final size.
type chain struct {
	*compile.System
	states []state
	edges  []edge
	// firstEdge is where the edges from each state begin.
	firstEdge []int
	// entry is the state of people who are put into each compartment.
	entry []int
	// exits are the transitions out of each compartment.
	exits [][]int
	// inRates tells which compartments the rates use, and which must thus be counted by day too.
	inRates []bool
	// readsVariables tells that some rate uses a variable. Otherwise the model's equations can change no result.
	readsVariables bool
	// staysNaive tells that nothing happens in a place for as long as everyone in it is naive.
	staysNaive bool
}

// state is a compartment, with what must be remembered of the way there.
type state struct {
	compartment int
	// counted tells that its people cannot add to the final size: they have been infected, or never can be.
	counted bool
	// tracked tells that tokens in it are still needed.
	tracked bool
}

// edge is a transition of the people in one state.
type edge struct {
	from, to   int // states
	transition int
	first      bool // it infects people for the first time
	inRates    bool // it changes a compartment that the rates use
}

func newChain(model *metapop.Model) (*chain, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	sys, err := compile.New(model)
	switch {
	case err != nil:
		return nil, err
	case sys.Delayed():
		return nil, fault.New(fmt.Sprintf("model %s has a delay (lag), and in a stochastic run what happens to a person depends on the present alone", model.Name),
			"use pendolo solve, or replace the delay by a chain of compartments", fault.Key("model"))
	case len(model.Compartments) == 0:
		return nil, fault.New(fmt.Sprintf("model %s has no compartments, so there are no people to simulate", model.Name), "use pendolo solve", fault.Key("model"))
	}
	for _, name := range model.Compartments {
		if sys.History[name] != nil {
			return nil, fault.New(fmt.Sprintf("model %s has a history for compartment %s, and a stochastic run starts from whole people", model.Name, name),
				"remove it and give the scenario an initial state, or use pendolo solve", fault.Key("model"))
		}
	}
	c := &chain{System: sys, exits: make([][]int, len(model.Compartments))}
	for i, t := range sys.Transitions {
		c.exits[t.From] = append(c.exits[t.From], i)
	}
	c.findInRates()
	c.findStates()
	for _, t := range sys.Transitions {
		for _, name := range t.Rate.Names() {
			c.readsVariables = c.readsVariables || slices.Contains(sys.Variables, name)
		}
	}
	c.staysNaive = len(sys.Variables) == 0 && !slices.ContainsFunc(c.exits[0], c.spontaneous)
	return c, nil
}

func (c *chain) compartments() int { return len(c.exits) }

// inputs names what the rates and equations may use, apart from the parameters.
func (c *chain) inputs() []string {
	return slices.Concat(c.States, c.Variables, []string{"N", expr.Time})
}

// expressions returns the rate of each transition, and then the model's equations.
func (c *chain) expressions() (nodes []*expr.Node) {
	for _, t := range c.Transitions {
		nodes = append(nodes, t.Rate)
	}
	return append(nodes, c.Derivatives...)
}

// historyAtZero returns the value of a variable's history on day 0, or 0 if it has none.
func (c *chain) historyAtZero(variable int, parameters []float64) float64 {
	history := c.History[c.Variables[variable]]
	if history == nil {
		return 0
	}
	return history.Eval(func(name string) float64 {
		if i := slices.Index(c.Parameters, name); i >= 0 {
			return parameters[i]
		}
		return 0 // t
	})
}

func (c *chain) findInRates() {
	nodes := c.expressions()
	uses := func(name string) bool {
		return slices.ContainsFunc(nodes, func(n *expr.Node) bool { return slices.Contains(n.Names(), name) })
	}
	// The first compartment is counted as everyone less the others.
	all := uses(c.Model.Compartments[0])
	for _, name := range c.Model.Compartments {
		c.inRates = append(c.inRates, all || uses(name))
	}
}

// findStates lists the states that a person can get to, and the edges between them, breadth first.
func (c *chain) findStates() {
	atRisk := slices.Clone(c.Infected) // the compartments from which infection can be reached
	for range atRisk {
		for _, t := range c.Transitions {
			atRisk[t.From] = atRisk[t.From] || atRisk[t.To]
		}
	}
	c.states = []state{{counted: c.Infected[0]}}
	find := func(compartment int, counted bool) int {
		wanted := state{
			compartment: compartment,
			counted:     counted || c.Infected[compartment] || !atRisk[compartment],
			tracked:     c.inRates[compartment] || len(c.exits[compartment]) > 0,
		}
		if i := slices.Index(c.states[1:], wanted); i >= 0 {
			return 1 + i
		}
		c.states = append(c.states, wanted)
		return len(c.states) - 1
	}
	c.entry = []int{naive}
	for compartment := 1; compartment < len(c.exits); compartment++ {
		c.entry = append(c.entry, find(compartment, false))
	}
	for from := 0; from < len(c.states); from++ { //nolint:intrange // find adds states on the way
		s := c.states[from]
		c.firstEdge = append(c.firstEdge, len(c.edges))
		for _, i := range c.exits[s.compartment] {
			to := c.Transitions[i].To
			c.edges = append(c.edges, edge{
				from:       from,
				to:         find(to, s.counted),
				transition: i,
				first:      !s.counted && c.Infected[to],
				inRates:    c.inRates[s.compartment] || c.inRates[to],
			})
		}
	}
}

// spontaneous reports whether a transition may happen where all but the first compartment are empty.
func (c *chain) spontaneous(transition int) bool {
	return !c.Transitions[transition].Rate.Rewrite(func(n *expr.Node) *expr.Node {
		if slices.Contains(c.Model.Compartments[1:], n.Name) {
			return expr.Number(0)
		}
		return nil
	}).Is(0)
}
