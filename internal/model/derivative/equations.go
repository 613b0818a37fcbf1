package derivative

import (
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// local returns an expression of the model as it holds in one place, given the site of each group.
func (b *builder) local(s *sheet, n *expr.Node, place int, sites []int) *expr.Node {
	return b.withParameters(n, place).Rewrite(func(node *expr.Node) *expr.Node {
		if node.Name == "" {
			return nil
		}
		states, ok := b.statesOf(node.Name, []int{place}, sites)
		switch {
		case !ok:
			return nil
		case node.Op == expr.OpLag:
			return s.lag(lag{node.Name, place, states[0], node.Args[0]})
		case node.Name == "N" && b.present(place, sites) == 0:
			// An empty place has no infection, rather than 0/0.
			return expr.Apply(expr.OpMax, s.sum(states), expr.Number(1e-100))
		}
		return s.sum(states)
	})
}

func (b *builder) present(place int, sites []int) (people float64) {
	for i, g := range b.groups {
		if sites[i] == place {
			people += g.people()
		}
	}
	return people
}

// rates returns the derivative of every state, given the site of each group.
func (b *builder) rates(sites []int) *sheet {
	s := newSheet(b.states)
	move := func(flow *expr.Node, from, to int) {
		s.rows[from] = expr.Sub(s.rows[from], flow)
		s.rows[to] = expr.Add(s.rows[to], flow)
	}
	for _, p := range b.places {
		for _, t := range b.model.Transitions {
			speed := b.model.Tapered(t)
			if b.commuting {
				speed = perPerson(speed, b.model.Model.Compartments[t.From])
			}
			speed = b.local(s, speed, p, sites)
			for at, g := range b.groups {
				if sites[at] != p {
					continue
				}
				flow := speed
				if b.commuting {
					flow = expr.Mul(speed, s.sum([]int{g.first + t.From}))
				}
				move(flow, g.first+t.From, g.first+t.To)
				if i := slices.Index(b.counted, t.To); i >= 0 {
					s.rows[b.entryState(g.Home, i)] = expr.Add(s.rows[b.entryState(g.Home, i)], flow)
				}
			}
		}
		for v, derivative := range b.model.Derivatives {
			s.rows[b.own[p]+v] = b.local(s, derivative, p, sites)
		}
	}
	if b.Alone == nil && b.Scenario.Migration != nil {
		b.migrate(s, move)
	}
	return s
}

// perPerson turns a flow into a rate, which is zero where the source is empty.
func perPerson(flow *expr.Node, source string) *expr.Node {
	if rate, ok := flow.Without(source); ok {
		return rate
	}
	people := expr.Name(source)
	return expr.Apply(expr.OpIf, expr.Apply(expr.OpLess, expr.Number(0), people), expr.Div(flow, people), expr.Number(0))
}

func (b *builder) migrate(s *sheet, move func(flow *expr.Node, from, to int)) {
	for i, link := range b.Network.Links() {
		share := float64(link.Commuters) / b.Network.Places()[link.Home].Population
		open := expr.Mul(b.given(Migration, link.Home, expr.Number(1)), b.kept(i))
		for c, name := range b.model.Model.Compartments {
			from := b.stayers(link.Home).first + c
			rate := expr.Mul(expr.Number(share*b.Scenario.Migration[name]), open)
			move(expr.Mul(rate, s.sum([]int{from})), from, b.stayers(link.Work).first+c)
		}
	}
}

// start returns a compartment or variable among the residents of a place on day 0, before introductions.
func (b *builder) start(name string, place int) *expr.Node {
	value := expr.Number(0)
	compartments := b.model.Model.Compartments
	if history, ok := b.model.History[name]; ok {
		value = b.withParameters(history, place).Rewrite(func(node *expr.Node) *expr.Node {
			if node.Name == "t" {
				return expr.Number(0)
			}
			return nil
		})
	} else if slices.Index(compartments, name) == 0 {
		value = expr.Number(b.Network.Places()[place].Population)
		for _, other := range compartments[1:] {
			value = expr.Sub(value, b.start(other, place))
		}
	}
	for _, in := range b.Scenario.Initial {
		if in.Place == place && in.Compartment == name {
			value = expr.Number(in.Count)
		}
	}
	return b.given(name, place, value)
}

// initial returns every state on day 0, before introductions.
func (b *builder) initial() *sheet {
	s := newSheet(b.states)
	for _, g := range b.groups {
		share := 1.0
		if population := b.Network.Places()[g.Home].Population; population > 0 {
			share = g.people() / population
		}
		for c, name := range b.model.Model.Compartments {
			s.rows[g.first+c] = expr.Mul(expr.Number(share), b.start(name, g.Home))
		}
	}
	for _, p := range b.places {
		for v, name := range b.model.Variables {
			s.rows[b.own[p]+v] = b.start(name, p)
		}
	}
	return s
}

// past returns, for each lag in the rates, its delay and its state before day 0.
func (b *builder) past(rates *sheet) (delays, history *sheet) {
	delays = newSheet(len(rates.lags))
	history = newSheet(len(rates.lags))
	delays.sums = rates.sums
	for i, l := range rates.lags {
		delays.rows[i] = l.delay
		history.rows[i] = b.start(l.name, l.place)
		if given, ok := b.model.History[l.name]; ok {
			history.rows[i] = b.withParameters(given, l.place)
		}
	}
	return delays, history
}

func (b *builder) outputs() *sheet {
	s := newSheet(len(b.Outputs))
	for i, o := range b.Outputs {
		places := b.within(o.Places)
		s.rows[i] = o.Expression.Rewrite(func(node *expr.Node) *expr.Node {
			if node.Op == expr.OpLag {
				b.fail(fault.New("lag cannot be observed", "use it in the transitions or equations of the model"))
			}
			if node.Op != expr.OpName || node.Name == "t" {
				return nil
			}
			return b.observed(s, node.Name, places)
		})
	}
	return s
}

func (b *builder) observed(s *sheet, name string, places []int) *expr.Node {
	if states, ok := b.statesOf(name, places, b.homes); ok {
		return s.sum(states)
	}
	if i := slices.Index(b.model.Parameters, name); i >= 0 {
		return b.parameter(i, places[0])
	}
	for i, c := range b.counted {
		if name == entriesInto(b.model.Model.Compartments[c]) {
			var states []int
			for _, p := range places {
				states = append(states, b.entryState(p, i))
			}
			return s.sum(states)
		}
	}
	if b.sources(name, places[0]) == nil {
		names := slices.Concat(b.model.Model.Compartments, b.model.Variables, b.model.Parameters)
		for _, compartment := range b.model.Model.Compartments {
			names = append(names, entriesInto(compartment))
		}
		b.fail(fault.New(fmt.Sprintf("the model has nothing named %q", name), fault.Suggest(name, names)))
	}
	return b.given(name, places[0], expr.Number(0))
}
