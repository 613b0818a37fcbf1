package deterministic

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/presence"
)

// commuting couples places by the people who spend the day in one and the night in another.
//
// Within half a day, all groups in a cell obey the same linear equations, whose rates depend on the
// place's totals alone. So the integrator carries, for each cell, only the totals and a [propagator];
// the groups catch up at dusk and dawn. Runge-Kutta methods are linear too, so the result is that of
// integrating every group, at the cost of integrating every cell.
type commuting struct {
	*Solver
	propagator propagator
	apart      *placewise // nil where the places are integrated together
	groups     groups
	totals     []float64 // the ledger
	opening    []float64 // the states and shares with which half a day begins
	begun      bool
	// away is each cell's share of non-commuters on a trip, and blended their propagator.
	away, blended, visitors []float64
	eachAge                 eachAge
}

func newCommuting(s *Solver) (*commuting, error) {
	l := s.local
	c := &commuting{Solver: s, propagator: newPropagator(l), eachAge: eachAge{ages: s.ages}}
	// The integrator keeps some twenty copies of its state.
	if values := 20 * len(c.propagator.terms) * l.cells; values > valueLimit {
		return nil, tooLarge("the equations of commuting", values, "use fewer places, ages or compartments")
	}
	c.totals = make([]float64, l.size()+len(l.moves)*l.cells)
	c.opening = make([]float64, l.size()+len(c.propagator.terms)*l.cells)
	c.away = make([]float64, l.cells)
	c.visitors = make([]float64, l.cells)
	c.blended = make([]float64, len(c.propagator.terms)*l.cells)
	if l.switches != nil && s.census.Places() > togetherLimit {
		var err error
		if c.apart, err = newPlacewise(s, len(l.states)+len(c.propagator.terms)); err != nil {
			return nil, err
		}
		one := newPropagator(c.apart.one)
		c.apart.problem = one.halfDay
	}
	return c, nil
}

func (c *commuting) start(initial []float64) error {
	setPadded(c.totals, initial)
	c.begun = false
	return c.groups.start(c.census, c.local.stocks, initial)
}

func (c *commuting) ledger() []float64 { return c.totals }

func (c *commuting) restrict(keep [][]float64) error { return c.groups.restrict(keep) }

// introduce takes non-commuters, and then commuters in proportion.
func (c *commuting) introduce(cell, compartment int, count float64) (found, fresh float64) {
	g := &c.groups
	l := c.local
	found, fresh = l.transfer(g.stayers[cell:], l.cells, compartment, count)
	first := g.first[cell]
	past := g.first[cell+1]
	if available := floats.Sum(g.people[first:past]); found < count && available > 0 {
		share := (count - found) / available
		for i := first; i < past; i++ {
			more, moreFresh := l.transfer(g.people[i:], len(g.bands), compartment, share*g.people[i])
			found += more
			fresh += moreFresh
		}
	}
	g.countResidents(c.totals, cell)
	return found, fresh
}

func (c *commuting) advance(ctx context.Context, first, until int, _ bool) error {
	for day := first; day < until; day++ {
		if day > first {
			c.recordDay(day, c.totals)
		}
		c.vaccinate(0, noon)
		if err := c.day(ctx, float64(day)+presence.Dusk); err != nil {
			return err
		}
		c.vaccinate(noon, midnight)
		if err := c.night(ctx, float64(day+1)); err != nil || c.refused != nil {
			return err
		}
		c.vaccinate(midnight, 1)
	}
	return nil
}

// day advances from dawn to dusk, with commuters at work and travellers on their trips.
func (c *commuting) day(ctx context.Context, dusk float64) error {
	l := c.local
	g := &c.groups
	trips := c.schedule.Trips()
	present := c.opening[:l.stocks*l.cells]
	g.countPresent(present)
	if trips != nil {
		fill(c.visitors, 1)
		c.eachAge.apply(trips.Outward, c.away, c.visitors)
		for stock := range l.stocks {
			stayers := column(g.stayers, stock, l.cells)
			here := column(present, stock, l.cells)
			c.eachAge.apply(trips.Inward, c.visitors, stayers)
			for cell, visitors := range c.visitors {
				here[cell] += visitors - c.away[cell]*stayers[cell]
			}
		}
	}
	c.daytime = true
	shares, err := c.half(ctx, dusk)
	if err != nil {
		return err
	}
	copy(c.blended, shares)
	for i := 0; trips != nil && i < len(c.propagator.terms); i++ {
		blended := column(c.blended, i, l.cells)
		atHome := column(shares, i, l.cells)
		c.eachAge.apply(trips.Outward, blended, atHome)
		for cell, away := range c.away {
			blended[cell] += (1 - away) * atHome[cell]
		}
	}
	moved := c.totals[l.size():]
	c.propagator.applyInPlace(c.blended, g.stayers, moved)
	for home := range l.cells {
		c.propagator.applyAway(shares, g, home, moved)
		g.countResidents(c.totals, home)
	}
	return nil
}

// night advances from dusk to dawn, with everyone at home.
func (c *commuting) night(ctx context.Context, dawn float64) error {
	l := c.local
	g := &c.groups
	copy(c.opening, c.totals[:l.stocks*l.cells])
	c.daytime = false
	shares, err := c.half(ctx, dawn)
	if err != nil {
		return err
	}
	c.propagator.applyInPlace(shares, c.totals, c.totals[l.size():])
	c.propagator.applyInPlace(shares, g.stayers, nil)
	for home := range l.cells {
		c.propagator.applyAtHome(shares, g, home)
	}
	return nil
}

// half integrates half a day from the stocks in opening, and returns the propagator's shares.
func (c *commuting) half(ctx context.Context, until float64) (shares []float64, err error) {
	l := c.local
	closing := c.opening
	variables := c.totals[l.stocks*l.cells : l.size()]
	copy(c.opening[l.stocks*l.cells:], variables)
	clear(c.opening[l.size():])
	if c.apart != nil {
		err = c.apart.advance(ctx, closing, until, c.begun)
	} else {
		c.open(&c.integrator, c.propagator.halfDay, c.opening, c.begun)
		closing = c.integrator.Y
		err = c.integrator.Advance(ctx, until, c.afterStep)
	}
	c.begun = true
	copy(variables, closing[l.stocks*l.cells:])
	return closing[l.size():], err
}
