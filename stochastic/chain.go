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

// chain is a model as the Markov chain of one person. Its states refine those of the system, so that
// people who lose their immunity are not counted twice in the final size.
type chain struct {
	*compile.System
	// mixes tells that contacts between ages weigh the infected.
	mixes bool

	states []state
	edges  []edge
	// firstEdge is where the edges from each state begin. Those of doses come last.
	firstEdge []int
	// entry is the state of people who are put into each compartment.
	entry []int
	// exits are the transitions out of each kind of state, without the doses.
	exits [][]int

	// rates and derivatives are the system's expressions in terms of the inputs.
	rates, derivatives []*expr.Node
	// readsTotal and readsMixed tell which compartments they use as a place's total, and weighted by contacts.
	readsTotal, readsMixed []bool
	// inRates tells which compartments must be counted by day too.
	inRates []bool
	// readsVariables tells that some rate uses a variable. Otherwise the model's equations can change no result.
	readsVariables bool

	dosing
	// staysDormant tells that nothing but doses happens in a place for as long as everyone in it is dormant.
	staysDormant bool
}

// state is a compartment, with what must be remembered of the way there.
type state struct {
	compartment int
	// kind is the system's state, which adds the stage of a stay and the doses had.
	kind int
	// counted tells that its people cannot add to the final size: they have been infected, or never can be.
	counted bool
	// tracked tells that tokens in it are still needed.
	tracked bool
	// seated tells that its individuals are bits, which hits and doses find by their seat, and not tokens.
	seated bool
	// dormant tells that its people are naive, or have had nothing but doses since.
	dormant bool
}

// edge is a transition of the people in one state.
type edge struct {
	from, to   int // states
	transition int
	campaign   int  // whose dose it is, or compile.NoCampaign
	first      bool // it infects people for the first time
	spreads    bool // it takes people out of dormancy, so that their places are reached
	// staysInCompartment tells that it leads only to another stage, or notes a dose.
	staysInCompartment bool
	// byDay lists what it does to the compartments that are counted by day.
	byDay []change
}

// change is one person more or fewer in a compartment.
type change struct {
	compartment int
	sign        int64
}

func (e *edge) isDose() bool { return e.campaign != compile.NoCampaign }

// newChain compiles a valid scenario's model, with its stages, campaigns and contacts.
func newChain(scenario *metapop.Scenario) (*chain, error) {
	sys, err := compile.For(scenario)
	if err != nil {
		return nil, err
	}
	if err := checkSystem(sys); err != nil {
		return nil, err
	}
	c := &chain{System: sys, mixes: hasContacts(scenario), exits: make([][]int, len(sys.States))}
	for i, t := range sys.Transitions {
		if t.Campaign == compile.NoCampaign {
			c.exits[t.From] = append(c.exits[t.From], i)
		}
		c.rates = append(c.rates, c.inInputs(t.Rate, t.ByContact && c.mixes))
		for _, name := range t.Rate.Names() {
			c.readsVariables = c.readsVariables || slices.Contains(sys.Variables, name)
		}
	}
	for _, derivative := range sys.Derivatives {
		c.derivatives = append(c.derivatives, c.inInputs(derivative, false))
	}
	c.findInRates()
	c.findStates()
	c.findDoses(scenario)
	return c, nil
}

func hasContacts(scenario *metapop.Scenario) bool {
	return scenario.Ages != nil && len(scenario.Ages.Contacts) > 0
}

// serves reports whether newChain would give this chain again.
func (c *chain) serves(scenario *metapop.Scenario) bool {
	return c.Serves(scenario) && c.mixes == hasContacts(scenario)
}

// checkSystem refuses the models that only the equations can solve.
func checkSystem(sys *compile.System) error {
	model := sys.Model
	switch {
	case sys.Delayed():
		return fault.New(fmt.Sprintf("model %s has a delay (lag), and in a stochastic run what happens to a person depends on the present alone", model.Name),
			"use pendolo solve, or replace the delay by a chain of compartments", fault.Key("model"))
	case len(model.Compartments) == 0:
		return fault.New(fmt.Sprintf("model %s has no compartments, so there are no people to simulate", model.Name), "use pendolo solve", fault.Key("model"))
	}
	for _, name := range model.Compartments {
		if sys.History[name] != nil {
			return fault.New(fmt.Sprintf("model %s has a history for compartment %s, and a stochastic run starts from whole people", model.Name, name),
				"remove it and give the scenario an initial state, or use pendolo solve", fault.Key("model"))
		}
	}
	return nil
}

