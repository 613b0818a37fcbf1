package stochastic

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

const (
	// instant is the time, in days, within which two cuts count as one. A forcing is read this far inside a piece's
	// ends, so that it does not matter whether a condition is t > 10 or t >= 10.
	instant = 1e-7
	// curvature is the second difference over a piece, as a share of the forcing's largest value, above which the piece
	// is halved. The midpoint rule's error is a sixth of that.
	curvature = 3e-3
	// maxHalvings limits that halving.
	maxHalvings = 8
	// maxKnownCuts limits the lists of cuts that are kept between realizations.
	maxKnownCuts = 4096
)

// clock cuts steps into pieces, within which the model's dependence on t is smooth and nearly linear. A rate's mean
// over a step is then the mean of its values in the middles of the pieces, however short a pulse is.
//
// A forcing is a part of a rate or an equation that uses t, and otherwise only parameters.
type clock struct {
	chain    *chain
	steps    int
	forcings []forcing
	days     int
	// cuts are the times inside steps at which some forcing needs one, under the parameters in force, in order.
	cuts []float64
	// known holds the cuts of one forcing, by its index and the values of its parameters.
	known map[string][]float64
	// key and ends are scratch space.
	key  []byte
	ends []float64
}

type forcing struct {
	node       *expr.Node
	parameters []int
}

func newClock(c *chain, steps int) clock {
	var nodes []*expr.Node
	for _, n := range c.expressions() {
		nodes = n.Forcings(nodes, func(name string) bool { return slices.Contains(c.Parameters, name) })
	}
	k := clock{chain: c, steps: steps, known: map[string][]float64{}}
	for _, n := range nodes {
		f := forcing{node: shapeOf(n)}
		for i, name := range c.Parameters {
			if slices.Contains(f.node.Names(), name) {
				f.parameters = append(f.parameters, i)
			}
		}
		k.forcings = append(k.forcings, f)
	}
	return k
}

// shapeOf strips a forcing of its constant factors and terms. They move no cut, and often differ by place.
func shapeOf(n *expr.Node) *expr.Node {
	if !slices.Contains([]expr.Op{expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpNeg, expr.OpIf}, n.Op) {
		return n
	}
	timed := slices.DeleteFunc(slices.Clone(n.Args), func(arg *expr.Node) bool { return !usesTime(arg) })
	if len(timed) != 1 {
		return n
	}
	return shapeOf(timed[0])
}

func usesTime(n *expr.Node) bool { return slices.Contains(n.Names(), expr.Time) }

// start begins a realization of so many days.
func (k *clock) start(days int) {
	if days != k.days || len(k.known) > maxKnownCuts {
		clear(k.known)
	}
	k.days = days
}

// setParameters gathers the cuts that the parameters of any place and age need.
func (k *clock) setParameters(t *schedule.Timeline, l *layout) {
	k.cuts = k.cuts[:0]
	for i, f := range k.forcings {
		var last []float64
		for values := range parameterSets(t, l) {
			if last == nil || f.differs(values, last) {
				k.cuts = append(k.cuts, k.cutsOf(i, values)...)
			}
			last = values
		}
	}
	slices.Sort(k.cuts)
	k.cuts = slices.Compact(k.cuts)
}

func (f forcing) differs(a, b []float64) bool {
	return slices.ContainsFunc(f.parameters, func(p int) bool { return a[p] != b[p] })
}

// cutsOf returns the cuts of forcing i under some parameters.
func (k *clock) cutsOf(i int, parameters []float64) []float64 {
	f := k.forcings[i]
	k.key = binary.AppendUvarint(k.key[:0], uint64(i))
	for _, p := range f.parameters {
		k.key = binary.LittleEndian.AppendUint64(k.key, math.Float64bits(parameters[p]))
	}
	cuts, ok := k.known[string(k.key)]
	if !ok {
		cuts = k.findCuts(f.node.With(func(name string) float64 { return parameters[slices.Index(k.chain.Parameters, name)] }))
		k.known[string(k.key)] = cuts
	}
	return cuts
}

// findCuts cuts at the jumps and turns of an expression of time alone, and then wherever it is still too curved.
func (k *clock) findCuts(n *expr.Node) []float64 {
	// Where the search gives up, on a forcing that turns hundreds of times a day, halving still follows it.
	cuts, _ := n.Breaks(0, k.days)
	ends := slices.Clone(cuts)
	for step := range k.days*k.steps + 1 {
		ends = append(ends, float64(step)/float64(k.steps))
	}
	slices.Sort(ends)
	at := func(t float64) float64 { return n.Eval(func(string) float64 { return t }) }
	largest := 0.0
	for _, t := range ends {
		if size := math.Abs(at(t + instant)); size > largest && !math.IsInf(size, 0) {
			largest = size
		}
	}
	var halve func(from, to float64, depth int)
	halve = func(from, to float64, depth int) {
		middle := (from + to) / 2
		if depth == maxHalvings || to-from < 8*instant {
			return
		}
		if math.Abs(at(from+instant)-2*at(middle)+at(to-instant)) > curvature*largest {
			cuts = append(cuts, middle)
			halve(from, middle, depth+1)
			halve(middle, to, depth+1)
		}
	}
	for i := 1; i < len(ends); i++ {
		halve(ends[i-1], ends[i], 0)
	}
	return cuts
}

// pieces returns the ends of a step's pieces, from its start to its end. They are valid until the next call.
func (k *clock) pieces(start, end float64) []float64 {
	k.ends = append(k.ends[:0], start)
	first, _ := slices.BinarySearch(k.cuts, start)
	for _, cut := range k.cuts[first:] {
		if cut > end-2*instant {
			break
		}
		if cut > k.ends[len(k.ends)-1]+2*instant {
			k.ends = append(k.ends, cut)
		}
	}
	k.ends = append(k.ends, end)
	return k.ends
}
