package derivative

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// local returns an expression of the model as it holds for those who are in a cell.
func (b *builder) local(s *sheet, n *expr.Node, c cell, h half) *expr.Node {
	return b.withParameters(n, c).Rewrite(func(node *expr.Node) *expr.Node {
		if node.Name == "" {
			return nil
		}
		name, pooling := compile.Unpool(node.Name)
		states, ok := b.statesOf(name, []int{c.place}, allAges, h.sites)
		switch {
		case !ok:
			return nil
		case pooling == compile.Met:
			return b.met(s, node, c, h)
		case node.Op == expr.OpLag && pooling == compile.Total:
			total := expr.Number(0)
			for age := range b.census.Ages {
				total = expr.Add(total, b.atAge(s, node, cell{c.place, age}, h))
			}
			return total
		case node.Op == expr.OpLag:
			return s.lag(lag{name, cell{place: c.place}, states[0], node.Args[0]})
		case name == "N":
			return b.everyone(s, c.place, allAges, h)
		}
		return s.sum(states)
	})
}

// atAge returns a state, or its lag, among those who are in a cell.
func (b *builder) atAge(s *sheet, node *expr.Node, c cell, h half) *expr.Node {
	name, _ := compile.Unpool(node.Name)
	states, _ := b.statesOf(name, []int{c.place}, metapop.SelectAges(c.age), h.sites)
	if node.Op == expr.OpLag {
		return s.lag(lag{name, c, states[0], node.Args[0]})
	}
	return s.sum(states)
}

// met returns an infected state, or its lag, as those in a cell meet it: N Σ_b M_ab X_b / N_b.
func (b *builder) met(s *sheet, node *expr.Node, c cell, h half) *expr.Node {
	sum := expr.Number(0)
	for age := range b.census.Ages {
		share := expr.Div(b.atAge(s, node, cell{c.place, age}, h), b.everyone(s, c.place, metapop.SelectAges(age), h))
		sum = expr.Add(sum, expr.Mul(b.contacts(c, age, h.daytime), share))
	}
	return expr.Mul(b.everyone(s, c.place, allAges, h), sum)
}

// everyone returns the people of some ages who are in a place. It has a floor where they start as nobody, who then have
// no infection rather than 0/0.
func (b *builder) everyone(s *sheet, place int, ages metapop.AgeSet, h half) *expr.Node {
	people := 0.0
	for i, g := range b.groups {
		if h.sites[i] == place && ages.Has(g.age) {
			people += g.people()
		}
	}
	if people > 0 && b.groupsKeepTheirSize() {
		return expr.Number(people)
	}
	states, _ := b.statesOf("N", []int{place}, ages, h.sites)
	if people > 0 {
		return s.sum(states)
	}
	return expr.Apply(expr.OpMax, s.sum(states), expr.Number(1e-100))
}

// groupsKeepTheirSize reports whether each group always has the people that the census gives it. That holds where nobody
// migrates, and the first state starts with all whom the others leave.
func (b *builder) groupsKeepTheirSize() bool {
	first := b.model.States[0]
	return !b.migrates() && b.model.History[first] == nil &&
		!slices.ContainsFunc(b.Unknowns, func(u Unknown) bool { return u.Name == first }) &&
		!slices.ContainsFunc(b.Scenario.Initial, func(in metapop.Initial) bool { return in.Compartment == first })
}

func (b *builder) migrates() bool { return b.Alone == nil && b.Scenario.Migration != nil }

// rates returns the derivative of every state during half a day.
func (b *builder) rates(h half) *sheet {
	s := newSheet(b.states)
	for _, p := range b.places {
		for age := range b.census.Ages {
			for _, t := range b.model.Transitions {
				b.addTransition(s, t, cell{p, age}, h)
			}
		}
		for v, derivative := range b.model.Derivatives {
			s.rows[b.own[p]+v] = b.local(s, derivative, cell{place: p}, h)
		}
	}
	if b.migrates() {
		b.migrate(s)
	}
	return s
}

// addTransition moves each group that is in a cell.
func (b *builder) addTransition(s *sheet, t compile.Transition, c cell, h half) {
	isDose := t.Campaign != compile.NoCampaign
	perGroup := b.commuting || b.Scenario.Ages != nil || isDose
	speed := b.model.Tapered(t)
	if perGroup {
		speed = perPerson(speed, b.model.States[t.From])
	}
	speed = b.local(s, speed, c, h)
	for at, g := range b.groups {
		if h.sites[at] != c.place || g.age != c.age {
			continue
		}
		flow := speed
		if isDose {
			flow = b.doseRate(t.Campaign, g.home())
		}
		if perGroup {
			flow = expr.Mul(flow, s.sum([]int{g.first + t.From}))
		}
		s.move(flow, g.first+t.From, g.first+t.To)
		if compartment, enters := b.model.Enters(t); enters && slices.Contains(b.counted, compartment) {
			entries := b.entryState(g.home(), slices.Index(b.counted, compartment))
			s.rows[entries] = expr.Add(s.rows[entries], flow)
		}
	}
}

func (s *sheet) move(flow *expr.Node, from, to int) {
	s.rows[from] = lessOutflow(s.rows[from], flow, numbered("state", from))
	s.rows[to] = expr.Add(s.rows[to], flow)
}

