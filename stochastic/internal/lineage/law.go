package lineage

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

const none = -1

// Law is a model with its rates split into contacts, which have an infector, and exits, which have none.
// It never changes, so goroutines may share it.
type Law struct {
	*compile.System
	states []state
	routes []route
	// exits holds the transition of each exit. The exits of one state are consecutive.
	exits []int
	terms []term
	// staysInfected tells, for each transition, that it joins two infected states that are not findable.
	staysInfected []bool
	// sources and targets list states. weighted are the infected states that the contacts between ages weigh.
	sources, targets, weighted []int

	// program computes the rate of each exit, and then the coefficient of each term. Its inputs are the parameters,
	// the people in each state, the same as weighted by contacts, N and t.
	program *expr.Program
	// readsPeople and readsTime tell that its outputs depend on more than the parameters and N.
	readsPeople, readsTime bool
	// mixesEvenly tells that some route ignores the contacts between ages.
	mixesEvenly bool
}

// state is what may happen to the people in one state of the model.
type state struct {
	// Its exits, and its routes, are those from first up to past.
	firstExit, pastExit   int
	firstRoute, pastRoute int
	// source is its index among the sources, or none.
	source int
	// dose holds the transition that each campaign causes, or none.
	dose [metapop.MaxCampaigns]int
	// infected repeats the system's flag, for the hot loops.
	infected bool
	// findable tells that a hit, a dose or an introduction can move its people, who must thus be found by number.
	findable bool
}

func (s *state) hasExits() bool { return s.pastExit > s.firstExit }
func (s *state) isTarget() bool { return s.pastRoute > s.firstRoute }

// route is a transition by contact. Its rate is the sum, over the sources, of a coefficient times their people.
type route struct {
	transition int
	// termOf gives the term of each source, or none.
	termOf []int
	// byAge tells that the sources are weighted by the contacts between ages.
	byAge bool
}

// term is one source's part in one route.
type term struct{ route, source int }

// NewLaw splits a model's rates, or tells why it has no lineages.
func NewLaw(system *compile.System) (*Law, error) {
	l := &Law{System: system, states: make([]state, len(system.States))}
	if system.Infected[0] {
		return nil, l.unsuited(fmt.Sprintf("everyone starts in %s, which is infected", system.States[0]))
	}
	splits := make([]split, len(l.Transitions))
	for i := range l.Transitions {
		var err error
		if splits[i], err = l.splitTransition(i); err != nil {
			return nil, err
		}
	}
	for s := range l.states {
		l.states[s].source = none
		l.states[s].infected = l.Infected[s]
		if slices.ContainsFunc(splits, func(sp split) bool { return sp.coefficients[s] != nil }) {
			l.states[s].source = len(l.sources)
			l.sources = append(l.sources, s)
		}
	}
	if len(l.sources) == 0 {
		return nil, l.unsuited("nobody is infected by anyone else")
	}
	var rates, coefficients []*expr.Node
	for s := range l.states {
		rates = l.addExits(s, splits, rates)
		coefficients = l.addRoutes(s, splits, coefficients)
		l.addDoses(s)
	}
	for _, t := range l.Transitions {
		from, to := &l.states[t.From], &l.states[t.To]
		l.staysInfected = append(l.staysInfected, from.infected && to.infected && !from.findable && !to.findable)
	}
	return l, l.compile(append(rates, coefficients...))
}

func (l *Law) unsuited(reason string, subjects ...fault.Subject) error {
	return fault.New(fmt.Sprintf("the lineage stepper cannot run model %s: %s", l.Model.Name, reason),
		"use `stepper` fast", append(subjects, fault.Option("stepper"), fault.Key("stepper"))...)
}

func (l *Law) name(transition int) string {
	t := &l.Transitions[transition]
	return l.Model.Compartments[l.CompartmentOf[t.From]] + " -> " + l.Model.Compartments[l.CompartmentOf[t.To]]
}

