package stochastic

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// untouched is the state of those who have been in the first compartment from the start. They need no
// token, and nobody returns to their state.
const untouched = 0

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
	// watched tells which compartments the rates use, and which must thus be counted by day too.
	watched []bool
	// dormant tells that nothing happens in a place for as long as everyone in it is untouched.
	dormant bool
}

type state struct {
	compartment int
	// counted tells that its people cannot add to the final size: they have been infected, or never can be.
	counted bool
	// followed tells that tokens in it are still needed.
	followed bool
}

type edge struct {
	from, to   int // states
	transition int
	first      bool // it infects people for the first time
	watched    bool // it changes a watched compartment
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
			"use pendolo solve, or replace the delay by a chain of compartments")
	case len(model.Compartments) == 0:
		return nil, fault.New(fmt.Sprintf("model %s has no compartments, so there are no people to simulate", model.Name), "use pendolo solve")
	}
	for _, name := range model.Compartments {
		if sys.History[name] != nil {
			return nil, fault.New(fmt.Sprintf("model %s has a history for compartment %s, and a stochastic run starts from whole people", model.Name, name),
				"remove it and give the scenario an initial state, or use pendolo solve")
		}
	}
	c := &chain{System: sys, exits: make([][]int, len(model.Compartments))}
	for i, t := range sys.Transitions {
		c.exits[t.From] = append(c.exits[t.From], i)
	}
	c.findWatched()
	c.findStates()
	c.dormant = len(sys.Variables) == 0 && !slices.ContainsFunc(c.exits[0], c.spontaneous)
	return c, nil
}

func (c *chain) findWatched() {
	names := slices.Clone(c.Derivatives)
	for _, t := range c.Transitions {
		names = append(names, t.Rate)
	}
	uses := func(name string) bool {
		return slices.ContainsFunc(names, func(n *expr.Node) bool { return slices.Contains(n.Names(), name) })
	}
	// The first compartment is counted as everyone less the others.
	all := uses(c.Model.Compartments[0])
	for _, name := range c.Model.Compartments {
		c.watched = append(c.watched, all || uses(name))
	}
}

func (c *chain) findStates() {
	exposed := slices.Clone(c.Infected) // the compartments from which infection can be reached
	for range exposed {
		for _, t := range c.Transitions {
			exposed[t.From] = exposed[t.From] || exposed[t.To]
		}
	}
	c.states = []state{{counted: c.Infected[0]}}
	find := func(compartment int, counted bool) int {
		wanted := state{compartment, counted || c.Infected[compartment] || !exposed[compartment],
			c.watched[compartment] || len(c.exits[compartment]) > 0}
		if i := slices.Index(c.states[1:], wanted); i >= 0 {
			return 1 + i
		}
		c.states = append(c.states, wanted)
		return len(c.states) - 1
	}
	c.entry = []int{untouched}
	for compartment := 1; compartment < len(c.exits); compartment++ {
		c.entry = append(c.entry, find(compartment, false))
	}
	for from := 0; from < len(c.states); from++ { //nolint:intrange // find adds states on the way
		s := c.states[from]
		c.firstEdge = append(c.firstEdge, len(c.edges))
		for _, i := range c.exits[s.compartment] {
			to := c.Transitions[i].To
			c.edges = append(c.edges, edge{from, find(to, s.counted), i, !s.counted && c.Infected[to], c.watched[s.compartment] || c.watched[to]})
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
