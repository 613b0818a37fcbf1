package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/observe"
	"github.com/pendolo/pendolo/internal/numeric/lsq"
)

const (
	// drawsPerStart is the number of random points that are tried for each start.
	drawsPerStart = 8
	// carried is the number of minima that go on from one period to the next.
	carried = 3
	// joining is the number of iterations in which a period adapts to the links.
	joining = 12
	// manyUnknowns is the number past which a fit ends at the moderate accuracy.
	manyUnknowns = 100
)

// accuracy is the tolerance of the integrator, and the least relative gain that keeps a descent going.
type accuracy struct {
	integration, gain float64
}

// The rough accuracy serves descents whose end is only the start of another. The moderate one ends a large
// fit, which would otherwise creep for minutes along ridges, for gains far below what its data can tell.
var rough, moderate, fine = accuracy{1e-5, 1e-3}, accuracy{1e-6, 5e-3}, accuracy{1e-8, 1e-5}

// fitTask is the fit of some unknowns to some data.
type fitTask struct {
	*fitter
	system *reportingSystem
	rows   []dataRow
	// free are in the order in which they begin to act.
	free []int
}

func (f *fitter) newTask(observations []Observation, alone, free []int) (*fitTask, error) {
	system, err := f.compile(observations, alone)
	return &fitTask{f, system, f.rows(observations, f.Scenario.Days), free}, err
}

// until returns the task on the data up to a day, with the unknowns that act before it.
func (t *fitTask) until(day int) *fitTask {
	part := *t
	part.rows = slices.DeleteFunc(slices.Clone(t.rows), func(r dataRow) bool { return r.day > day })
	part.free = slices.DeleteFunc(slices.Clone(t.free), func(i int) bool { return t.Unknowns[i].From >= day })
	return &part
}

func (t *fitTask) newSearch(a accuracy) lsq.Search {
	s := lsq.Search{Box: t.box(t.free), Options: lsq.Options{
		GaussNewton: t.options.GaussNewton, Iterations: t.options.Iterations, Tolerance: a.gain,
	}}
	centre := make([]float64, len(t.free))
	for lane, i := range t.free {
		if start := t.Unknowns[i].Start; start != nil {
			centre[lane] = *start
		}
	}
	for range t.options.Workers {
		var p lsq.Problem = &misfit{t.system.NewSolver(t.free, a.integration), t.rows, t.free, slices.Clone(t.values), t.noise}
		if t.options.Tikhonov > 0 {
			p = lsq.Tikhonov(p, s.Box, centre, t.options.Tikhonov)
		}
		s.Problems = append(s.Problems, p)
	}
	return s
}

func (t *fitTask) current() []float64 {
	x := make([]float64, len(t.free))
	for lane, i := range t.free {
		x[lane] = t.values[i]
	}
	return x
}

// search finds the best minimum that it can. It takes in the data a period at a time, since the rates
// of a late period mean nothing until the early ones have brought the epidemic to the right state.
func (t *fitTask) search(ctx context.Context, share float64) error {
	ends := append(t.changes(), t.Scenario.Days)
	minima := []lsq.Point{{}}
	for _, end := range ends {
		if part := t.until(end); len(part.rows) > 0 && len(part.free) > 0 {
			var err error
			if minima, err = part.extend(ctx, minima[:min(carried, len(minima))]); err != nil {
				return err
			}
		}
		t.advance(share / float64(len(ends)))
	}
	if len(t.free) == 0 || len(minima[0].X) < len(t.free) {
		return nil
	}
	t.adopt(minima)
	return nil
}

// changes returns, in order, the days on which unknowns that no stage has fitted yet take over.
func (t *fitTask) changes() (days []int) {
	for _, i := range t.free {
		if from := t.Unknowns[i].From; from > 0 && !t.searched[i] && !slices.Contains(days, from) {
			days = append(days, from)
		}
	}
	return days
}

// join adapts to their links the places that were fitted alone, a period at a time. A few travellers in
// a quiet period can multiply a later wave, and a descent on all the data would be lost in that.
func (t *fitTask) join(ctx context.Context, share float64) error {
	ends := t.changes()
	for _, end := range ends {
		if part := t.until(end); len(part.rows) > 0 && len(t.Network.Links()) > 0 {
			s := part.newSearch(rough)
			s.Options.Iterations = min(s.Options.Iterations, joining)
			minima, err := part.race(ctx, s, []lsq.Point{{X: part.current()}})
			if err != nil {
				return err
			}
			part.adopt(minima)
		}
		t.advance(share / float64(len(ends)))
	}
	return nil
}

