package lsq

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// firstRound is the number of iterations that every start gets.
	firstRound = 12
	// finalists is the number of descents that are followed to their end.
	finalists = 2
	// decades is how far below the top of a range from zero its log-uniform draws reach.
	decades = 3
)

// Draw returns a random point of the box. Rates are known to an order of magnitude at best, so it is
// log-uniform wherever the range has no negative values.
func (b Box) Draw(random *rand.Rand) []float64 {
	x := make([]float64, len(b.Low))
	for j, low := range b.Low {
		switch u := random.Float64(); {
		case low < 0:
			x[j] = low + u*b.width(j)
		case low == 0:
			x[j] = b.High[j] * math.Pow(10, -decades*u)
		default:
			x[j] = low * math.Pow(b.High[j]/low, u)
		}
	}
	return x
}

// Search runs descents in parallel. Its results do not depend on the number of workers.
type Search struct {
	// Problems holds the same problem once for each worker.
	Problems []Problem
	Box      Box
	Options  Options
}

// Screen returns at most keep of the candidates, those of the lowest cost first, leaving out any that
// cannot be evaluated.
func (s Search) Screen(ctx context.Context, candidates [][]float64, keep int) ([]Point, error) {
	points := make([]Point, len(candidates))
	err := s.each(ctx, len(points), func(p Problem, i int) {
		points[i] = Point{X: candidates[i], Cost: math.Inf(1)}
		if residuals := make([]float64, p.Len()); p.Evaluate(candidates[i], residuals, nil) == nil {
			points[i].Cost = floats.Dot(residuals, residuals)
		}
	})
	points = ranked(points)
	return points[:min(keep, len(points))], err
}

// Race descends from every start, and returns the ends, best first. After each round the worse half is
// left where it is and the rest get twice the iterations, since a start that will end well mostly shows
// it early (successive halving: Jamieson and Talwalkar 2016). Starts that cannot be evaluated are left out.
func (s Search) Race(ctx context.Context, starts []Point) ([]Point, error) {
	points := slices.Clone(starts)
	running := len(points)
	for round := firstRound; running > 0; round *= 2 {
		options := s.Options
		if running > finalists {
			options.Iterations = min(round, options.Iterations)
		}
		err := s.each(ctx, running, func(p Problem, i int) {
			if points[i].Converged {
				return
			}
			end, err := Minimize(ctx, p, s.Box, points[i].X, options)
			if err != nil {
				end.Cost = math.Inf(1)
			}
			points[i] = end
		})
		points = ranked(points)
		if err != nil || running <= finalists {
			return points, err
		}
		running = (min(running, len(points)) + 1) / 2
	}
	return points, nil
}

func ranked(points []Point) []Point {
	points = slices.DeleteFunc(points, func(p Point) bool { return !text.Finite(p.Cost) })
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.Cost, b.Cost) })
	return points
}

func (s Search) each(ctx context.Context, count int, do func(p Problem, i int)) error {
	return parallel.Each(ctx, len(s.Problems), count, func(ctx context.Context, worker, i int) error {
		do(s.Problems[worker], i)
		return ctx.Err()
	})
}
