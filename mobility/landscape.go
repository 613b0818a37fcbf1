package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// landscape is what flow models know of a network: where people live.
type landscape struct {
	points      []point
	populations []float64
}

func newLandscape(n *Network) (*landscape, error) {
	if len(n.places) > maxGenerated {
		return nil, fault.New(fmt.Sprintf("flows can be modelled among %d places at most, not %d", maxGenerated, len(n.places)), "merge or leave out some")
	}
	l := &landscape{}
	for i := range n.places {
		place := &n.places[i]
		if !place.Located {
			return nil, fault.New(label(place)+" has no coordinates", "modelled flows need the columns lat and lon for every place")
		}
		l.points = append(l.points, pointOf(place))
		l.populations = append(l.populations, place.Population)
	}
	return l, nil
}

// weigher lists the workplaces of one home with their weights, in any order, and returns the sum of the
// weights. The list is valid until the next call.
type weigher func(home int) (row []outflow, sum float64)

func (l *landscape) weigher(m FlowModel) weigher {
	if m.Law == Gravity {
		return l.gravityWeigher(m)
	}
	var rings []ring
	row := make([]outflow, len(l.points))
	return func(home int) (_ []outflow, sum float64) {
		rings = l.rings(home, rings)
		for work, r := range rings {
			row[work] = outflow{work, r.weight(m.Selectivity)}
			sum += row[work].count
		}
		return row, sum
	}
}

// negligible is the most of a home's weight that may lie on workplaces too far off to be weighed.
const negligible = 1e-3

// site is a workplace under the gravity law.
type site struct {
	point
	// along is its position on the line of the sweep, in kilometres.
	along float64
	pull  float64
	place int
}

// gravityWeigher sweeps from a home both ways along the map, and stops where all the workplaces of the
// network, were they to stand there, would have a negligible weight. A wide map thus costs no more for
// each home than a narrow one.
func (l *landscape) gravityWeigher(m FlowModel) weigher {
	sites := l.sweep()
	ranks := make([]int, len(l.points))
	pulls := 0.0
	for rank := range sites {
		s := &sites[rank]
		if population := l.populations[s.place]; population > 0 {
			s.pull = math.Pow(population, m.Attraction)
		}
		ranks[s.place] = rank
		pulls = pulls + s.pull
	}
	deterrence := newDeterrence(m)
	buffer := make([]outflow, 0, len(sites))
	return func(home int) (row []outflow, sum float64) {
		from := sites[ranks[home]]
		row = buffer
		for _, step := range [...]int{-1, 1} {
			for rank := ranks[home] + step; rank >= 0 && rank < len(sites); rank += step {
				to := &sites[rank]
				if rank%32 == 0 && m.Decay >= 0 && 2*pulls*deterrence.at(math.Abs(to.along-from.along)) < negligible*sum {
					break
				}
				weight := to.pull * deterrence.at(from.distance(to.point))
				row = append(row, outflow{to.place, weight})
				sum = sum + weight
			}
		}
		return row, sum
	}
}

// sweep returns the places in order along the line through two that lie far apart. No two places are
// nearer to each other than their positions on it.
func (l *landscape) sweep() []site {
	farthest := func(from point) point {
		return slices.MaxFunc(l.points, func(a, b point) int { return cmp.Compare(from.distance(a), from.distance(b)) })
	}
	start := farthest(l.points[0])
	end := farthest(start)
	x := end.x - start.x
	y := end.y - start.y
	z := end.z - start.z
	scale := earthRadius / max(math.Sqrt(x*x+y*y+z*z), 1e-12)
	sites := make([]site, len(l.points))
	for i, p := range l.points {
		sites[i] = site{point: p, along: scale * (x*p.x + y*p.y + z*p.z), place: i}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.along, b.along) })
	return sites
}

// deterrence tabulates the gravity law's factor for distance, to spare a logarithm and an exponential for
// each pair of places. The leading bits of 1+d index it, which gives 512 steps to each doubling.
type deterrence []float64

const (
	deterrenceShift = 52 - 9
	bitsOfOne       = 0x3ff << 52
)

func newDeterrence(m FlowModel) deterrence {
	table := make(deterrence, 15<<9) // 2^15 km is more than any distance.
	for i := range table {
		x := math.Float64frombits(bitsOfOne + uint64(i)<<deterrenceShift)
		// The floor keeps a remote place from having no workplace at all.
		table[i] = max(math.Pow(x, -m.Decay)*math.Exp(-m.Fade*(x-1)), 1e-150)
	}
	return table
}

func (d deterrence) at(km float64) float64 {
	bits := int64(math.Float64bits(1+km) - bitsOfOne)
	i := bits >> deterrenceShift
	part := float64(bits&(1<<deterrenceShift-1)) / (1 << deterrenceShift)
	return d[i] + part*(d[i+1]-d[i])
}

// ring is a workplace as the radiation law sees it from a home: the logarithms of the people nearer than
// it, and of those and its own, each in units of the home's population and counting that too.
type ring struct{ inner, outer float64 }

func (r ring) weight(selectivity float64) float64 {
	return -math.Exp(-selectivity*r.inner) * math.Expm1(selectivity*(r.inner-r.outer))
}

// rings returns the ring of every workplace, reusing a buffer.
func (l *landscape) rings(home int, rings []ring) []ring {
	order := make([]reached, 0, len(l.points))
	for work, to := range l.points {
		if work != home {
			order = append(order, reached{work, l.points[home].distance(to)})
		}
	}
	slices.SortFunc(order, func(a, b reached) int {
		if a.distance != b.distance {
			return cmp.Compare(a.distance, b.distance)
		}
		return a.place - b.place
	})
	rings = append(rings[:0], make([]ring, len(l.points))...)
	own := max(l.populations[home], 1)
	within := own
	inner := 0.0
	for _, work := range order {
		within += l.populations[work.place]
		outer := math.Log(within / own)
		rings[work.place] = ring{inner, outer}
		inner = outer
	}
	return rings
}
