package mobility

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/pendolo/pendolo/internal/parallel"
)

// pathUnit is one path in fixed point. Sums of integers do not depend on the order of their terms,
// so the result is the same on any number of processors.
const pathUnit = 1 << 24

// LinkBetweenness returns, for each link, the number of ordered pairs of places whose shortest path
// follows it; equally short paths share their pair. The length of a link is that of
// [Network.EffectiveDistances], so a short path is one that an infection is likely to take.
//
// It uses Brandes's algorithm (Journal of Mathematical Sociology 25, 2001) on all processors, in a time that grows as
// places times links.
func (n *Network) LinkBetweenness() []float64 {
	lengths := n.effectiveLengths()
	searches := make([]*shortestPaths, runtime.GOMAXPROCS(0))
	for worker := range searches {
		searches[worker] = newShortestPaths(n, lengths)
	}
	totals := make([]atomic.Int64, len(n.links))
	// No task fails, and nothing cancels them.
	_ = parallel.Each(context.Background(), len(searches), len(n.places), func(_ context.Context, worker, source int) error {
		searches[worker].search(source)
		addDependencies(searches[worker], totals)
		return nil
	})
	betweenness := make([]float64, len(totals))
	for i := range totals {
		betweenness[i] = float64(totals[i].Load()) / pathUnit
	}
	return betweenness
}

// addDependencies adds to each link the paths from one source that follow it. With σ(v) shortest paths to the place v,
// a last link from v to w carries
//
//	σ(v)/σ(w) · (1 + δ(w))
//
// of them. The dependency δ(w) is the sum of that over the links from w, so the farthest places come first.
func addDependencies(paths *shortestPaths, totals []atomic.Int64) {
	dependency := make([]float64, len(paths.distance))
	for _, work := range slices.Backward(paths.settled) {
		for _, link := range paths.lastLinks[work] {
			home := paths.links[link].Home
			carried := paths.count[home] / paths.count[work] * (1 + dependency[work])
			dependency[home] += carried
			totals[link].Add(int64(math.Round(carried * pathUnit)))
		}
	}
}
