package deterministic

import (
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

const none = -1

// equations are a model as differential equations for one cell.
//
// The states are the stocks, then the model's variables. The stocks are the system's states, which hold the people, and,
// where people can be infected twice, the never-infected part of each that leads to infection. A variable belongs to a
// place, so each of its ages holds the same copy.
type equations struct {
	*compile.System
	states []string
	// people is the number of the system's states, and stocks that of all stocks.
	people, stocks int
	contacts       compile.Pooling
	// pooled are the counts over the ages of a place that the speeds read.
	pooled []reading
	// campaigns is the number of those whose doses are rates here. Among commuters there are none: see [commuting.vaccinate].
	campaigns int
	// never is the stock of the never-infected in each compartment: the compartment itself, or none.
	never []int
	// moves are the model's transitions, then those of the never-infected.
	moves []move
	// speeds are the flow of each move, then the derivative of each variable.
	speeds []*expr.Node

	// Lags and comparisons are taken out of the speeds, and come back as inputs. The comparison of a
	// switch holds where its gap is positive.
	lagged       []reading
	delays, gaps []*expr.Node

	// forcings are the parts of the speeds and gaps that depend on time alone.
	forcings []*expr.Node

	// usesTime tells that the speeds depend on t, and singular that some flow does not vanish in
	// proportion to its source.
	usesTime, singular bool
}

// reading is a state, as the equations of a cell read it.
type reading struct {
	state   int
	pooling compile.Pooling
}

// move takes people from one stock to another, or to none.
type move struct {
	from, to int
	// first tells that it infects people for the first time.
	first bool
	// campaign is that of a dose, or [compile.NoCampaign].
	campaign int
}

func (m move) isDose() bool { return m.campaign != compile.NoCampaign }

func newEquations(scenario *metapop.Scenario, commuting bool) (*equations, error) {
	if err := scenario.Model.Validate(); err != nil {
		return nil, err
	}
	declared, err := compile.For(scenario)
	if err != nil {
		return nil, err
	}
	contacts := compile.ContactPooling(scenario.Ages)
	sys := declared.Continuous(contacts)
	e := &equations{
		System: sys, states: slices.Clone(sys.States), people: len(sys.States),
		contacts: contacts,
	}
	if !commuting {
		e.campaigns = len(scenario.Campaigns)
	}
	for i, t := range sys.Transitions {
		if _, proportional := declared.Transitions[i].Flow.Without(e.states[t.From]); !proportional {
			e.singular = true
		}
		e.moves = append(e.moves, move{t.From, t.To, sys.Infects(t), t.Campaign})
		e.speeds = append(e.speeds, e.bounded(t, commuting))
	}
	e.addNeverInfected()
	e.stocks = len(e.states)
	e.states = append(e.states, sys.Variables...)
	e.speeds = append(e.speeds, sys.Derivatives...)
	for i, speed := range e.speeds {
		e.usesTime = e.usesTime || slices.Contains(speed.Names(), "t")
		e.speeds[i] = speed.Rewrite(e.asInput)
	}
	e.findForcings()
	return e, nil
}

// aged reports whether the scenario has ages.
func (e *equations) aged() bool { return e.contacts != compile.Own }

// serves reports whether these are the equations of a scenario too.
func (e *equations) serves(scenario *metapop.Scenario) bool {
	return e.Serves(scenario) && e.contacts == compile.ContactPooling(scenario.Ages)
}

// name returns the name of a state in results and messages: that of its compartment, or its own.
func (e *equations) name(state int) string {
	if state < e.people {
		return e.Model.Compartments[e.CompartmentOf[state]]
	}
	return e.states[state]
}

// bounded returns the flow of a transition, made to stop when its source is empty. Commuters need it tapered:
// the groups in a place share a flow by their size, which has no limit as the compartment runs empty.
func (e *equations) bounded(t compile.Transition, commuting bool) *expr.Node {
	name := e.states[t.From]
	if commuting && t.Campaign != compile.NoCampaign {
		return expr.Number(0)
	}
	if commuting || !e.Overdraws(t) {
		return e.Tapered(t)
	}
	return expr.Apply(expr.OpIf, expr.Apply(expr.OpLess, expr.Number(0), expr.Name(name)), t.Flow, expr.Number(0))
}

// addNeverInfected adds the stocks and moves that keep reinfections out of the final size.
func (e *equations) addNeverInfected() {
	reaches := reachable(e.people, e.moves)
	again := false
	for c := range e.people {
		before := false // c leads to infection
		after := false  // infection leads to c
		for i, infected := range e.Infected {
			before = before || infected && reaches[c][i]
			after = after || infected && reaches[i][c]
		}
		e.never = append(e.never, none)
		if before && !e.Infected[c] {
			e.never[c] = c
			again = again || after
		}
	}
	if !again {
		return
	}
	for c, stock := range e.never {
		if stock != none {
			e.never[c] = len(e.states)
			e.states = append(e.states, "never-infected "+e.states[c])
		}
	}
	for i, t := range e.Transitions {
		e.moves[i].first = false
		if e.never[t.From] == none {
			continue
		}
		part := expr.Name(e.states[e.never[t.From]])
		flow := expr.Mul(t.Rate, part)
		if _, proportional := t.Flow.Without(e.states[t.From]); !proportional || e.speeds[i].Is(0) {
			share := expr.Div(part, expr.Name(e.states[t.From]))
			flow = expr.Mul(e.speeds[i], expr.Apply(expr.OpMax, expr.Number(0), expr.Apply(expr.OpMin, share, expr.Number(1))))
		}
		e.moves = append(e.moves, move{e.never[t.From], e.never[t.To], e.Infects(t), t.Campaign})
		e.speeds = append(e.speeds, flow)
	}
}

// reachable tells, for each stock, where its people may be after any number of moves.
func reachable(stocks int, moves []move) [][]bool {
	reaches := make([][]bool, stocks)
	for source := range reaches {
		seen := make([]bool, stocks)
		seen[source] = true
		for grown := true; grown; {
			grown = false
			for _, m := range moves {
				if m.to != none && seen[m.from] && !seen[m.to] {
					seen[m.to] = true
					grown = true
				}
			}
		}
		reaches[source] = seen
	}
	return reaches
}

// asInput replaces N by its sum, and lags and comparisons of changing values by names. With ages, N is an input too.
func (e *equations) asInput(n *expr.Node) *expr.Node {
	name, pooling := compile.Unpool(n.Name)
	read := reading{slices.Index(e.states, name), pooling}
	switch {
	case n.Op == expr.OpName && n.Name == "N" && !e.aged():
		return everyone(e.States)
	case n.Op == expr.OpName && pooling != compile.Own && !slices.Contains(e.pooled, read):
		e.pooled = append(e.pooled, read)
	case n.Op == expr.OpLag:
		for i, delay := range e.delays {
			if e.lagged[i] == read && delay.Equal(n.Args[0]) {
				return expr.Name(lagName(i))
			}
		}
		e.lagged = append(e.lagged, read)
		e.delays = append(e.delays, n.Args[0])
		return expr.Name(lagName(len(e.delays) - 1))
	case n.Op == expr.OpLess && e.varies(n):
		return e.switchOn(expr.Sub(n.Args[1], n.Args[0]))
	case n.Op == expr.OpLessEqual && e.varies(n):
		return expr.Sub(expr.Number(1), e.switchOn(expr.Sub(n.Args[0], n.Args[1])))
	}
	return nil
}

// everyone returns the sum of some compartments, by halves: the processor can then add them side by side.
func everyone(compartments []string) *expr.Node {
	half := len(compartments) / 2
	switch len(compartments) {
	case 0:
		return expr.Number(0)
	case 1:
		return expr.Name(compartments[0])
	default:
		return expr.Add(everyone(compartments[:half]), everyone(compartments[half:]))
	}
}

func (e *equations) switchOn(gap *expr.Node) *expr.Node {
	i := slices.IndexFunc(e.gaps, gap.Equal)
	if i < 0 {
		i = len(e.gaps)
		e.gaps = append(e.gaps, gap)
	}
	return expr.Name(switchName(i))
}

// varies reports whether n uses more than parameters.
func (e *equations) varies(n *expr.Node) bool {
	return slices.ContainsFunc(n.Names(), func(name string) bool { return !slices.Contains(e.Parameters, name) })
}

func lagName(i int) string    { return "lag " + strconv.Itoa(i) }
func switchName(i int) string { return "switch " + strconv.Itoa(i) }

// inputs names what changes within a step: the states, t, the lags, the rates of doses, N and the pooled states, and
// the switches.
func (e *equations) inputs() []string {
	names := append(slices.Clone(e.states), "t")
	for i := range e.delays {
		names = append(names, lagName(i))
	}
	for k := range e.campaigns {
		names = append(names, compile.DoseRate(k))
	}
	if e.aged() {
		names = append(names, "N")
	}
	for _, read := range e.pooled {
		names = append(names, read.pooling.Of(e.states[read.state]))
	}
	for i := range e.gaps {
		names = append(names, switchName(i))
	}
	return names
}
