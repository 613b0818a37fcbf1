package lineage

import (
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// key is a node in a tree of random numbers. Its children are independent of it and of each other.
type key uint64

// The labels of a key's children. Those from 0 upwards number steps, points or people.
const (
	forSeeds = -1 - iota
	forSampling
	forDoses
	forBackground
	forTrips
	forVisits
	forAge
	forChoice
	forCase
	forInfector
	forDestination
	forPermission
)

// child is output number label of the SplitMix64 generator that starts from k (Steele, Lea and Flood 2014).
func (k key) child(label int) key {
	z := k + key(label)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// unit returns a uniform number strictly between 0 and 1.
func (k key) unit() float64 { return random.Unit(uint64(k)) }

// below returns a uniform integer in [0, n).
func (k key) below(n int) int { return int(random.Below(uint64(k), uint64(n))) }

// choose returns i with a chance in proportion to weight(i), among n. Some weight must be positive.
func (k key) choose(n int, weight func(i int) float64) (chosen int) {
	if n == 1 {
		return 0
	}
	total := 0.0
	for i := range n {
		total += weight(i)
	}
	left := k.unit() * total
	for i := 0; i < n && left > 0; i++ {
		if w := weight(i); w > 0 {
			chosen = i
			left -= w
		}
	}
	return chosen
}

// points is a Poisson process of rate 1 on the positive numbers, read from the lowest point upwards.
type points struct {
	process key
	// gap is the uniform number that gives the distance to the next point.
	gap   float64
	count int
	// height and key are those of the latest point.
	height float64
	key    key
}

func newPoints(process key) points { return points{process: process, gap: process.child(0).unit()} }

// next moves to the next point, and reports whether it lies below a limit.
func (p *points) next(limit float64) bool {
	if p.height+p.gap >= limit { // the distance, -log(1 - gap), is larger still
		return false
	}
	p.height -= logarithm(1 - p.gap)
	p.count++
	p.key = p.process.child(2*p.count - 1)
	p.gap = p.process.child(2 * p.count).unit()
	return p.height < limit
}

// certain is the hazard that stands for a chance of 1. The chance of escaping it, exp(-37), is under 2^-53.
const certain = 37

// hazard returns -log(1 - p), the mean number of hits that reach a person with chance p.
func hazard(p float64) float64 {
	if p >= 1 {
		return certain
	}
	return random.Hazard(p)
}
