package mobility

import (
	"container/heap"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// pathUnit is one path in fixed point. Sums of integers do not depend on the order of their terms,
	// so the result is the same on any number of processors.
	pathUnit = 1 << 24
	// sameLength is the difference below which two paths are equally short.
	sameLength = 1e-10
)

// LinkBetweenness returns, for each link, the number of ordered pairs of places whose shortest path
// follows it; equally short paths share their pair. The length of a link is that of
// [Network.EffectiveDistances], so a short path is one that an infection is likely to take.
//
// It uses Brandes's algorithm on all processors, in a time that grows as places times links.
func (n *Network) LinkBetweenness() []float64 {
	roads := n.roads()
	totals := make([]atomic.Int64, len(n.links))
	var next atomic.Int64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			paths := newShortestPaths(roads)
			for source := int(next.Add(1)) - 1; source < len(roads); source = int(next.Add(1)) - 1 {
				paths.explore(source)
				paths.credit(totals)
			}
		})
	}
	group.Wait()
	betweenness := make([]float64, len(totals))
	for i := range totals {
		betweenness[i] = float64(totals[i].Load()) / pathUnit
	}
	return betweenness
}

// road is a link with its effective distance.
type road struct {
	link, to int
	length   float64
}

// roads lists the roads that leave each place.
func (n *Network) roads() [][]road {
	roads := make([][]road, len(n.places))
	index := 0
	for home := range roads {
		leaving := float64(commutersOn(n.LinksFrom(home)))
		for _, link := range n.LinksFrom(home) {
			roads[home] = append(roads[home], road{index, link.Work, effectiveLength(link, leaving)})
			index++
		}
	}
	return roads
}

// shortestPaths holds the shortest paths from one source. Its slices are indexed by place.
type shortestPaths struct {
	roads    [][]road
	distance []float64
	// count is the number of shortest paths that end in a place, and beyond the number of pairs whose
	// paths go on from it.
	count, beyond []float64
	// arrivals are the last steps of those paths: there, road.to is the place that a step comes from.
	arrivals [][]road
	// settled lists the places reached, nearest first.
	settled []int
	queue   frontier
}

func newShortestPaths(roads [][]road) *shortestPaths {
	places := len(roads)
	return &shortestPaths{
		roads: roads, arrivals: make([][]road, places),
		distance: make([]float64, places), count: make([]float64, places), beyond: make([]float64, places),
	}
}

// explore is Dijkstra's algorithm, keeping ties.
func (p *shortestPaths) explore(source int) {
	for place := range p.distance {
		p.distance[place] = math.Inf(1)
		p.beyond[place] = 0
		p.arrivals[place] = p.arrivals[place][:0]
	}
	p.distance[source] = 0
	p.count[source] = 1
	p.settled = p.settled[:0]
	for p.queue = append(p.queue, reached{source, 0}); len(p.queue) > 0; {
		nearest := heap.Pop(&p.queue).(reached)
		if nearest.distance > p.distance[nearest.place] {
			continue
		}
		p.settled = append(p.settled, nearest.place)
		for _, r := range p.roads[nearest.place] {
			length := nearest.distance + r.length
			if length > p.distance[r.to]+sameLength {
				continue
			}
			if length < p.distance[r.to]-sameLength {
				p.distance[r.to] = length
				p.count[r.to] = 0
				p.arrivals[r.to] = p.arrivals[r.to][:0]
				heap.Push(&p.queue, reached{r.to, length})
			}
			p.count[r.to] += p.count[nearest.place]
			p.arrivals[r.to] = append(p.arrivals[r.to], road{link: r.link, to: nearest.place})
		}
	}
}

// credit adds to each link the paths from the source that follow it, working back from the farthest place.
func (p *shortestPaths) credit(totals []atomic.Int64) {
	for _, place := range slices.Backward(p.settled) {
		for _, step := range p.arrivals[place] {
			paths := p.count[step.to] / p.count[place] * (1 + p.beyond[place])
			p.beyond[step.to] += paths
			totals[step.link].Add(int64(math.Round(paths * pathUnit)))
		}
	}
}