func (c *chain) compartments() int { return len(c.Model.Compartments) }

// mixedName names the input that is a compartment weighted by contacts. No name in a model can have its last character.
func mixedName(compartment string) string { return compartment + "~" }

// inputs names what the rates and equations may use, apart from the parameters.
func (c *chain) inputs() []string {
	names := slices.Concat(c.Model.Compartments, c.Variables, []string{"N", expr.Time})
	for i, name := range c.Model.Compartments {
		if c.mixes && c.Infected[i] {
			names = append(names, mixedName(name))
		}
	}
	return names
}

// inInputs rewrites an expression of the system's states. It holds a compartment as the sum of its states, so the first
// of them can stand for the whole, and the others for nothing.
func (c *chain) inInputs(n *expr.Node, mixed bool) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		switch kind := slices.Index(c.States, node.Name); {
		case kind >= c.compartments():
			return expr.Number(0)
		case kind >= 0 && mixed && c.Infected[kind]:
			return expr.Name(mixedName(node.Name))
		}
		return nil
	})
}

// expressions returns the rate of each transition, and then the model's equations.
func (c *chain) expressions() []*expr.Node { return slices.Concat(c.rates, c.derivatives) }

// reads reports whether a rate or an equation uses an input.
func (c *chain) reads(name string) bool {
	return slices.ContainsFunc(c.expressions(), func(n *expr.Node) bool { return slices.Contains(n.Names(), name) })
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
	// The first compartment is counted as everyone less the others.
	first := c.Model.Compartments[0]
	all := c.reads(first) || c.reads(mixedName(first))
	for i, name := range c.Model.Compartments {
		c.readsTotal = append(c.readsTotal, all || c.reads(name))
		c.readsMixed = append(c.readsMixed, c.reads(mixedName(name)))
		c.inRates = append(c.inRates, c.readsTotal[i] || c.readsMixed[i])
	}
}

// findStates lists the states that a person can get to, and the edges between them, breadth first.
func (c *chain) findStates() {
	atRisk := slices.Clone(c.Infected) // the kinds from which infection can be reached
	for range atRisk {
		for _, t := range c.Transitions {
			atRisk[t.From] = atRisk[t.From] || atRisk[t.To]
		}
	}
	c.states = []state{{counted: c.Infected[0], seated: true}}
	find := func(kind int, counted bool) int {
		compartment := c.CompartmentOf[kind]
		wanted := state{
			compartment: compartment,
			kind:        kind,
			counted:     counted || c.Infected[kind] || !atRisk[kind],
			tracked:     c.inRates[compartment] || len(c.exits[kind]) > 0,
			seated:      c.isSeated(kind),
		}
		if i := slices.Index(c.states[1:], wanted); i >= 0 {
			return 1 + i
		}
		c.states = append(c.states, wanted)
		return len(c.states) - 1
	}
	c.entry = []int{naive}
	for compartment := 1; compartment < c.compartments(); compartment++ {
		c.entry = append(c.entry, find(compartment, false))
	}
	for from := 0; from < len(c.states); from++ { //nolint:intrange // find adds states on the way
		s := c.states[from]
		c.firstEdge = append(c.firstEdge, len(c.edges))
		for _, i := range slices.Concat(c.exits[s.kind], c.dosesFrom(s.kind)) {
			t := &c.Transitions[i]
			target, enters := c.Enters(*t)
			c.edges = append(c.edges, edge{
				from:       from,
				to:         find(t.To, s.counted),
				transition: i,
				campaign:   t.Campaign,
				first:      !s.counted && c.Infected[t.To],
				byDay:      c.changesByDay(s.compartment, target),

				staysInCompartment: !enters,
			})
		}
	}
}

// changesByDay lists what a move between compartments does to those that the rates use. The first is not counted.
func (c *chain) changesByDay(from, to int) (changes []change) {
	for _, change := range []change{{from, -1}, {to, 1}} {
		if from != to && change.compartment != 0 && c.inRates[change.compartment] {
			changes = append(changes, change)
		}
	}
	return changes
}
