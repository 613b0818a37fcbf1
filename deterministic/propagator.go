package deterministic

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/numeric/ode"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// propagator describes half a day in each cell by shares: of those who began it in a source stock, the
// share that has made a move. Any group's moves are then linear in its stocks at the start, and since
// each move is taken from one stock and given to another, people are conserved.
//
// This is the forward Kolmogorov equation of one person in the cell. For a source s and a move m out of stock x,
// with the rate r_m per person, the share u(s, m) starts at 0 and obeys
//
//	u'(s, m) = r_m p(s, x)
//	p(s, x)  = [s = x] + Σ u(s, moves into x) - Σ u(s, moves out of x)
type propagator struct {
	*local
	// terms name the columns of shares, in order of move. They leave out doses, and sources that cannot lead to the move.
	terms []term
	// occupancy are the pairs of source and stock that some term leaves from.
	occupancy []occupancy

	rates, where, ones, moved []float64
}

// term is one u(s, m).
type term struct {
	move, source int
	occupancy    int
}

// occupancy is one p(s, x), the share of a source's people who are now in a stock: the terms that enter, less those
// that leave.
type occupancy struct {
	stayed       bool // the stock is the source
	enter, leave []int
}

func newPropagator(l *local) propagator {
	p := propagator{local: l}
	index := map[[2]int]int{}
	reaches := reachable(l.stocks, slices.DeleteFunc(slices.Clone(l.moves), move.isDose))
	for i, m := range l.moves {
		for source := range l.stocks {
			if m.isDose() || !reaches[source][m.from] {
				continue
			}
			at, known := index[[2]int{source, m.from}]
			if !known {
				at = len(p.occupancy)
				p.occupancy = append(p.occupancy, occupancy{stayed: source == m.from})
				index[[2]int{source, m.from}] = at
			}
			p.occupancy[at].leave = append(p.occupancy[at].leave, len(p.terms))
			p.terms = append(p.terms, term{i, source, at})
		}
	}
	for i, t := range p.terms {
		if at, known := index[[2]int{t.source, l.moves[t.move].to}]; known {
			p.occupancy[at].enter = append(p.occupancy[at].enter, i)
		}
	}
	p.rates = make([]float64, len(l.moves)*l.cells)
	p.where = make([]float64, l.cells)
	p.ones = slices.Repeat([]float64{1}, l.cells)
	return p
}

// halfDay returns the problem of the states and the shares.
func (p *propagator) halfDay() ode.Problem {
	n := p.size() + len(p.terms)*p.cells
	problem := p.problem(p.derivative, n)
	if p.singular {
		problem.Controlled = n // the rates may then change far faster than the totals
	}
	return problem
}

// derivative is that of the states, followed by the shares.
func (p *propagator) derivative(t float64, y, dy []float64) {
	p.derive(t, y, dy, p.rates)
	for i, m := range p.moves {
		if m.isDose() {
			continue
		}
		rates := column(p.rates, i, p.cells)
		for cell, people := range column(y, m.from, p.cells) {
			if people != 0 {
				rates[cell] /= people
			}
		}
	}
	shares := y[p.size():]
	slopes := dy[p.size():]
	for _, s := range p.occupancy {
		if s.stayed {
			copy(p.where, p.ones)
		} else {
			clear(p.where)
		}
		for _, i := range s.enter {
			vector.Add(p.where, p.where, column(shares, i, p.cells))
		}
		for _, i := range s.leave {
			vector.Sub(p.where, p.where, column(shares, i, p.cells))
		}
		for _, i := range s.leave {
			vector.Mul(column(slopes, i, p.cells), column(p.rates, p.terms[i].move, p.cells), p.where)
		}
	}
}

// applyInPlace moves one group in each cell, and adds its moves to a table unless that is nil.
func (p *propagator) applyInPlace(shares, stocks, tally []float64) {
	p.moved = zeros(p.moved, len(p.moves)*p.cells)
	for i, t := range p.terms {
		vector.Mul(p.where, column(shares, i, p.cells), column(stocks, t.source, p.cells))
		floats.Add(column(p.moved, t.move, p.cells), p.where)
	}
	p.settle(stocks, p.cells, p.cells)
	if tally != nil {
		floats.Add(tally, p.moved)
	}
}

// applyAway moves the groups of one home, each by the shares of its site, and adds their moves to that
// home's values in a table.
func (p *propagator) applyAway(shares []float64, g *groups, home int, tally []float64) {
	stocks, stride, n := g.of(home)
	if n == 0 {
		return
	}
	sites := g.site[g.first[home]:][:n]
	p.moved = zeros(p.moved, len(p.moves)*n)
	for i, t := range p.terms {
		gatherProducts(column(p.moved, t.move, n), stocks[t.source*stride:], column(shares, i, p.cells), sites)
	}
	p.settle(stocks, stride, n)
	for i := range p.moves {
		tally[i*p.cells+home] += floats.Sum(column(p.moved, i, n))
	}
}

// gatherProducts is the hot loop of a large network. One column of shares fits the first-level cache.
func gatherProducts(sums, people, shares []float64, sites []int32) {
	sums = sums[:len(sites)]
	people = people[:len(sites)]
	for i, site := range sites {
		sums[i] += shares[site] * people[i]
	}
}

// applyAtHome moves the groups of one home by the shares of that cell.
func (p *propagator) applyAtHome(shares []float64, g *groups, home int) {
	stocks, stride, n := g.of(home)
	if n == 0 {
		return
	}
	p.moved = zeros(p.moved, len(p.moves)*n)
	for i, t := range p.terms {
		floats.AddScaled(column(p.moved, t.move, n), shares[i*p.cells+home], stocks[t.source*stride:][:n])
	}
	p.settle(stocks, stride, n)
}

// settle carries out the moves of n groups.
func (p *propagator) settle(stocks []float64, stride, n int) {
	for i, m := range p.moves {
		moved := column(p.moved, i, n)
		floats.Sub(stocks[m.from*stride:][:n], moved)
		if m.to != none {
			floats.Add(stocks[m.to*stride:][:n], moved)
		}
	}
}