// splitTransition finds the part of a transition's rate that is due to contacts.
func (l *Law) splitTransition(i int) (split, error) {
	t := l.Transitions[i]
	names := t.Rate.Names()
	if v := slices.IndexFunc(l.Variables, func(name string) bool { return slices.Contains(names, name) }); v >= 0 {
		return split{}, l.unsuited(fmt.Sprintf("the rate of %s uses %s, a variable of its equations", l.name(i), l.Variables[v]))
	}
	whole := split{rest: t.Rate}
	if l.Infected[t.From] {
		return whole, nil
	}
	parts := splitRate(t.Rate, l.infectedState)
	switch {
	case !l.Infects(t) && !parts.rest.Is(0):
		return whole, nil
	case slices.ContainsFunc(parts.rest.Names(), func(name string) bool { return l.infectedState(name) != none }):
		return split{}, l.unsuited(fmt.Sprintf("the rate of %s is not a sum over infectious compartments, so a case has no one infector", l.name(i)))
	}
	return parts, nil
}

// infectedState returns the index of the infected state of a name, or none.
func (l *Law) infectedState(name string) int {
	if s := slices.Index(l.States, name); s >= 0 && l.Infected[s] {
		return s
	}
	return none
}

// addExits lists the exits of a state, and appends their rates.
func (l *Law) addExits(s int, splits []split, rates []*expr.Node) []*expr.Node {
	l.states[s].firstExit = len(l.exits)
	for i, t := range l.Transitions {
		if t.From == s && !splits[i].rest.Is(0) {
			l.exits = append(l.exits, i)
			rates = append(rates, l.asSeenBy(t, splits[i].rest))
		}
	}
	l.states[s].pastExit = len(l.exits)
	return rates
}

// addRoutes lists the routes out of a state, and appends the coefficients of their terms.
func (l *Law) addRoutes(s int, splits []split, coefficients []*expr.Node) []*expr.Node {
	l.states[s].firstRoute = len(l.routes)
	for i, t := range l.Transitions {
		if t.From != s || len(splits[i].coefficients) == 0 {
			continue
		}
		r := route{transition: i, byAge: t.ByContact, termOf: slices.Repeat([]int{none}, len(l.sources))}
		for source, sourceState := range l.sources {
			if c := splits[i].coefficients[sourceState]; c != nil {
				r.termOf[source] = len(l.terms)
				l.terms = append(l.terms, term{len(l.routes), source})
				coefficients = append(coefficients, l.asSeenBy(t, c))
			}
		}
		l.routes = append(l.routes, r)
		l.mixesEvenly = l.mixesEvenly || !r.byAge
	}
	l.states[s].pastRoute = len(l.routes)
	if l.states[s].isTarget() {
		l.targets = append(l.targets, s)
	}
	return coefficients
}

func (l *Law) addDoses(s int) {
	st := &l.states[s]
	st.findable = st.isTarget() || s == 0
	for campaign := range st.dose {
		st.dose[campaign] = slices.IndexFunc(l.Transitions, func(t compile.Transition) bool { return t.From == s && t.Campaign == campaign })
		st.findable = st.findable || st.dose[campaign] != none
	}
}

// weightedName is the name of an infected state as weighted by the contacts between ages.
func weightedName(state string) string { return "~" + state }

// asSeenBy renames the infected states in a part of a transition's rate, if contacts weigh them there.
func (l *Law) asSeenBy(t compile.Transition, n *expr.Node) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		if t.ByContact && l.infectedState(node.Name) != none {
			return expr.Name(weightedName(node.Name))
		}
		return nil
	})
}

func (l *Law) compile(outputs []*expr.Node) (err error) {
	var used []string
	for _, output := range outputs {
		used = append(used, output.Names()...)
	}
	inputs := slices.Clone(l.States)
	for s, name := range l.States {
		inputs = append(inputs, weightedName(name))
		if l.states[s].source != none || slices.Contains(used, weightedName(name)) {
			l.weighted = append(l.weighted, s)
		}
	}
	l.readsPeople = slices.ContainsFunc(inputs, func(name string) bool { return slices.Contains(used, name) })
	l.readsTime = slices.Contains(used, expr.Time)
	l.program, err = expr.Compile(l.Parameters, append(inputs, "N", expr.Time), outputs)
	return err
}
