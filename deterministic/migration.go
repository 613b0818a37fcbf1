package deterministic

import (
	"cmp"
	"context"
	"errors"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
)

// Each flip of a switch in any place cuts the step of the whole system. Past some number of such events, [splitting]
// is far cheaper.
const (
	// eventBudget limits the events times the terms of the system. It stands for a few seconds.
	eventBudget = 5_000_000
	// fewEvents are allowed on any network, such as the switches in time that flip in all places at once.
	fewEvents = 16
)

var errManyEvents = errors.New("too many events for one system")

// migration couples places by moving people along links for good. It also serves places that are not
// coupled at all. Everyone is where they reside, so the integrator's state is the ledger.
type migration struct {
	*Solver
	begun   bool
	opening []float64 // the ledger until the integrator has it
	sample  []float64
	// mobile are the stocks that move, and open the links that carry anyone, between cells.
	mobile   []mobileStock
	open     []openLink
	recorded int
	until    int
}

type mobileStock struct {
	stock    int
	strength float64
}

type openLink struct {
	from, to int32
	rate     float64
}

func newMigration(s *Solver) *migration {
	n := s.local.size() + len(s.local.moves)*s.local.cells
	return &migration{Solver: s, opening: make([]float64, n), sample: make([]float64, n)}
}

func (m *migration) start(initial []float64) error {
	setPadded(m.opening, initial)
	m.begun = false
	m.mobile = m.mobile[:0]
	for c := range m.local.people {
		if strength := m.scenario.Migration[m.local.name(c)]; strength > 0 {
			m.mobile = append(m.mobile, mobileStock{c, strength})
			if never := m.local.never[c]; never > c {
				m.mobile = append(m.mobile, mobileStock{never, strength})
			}
		}
	}
	return nil
}

func (m *migration) ledger() []float64 {
	if m.begun {
		return m.integrator.Y
	}
	return m.opening
}

func (m *migration) introduce(cell, compartment int, count float64) (found, fresh float64) {
	return m.local.transfer(m.ledger()[cell:], m.local.cells, compartment, count)
}

func (m *migration) restrict(keep [][]float64) error {
	m.open = m.open[:0]
	for i, link := range m.network.Links() {
		for age := range m.ages {
			rate := float64(link.Commuters) / m.network.Places()[link.Home].Population
			if keep != nil {
				rate *= keep[age][i]
			}
			if rate > 0 {
				m.open = append(m.open, openLink{int32(m.census.Cell(link.Home, age)), int32(m.census.Cell(link.Work, age)), rate})
			}
		}
	}
	return nil
}

// derivative adds migration to the model's equations. For a compartment X of strength m, a link from i to j with
// w people moves m w X_i / P_i a day, where P_i is the population that i starts with.
func (m *migration) derivative(t float64, y, dy []float64) {
	l := m.local
	l.derive(t, y, dy, dy[l.size():])
	m.addMigration(y, dy)
}

// addMigration adds to dy the people who arrive in each place in a day, less those who leave.
func (m *migration) addMigration(y, dy []float64) {
	l := m.local
	for _, x := range m.mobile {
		people := column(y, x.stock, l.cells)
		change := column(dy, x.stock, l.cells)
		for _, link := range m.open {
			flow := x.strength * link.rate * people[link.from]
			change[link.from] -= flow
			change[link.to] += flow
		}
	}
}

func (m *migration) advance(ctx context.Context, day, until int, changed bool) error {
	m.recorded = day
	m.until = until
	if !schedule.ContactsAlternate(m.scenario.Ages) {
		return m.advanceTo(ctx, float64(until), changed)
	}
	m.daytime = true
	if err := m.advanceTo(ctx, float64(day)+presence.Dusk, true); err != nil {
		return err
	}
	m.daytime = false
	return m.advanceTo(ctx, float64(until), true)
}

// advanceTo integrates over a time in which the equations stay the same.
func (m *migration) advanceTo(ctx context.Context, until float64, changed bool) error {
	if !m.begun {
		problem := m.local.problem(m.derivative, len(m.opening))
		problem.Integrals = len(m.opening) - m.local.size()
		m.integrate(&m.integrator, problem, m.opening)
		m.begun = true
	} else if changed {
		m.integrator.Restart()
	}
	if m.local.switches == nil || m.census.Places() <= togetherLimit {
		return m.integrator.Advance(ctx, until, m.visit)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	size := len(m.opening) + len(m.open)*len(m.mobile)
	err := m.integrator.Advance(ctx, until, func() {
		m.visit()
		if m.integrator.Events > max(eventBudget/size, fewEvents) {
			stop(errManyEvents)
		}
	})
	return cmp.Or(context.Cause(ctx), err)
}

// visit records the days that the latest step has passed.
func (m *migration) visit() {
	m.afterStep()
	for day := m.recorded + 1; day < m.until && float64(day) <= m.integrator.T; day++ {
		m.integrator.At(float64(day), m.sample)
		m.recordDay(day, m.sample)
		m.recorded = day
	}
}
