package mobility

import (
	"cmp"
	"math"
	"slices"
)

// negligible is the most of a home's weight that may lie on workplaces too far off to be weighed.
const negligible = 1e-3

// site is a workplace under the gravity law.
type site struct {
	point
	place int
	// along is its position on the map's long axis, in kilometres.
	along float64
	// mass is population^Attraction.
	mass float64
}

// gravityWeigher gives a workplace the weight mass · deterrence(distance).
//
// It goes from the home both ways along the map's long axis. It stops where all the mass of the network, were it to
// stand there, would have a negligible weight. A wide map thus costs no more for each home than a narrow one.
func (g *geography) gravityWeigher(m FlowModel) weigher {
	const checkEvery = 32 // sites
	sites := g.alongLongAxis()
	ranks := make([]int, len(g.points))
	totalMass := 0.0
	for rank := range sites {
		s := &sites[rank]
		if population := g.populations[s.place]; population > 0 {
			s.mass = math.Pow(population, m.Attraction)
		}
		ranks[s.place] = rank
		totalMass += s.mass
	}
	deterrence := newDeterrence(m)
	fallsWithDistance := m.Decay >= 0
	buffer := make([]outflow, 0, len(sites))
	return func(home int) (row []outflow, sum float64) {
		from := sites[ranks[home]]
		row = buffer
		for _, step := range [...]int{-1, 1} {
			for rank := ranks[home] + step; rank >= 0 && rank < len(sites); rank += step {
				to := &sites[rank]
				// Each of the two directions may lose half of what is negligible.
				if rank%checkEvery == 0 && fallsWithDistance && 2*totalMass*deterrence.at(math.Abs(to.along-from.along)) < negligible*sum {
					break
				}
				weight := to.mass * deterrence.at(from.distance(to.point))
				row = append(row, outflow{to.place, weight})
				sum += weight
			}
		}
		return row, sum
	}
}

// alongLongAxis returns the places in the order of their projections on the line through two that lie far apart.
// No two places are nearer to each other than their projections are.
func (g *geography) alongLongAxis() []site {
	farthest := func(from point) point {
		return slices.MaxFunc(g.points, func(a, b point) int { return cmp.Compare(from.distance(a), from.distance(b)) })
	}
	start := farthest(g.points[0])
	end := farthest(start)
	x := end.x - start.x
	y := end.y - start.y
	z := end.z - start.z
	scale := earthRadius / max(math.Sqrt(x*x+y*y+z*z), 1e-12)
	sites := make([]site, len(g.points))
	for i, p := range g.points {
		sites[i] = site{point: p, along: scale * (x*p.x + y*p.y + z*p.z), place: i}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.along, b.along) })
	return sites
}

// deterrence tabulates (1+d)^-Decay · exp(-Fade·d), to spare a logarithm and an exponential for each pair of places.
// The exponent and first nine fraction bits of the float 1+d index it, which gives 512 steps to each doubling.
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

// at interpolates linearly between two entries.
func (d deterrence) at(km float64) float64 {
	bits := int64(math.Float64bits(1+km) - bitsOfOne)
	i := bits >> deterrenceShift
	part := float64(bits&(1<<deterrenceShift-1)) / (1 << deterrenceShift)
	return d[i] + part*(d[i+1]-d[i])
}