// lessOutflow returns row - flow. It writes rest - a X - b X as rest - (a + b) X, where X is the source and a and b are
// per-person rates. If those are constant, their sum is then computed once, and not in every evaluation.
func lessOutflow(row, flow *expr.Node, source string) *expr.Node {
	if row.Op == expr.OpSub {
		a, hasA := row.Args[1].Without(source)
		b, hasB := flow.Without(source)
		if hasA && hasB {
			return expr.Sub(row.Args[0], expr.Mul(expr.Add(a, b), expr.Name(source)))
		}
	}
	return expr.Sub(row, flow)
}

// perPerson turns a flow into a rate, which is zero where the source is empty.
func perPerson(flow *expr.Node, source string) *expr.Node {
	if rate, ok := flow.Without(source); ok {
		return rate
	}
	people := expr.Name(source)
	return expr.Apply(expr.OpIf, expr.Apply(expr.OpLess, expr.Number(0), people), expr.Div(flow, people), expr.Number(0))
}

func (b *builder) migrate(s *sheet) {
	for i, link := range b.Network.Links() {
		share := float64(link.Commuters) / b.Network.Places()[link.Home].Population
		for age := range b.census.Ages {
			open := expr.Mul(b.given(Migration, cell{place: link.Home}, expr.Number(1)), b.kept(i, age))
			from := b.stayers(cell{link.Home, age}).first
			to := b.stayers(cell{link.Work, age}).first
			for state, c := range b.model.CompartmentOf {
				rate := expr.Mul(expr.Number(share*b.Scenario.Migration[b.model.Model.Compartments[c]]), open)
				s.move(expr.Mul(rate, s.sum([]int{from + state})), from+state, to+state)
			}
		}
	}
}

// start returns a state among the residents of a cell on day 0, before introductions, or a variable of their place.
func (b *builder) start(name string, c cell) *expr.Node {
	for _, u := range slices.Backward(b.Unknowns) {
		if u.Name == name && c.among(u.Places, u.Ages) {
			return expr.Mul(b.partOf(name, c, u.Ages), b.given(name, c, expr.Number(0)))
		}
	}
	var given *expr.Node
	for _, in := range b.Scenario.Initial {
		if in.Place == c.place && in.Compartment == name && in.Ages.Has(c.age) {
			given = expr.Add(cmp.Or(given, expr.Number(0)), expr.Mul(b.partOf(name, c, in.Ages), expr.Number(in.Count)))
		}
	}
	switch {
	case given != nil:
		return given
	case b.model.History[name] != nil:
		return b.history(name, c).Rewrite(func(node *expr.Node) *expr.Node {
			if node.Name == "t" {
				return expr.Number(0)
			}
			return nil
		})
	case slices.Index(b.model.States, name) == 0:
		rest := expr.Number(b.residents(c))
		for _, other := range b.model.States[1:] {
			rest = expr.Sub(rest, b.start(other, c))
		}
		return rest
	}
	return expr.Number(0)
}

// partOf returns a cell's part of a value for some ages of its place. They divide people, and all have a variable.
func (b *builder) partOf(name string, c cell, ages metapop.AgeSet) *expr.Node {
	if slices.Contains(b.model.Variables, name) {
		return expr.Number(1)
	}
	return expr.Number(b.share(c, ages))
}

// history returns a cell's part of what the model gives for a state or variable up to day 0.
func (b *builder) history(name string, c cell) *expr.Node {
	return expr.Mul(b.partOf(name, c, allAges), b.withParameters(b.model.History[name], c))
}

// initial returns every state on day 0, before introductions.
func (b *builder) initial() *sheet {
	s := newSheet(b.states)
	for _, g := range b.groups {
		share := 1.0
		if population := b.residents(g.home()); population > 0 {
			share = g.people() / population
		}
		for state, name := range b.model.States {
			s.rows[g.first+state] = expr.Mul(expr.Number(share), b.start(name, g.home()))
		}
	}
	for _, p := range b.places {
		for v, name := range b.model.Variables {
			s.rows[b.own[p]+v] = b.start(name, cell{place: p})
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
		history.rows[i] = b.start(l.name, l.cell)
		if b.model.History[l.name] != nil {
			history.rows[i] = b.history(l.name, l.cell)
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
			return b.observed(s, node.Name, places, o.Ages)
		})
	}
	return s
}

func (b *builder) observed(s *sheet, name string, places []int, ages metapop.AgeSet) *expr.Node {
	if states, ok := b.residentsIn(name, places, ages); ok {
		return s.sum(states)
	}
	first := cell{places[0], slices.Collect(ages.Among(b.census.Ages))[0]}
	if i := slices.Index(b.model.Parameters, name); i >= 0 {
		return b.parameter(i, first)
	}
	for i, c := range b.counted {
		if name == entriesInto(b.model.Model.Compartments[c]) {
			return s.sum(b.entriesOf(i, places, ages))
		}
	}
	if b.sources(name, first) == nil {
		names := slices.Concat(b.model.Model.Compartments, b.model.Variables, b.model.Parameters)
		for _, compartment := range b.model.Model.Compartments {
			names = append(names, entriesInto(compartment))
		}
		b.fail(fault.New(fmt.Sprintf("the model has nothing named %q", name), fault.Suggest(name, names)))
	}
	return b.given(name, first, expr.Number(0))
}
