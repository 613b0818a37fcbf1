package deterministic

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/ode"
)

const (
	// leastSplits is the least number of times a day that people migrate.
	leastSplits = 8
	// mostLeaving is the largest share of a place's people that may leave at one time.
	mostLeaving = 0.05
	// mostSplits bounds the cost of a migration that is absurdly strong.
	mostSplits = 10_000
)

// splitting is migration for many places with switches. It alternates between the epidemic within each place, E, and
// migration alone, M, by the method of Strang (1968):
//
//	y(t + h) = E(h/2) M(h) E(h/2) y(t)
//
// In E each place takes its own steps, so the cost is linear in the places. Both parts conserve people and keep them
// from going negative. The price is an error of order h², or of order h while a switch slides, which
// the tolerances do not control.
type splitting struct {
	// The ledger stays in the migration's opening, since its integrator never begins.
	*migration
	apart   *placewise
	started bool
	// splits is the number of steps h in a day.
	splits int
	// first and second are L y and L² y, for the matrix L of migration.
	first, second []float64
}

func newSplitting(s *Solver) (*splitting, error) {
	l := s.local
	columns := len(l.states) + len(l.moves)
	apart, err := newPlacewise(s, columns)
	if err != nil {
		return nil, err
	}
	one := apart.one
	apart.problem = func() ode.Problem {
		problem := one.problem(func(t float64, y, dy []float64) { one.derive(t, y, dy, dy[one.size():]) }, columns*one.cells)
		problem.Integrals = len(one.moves) * one.cells
		return problem
	}
	return &splitting{migration: newMigration(s), apart: apart, first: make([]float64, l.size()), second: make([]float64, l.size())}, nil
}

func (s *splitting) start(initial []float64) error {
	if err := s.migration.start(initial); err != nil {
		return err
	}
	s.started = false
	fastest := s.fastestLeaving()
	s.splits = 1 // where nobody moves, splitting has no error
	if fastest == 0 {
		return nil
	}
	splits := max(leastSplits, fastest/mostLeaving, 1/cmp.Or(s.options.Step, 1))
	s.splits = int(math.Ceil(min(splits, mostSplits)))
	if fastest > float64(s.splits) {
		s.refused = fault.New(fmt.Sprintf("migration empties a place %.3g times a day", fastest), "lower it", fault.Key("migration"))
	}
	s.warn(fmt.Sprintf("the model's switches flip too often to solve all places as one system, so people migrate %d times a day "+
		"and not continuously; `rtol` does not control that error, but a `step` below %.3g lowers it", s.splits, 1/float64(s.splits)))
	return nil
}

// fastestLeaving returns the highest rate, per person and day, at which people leave any place.
func (s *splitting) fastestLeaving() (fastest float64) {
	for place, residents := range s.census.Residents {
		onLinks := residents - s.census.Stayers(place).People
		for _, x := range s.mobile {
			fastest = max(fastest, x.strength*float64(onLinks)/float64(max(residents, 1)))
		}
	}
	return fastest
}

func (s *splitting) advance(ctx context.Context, first, until int, _ bool) error {
	h := 1 / float64(s.splits)
	for day := first; day < until && s.refused == nil; day++ {
		if day > first {
			s.recordDay(day, s.opening)
		}
		s.daytime = true
		// Two half steps of E in a row are taken as one.
		for i := range s.splits {
			if err := s.within(ctx, float64(day)+(float64(i)+0.5)*h); err != nil {
				return err
			}
			s.migrate(h)
		}
		if err := s.within(ctx, float64(day+1)); err != nil {
			return err
		}
	}
	return nil
}

// within advances the epidemic within each place to the given time.
func (s *splitting) within(ctx context.Context, until float64) error {
	if dusk := math.Ceil(until) - 1 + presence.Dusk; s.daytime && until > dusk && schedule.ContactsAlternate(s.scenario.Ages) {
		if err := s.within(ctx, dusk); err != nil {
			return err
		}
		s.daytime = false
	}
	err := s.apart.advance(ctx, s.opening, until, s.started)
	s.started = true
	return err
}

// migrate moves people for a time h. It takes exp(h L) as 1 + h L + (h L)²/2, which has the order of the splitting.
func (s *splitting) migrate(h float64) {
	states := s.opening[:s.local.size()]
	clear(s.first)
	clear(s.second)
	s.addMigration(states, s.first)
	s.addMigration(s.first, s.second)
	floats.AddScaled(states, h, s.first)
	floats.AddScaled(states, h*h/2, s.second)
}
