package mobility

import (
	"container/heap"
	"math"
)

// sameLength is the difference below which two paths are equally short.
const sameLength = 1e-10

// EffectiveDistances returns each place's effective distance from the nearest of some places, or +Inf
// where no path leads. It is the shortest path when a link has the length 1 - log(share), where share is
// the link's part of all the commuters who leave its home (Brockmann and Helbing, Science 342, 2013).
// Epidemics tend to arrive in this order.
func (n *Network) EffectiveDistances(from ...int) []float64 {
	paths := newShortestPaths(n, n.effectiveLengths())
	paths.search(from...)
	return paths.distance
}

// effectiveLengths returns 1 - log(share) for each link.
func (n *Network) effectiveLengths() []float64 {
	lengths := make([]float64, 0, len(n.links))
	for home := range n.places {
		links := n.LinksFrom(home)
		leaving := float64(commutersOn(links))
		for _, link := range links {
			lengths = append(lengths, 1-math.Log(float64(link.Commuters)/leaving))
		}
	}
	return lengths
}

func commutersOn(links []Link) int {
	total := 0
	for _, link := range links {
		total += link.Commuters
	}
	return total
}

// shortestPaths finds all the shortest paths from some sources to every place. The graph library cannot stand in
// for it: that finds one path to one place, by whole weights, and copies every edge at each call.
type shortestPaths struct {
	links   []Link
	lengths []float64
	// The links from place i are links[firstLink[i]:firstLink[i+1]].
	firstLink []int

	// For each place, the last search found its distance, the number of shortest paths to it, and their last links.
	distance  []float64
	count     []float64
	lastLinks [][]int
	// settled lists the places reached, the nearest first.
	settled []int
	queue   nearestFirst
}

func newShortestPaths(n *Network, lengths []float64) *shortestPaths {
	places := len(n.places)
	firstLink := make([]int, places+1)
	for home := range places {
		firstLink[home+1] = firstLink[home] + len(n.LinksFrom(home))
	}
	return &shortestPaths{
		links:     n.links,
		lengths:   lengths,
		firstLink: firstLink,
		distance:  make([]float64, places),
		count:     make([]float64, places),
		lastLinks: make([][]int, places),
	}
}

// search is Dijkstra's algorithm (Numerische Mathematik 1, 1959), keeping ties.
func (p *shortestPaths) search(sources ...int) {
	for place := range p.distance {
		p.distance[place] = math.Inf(1)
		p.lastLinks[place] = p.lastLinks[place][:0]
	}
	p.settled = p.settled[:0]
	for _, source := range sources {
		p.distance[source] = 0
		p.count[source] = 1
		heap.Push(&p.queue, placeAt{source, 0})
	}
	for len(p.queue) > 0 {
		nearest := heap.Pop(&p.queue).(placeAt)
		// A place is queued again whenever a shorter path to it is found, and only its best entry counts.
		if nearest.distance <= p.distance[nearest.place] {
			p.settled = append(p.settled, nearest.place)
			p.relaxLinksFrom(nearest.place)
		}
	}
}

// relaxLinksFrom extends the shortest paths to a place along each of its links.
func (p *shortestPaths) relaxLinksFrom(home int) {
	soFar := p.distance[home]
	for link := p.firstLink[home]; link < p.firstLink[home+1]; link++ {
		work := p.links[link].Work
		distance := soFar + p.lengths[link]
		if distance > p.distance[work]+sameLength {
			continue
		}
		if distance < p.distance[work]-sameLength {
			p.distance[work] = distance
			p.count[work] = 0
			p.lastLinks[work] = p.lastLinks[work][:0]
			heap.Push(&p.queue, placeAt{work, distance})
		}
		p.count[work] += p.count[home]
		p.lastLinks[work] = append(p.lastLinks[work], link)
	}
}

// placeAt is a place with its distance from somewhere.
type placeAt struct {
	place    int
	distance float64
}

// nearestFirst is a priority queue of places, for package heap.
type nearestFirst []placeAt

func (q nearestFirst) Len() int           { return len(q) }
func (q nearestFirst) Less(i, j int) bool { return q[i].distance < q[j].distance }
func (q nearestFirst) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *nearestFirst) Push(x any)        { *q = append(*q, x.(placeAt)) }

func (q *nearestFirst) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