// extend returns the minima that follow from those of the unknowns of earlier periods.
func (t *fitTask) extend(ctx context.Context, earlier []lsq.Point) ([]lsq.Point, error) {
	s := t.newSearch(rough)
	settled := len(earlier[0].X)
	var starts []lsq.Point
	for _, point := range earlier {
		starts = append(starts, lsq.Point{X: t.continued(point.X)})
	}
	var fresh []int
	for lane := settled; lane < len(t.free); lane++ {
		if !t.searched[t.free[lane]] {
			fresh = append(fresh, lane)
		}
	}
	count := t.starts(len(fresh), settled > 0)
	draws := make([][]float64, count*drawsPerStart)
	for i := range draws {
		drawn := s.Box.Draw(t.random)
		draws[i] = slices.Clone(starts[i%len(starts)].X)
		for _, lane := range fresh {
			draws[i][lane] = drawn[lane]
		}
	}
	promising, err := s.Screen(ctx, draws, count)
	if err != nil {
		return nil, err
	}
	return t.race(ctx, s, append(starts, promising...))
}

// starts returns the number of random starts for so many unknowns. A later period needs fewer, since
// the rates of the one before are a good guess.
func (t *fitTask) starts(unknowns int, later bool) int {
	count := t.options.Starts
	if count == 0 {
		count = min(4*unknowns, 48)
	}
	if later {
		count = (count + 3) / 4
	}
	return count * min(unknowns, 1)
}

// continued returns x followed by the remaining unknowns, each at the value of its period before.
func (t *fitTask) continued(x []float64) []float64 {
	all := append(slices.Clone(x), t.current()[len(x):]...)
	for lane := len(x); lane < len(all); lane++ {
		u := t.Unknowns[t.free[lane]]
		for before, i := range t.free[:lane] {
			if v := t.Unknowns[i]; v.Name == u.Name && slices.Equal(v.Places, u.Places) && v.Ages == u.Ages && !t.searched[t.free[lane]] {
				all[lane] = all[before]
			}
		}
	}
	return all
}

func (t *fitTask) race(ctx context.Context, s lsq.Search, starts []lsq.Point) ([]lsq.Point, error) {
	minima, err := s.Race(ctx, starts)
	if err == nil && len(minima) == 0 {
		cause := "the values are not finite"
		if err := s.Problems[0].Evaluate(starts[0].X, make([]float64, s.Problems[0].Len()), nil); err != nil {
			cause = err.Error()
		}
		err = fault.New("the model cannot be solved from any start: "+cause, "narrow the bounds, or give a start")
	}
	return minima, err
}

// adopt takes the first of some minima, and keeps the others as alternatives.
func (t *fitTask) adopt(minima []lsq.Point) {
	for lane, i := range t.free {
		t.values[i] = minima[0].X[lane]
	}
	for _, point := range minima[1:] {
		other := map[int]float64{}
		for lane, i := range t.free {
			other[i] = point.X[lane]
		}
		t.otherMinima = append(t.otherMinima, other)
	}
}

// refine descends from the present values.
func (t *fitTask) refine(ctx context.Context) error {
	a := fine
	if len(t.free) > manyUnknowns {
		a = moderate
	}
	minima, err := t.race(ctx, t.newSearch(a), []lsq.Point{{X: t.current()}})
	if err == nil {
		t.adopt(minima)
		t.unfinished = !minima[0].Converged
	}
	return err
}

// fitDispersion alternates between the negative binomial's dispersion and the other unknowns. The two
// are orthogonal in the likelihood, so a few turns are enough.
func (t *fitTask) fitDispersion(ctx context.Context) error {
	solver := t.system.NewSolver(nil, fine.integration)
	for range 20 {
		if err := solver.Solve(t.values, t.Scenario.Days, false); err != nil {
			return err
		}
		var means, counts, weights []float64
		for _, row := range t.rows {
			means = append(means, solver.Value(row.observation, row.day))
			counts = append(counts, row.value)
			weights = append(weights, row.weight)
		}
		before := t.noise.Dispersion
		*t.noise = observe.LikeliestNoise(means, counts, weights)
		if err := t.refine(ctx); err != nil || math.Abs(math.Log(t.noise.Dispersion/before)) < 1e-2 {
			return err
		}
	}
	return nil
}
