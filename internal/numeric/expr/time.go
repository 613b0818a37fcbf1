package expr

import (
	"cmp"
	"math"
	"slices"
)

// Time is the name of time in expressions.
const Time = "t"

// Forcings appends to found the largest parts of n that use time and otherwise only constants, unless they are there
// already. Time itself is no forcing.
func (n *Node) Forcings(found []*Node, constant func(name string) bool) []*Node {
	names := n.Names()
	if n.Op == OpName || !slices.Contains(names, Time) {
		return found
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != Time && !constant(name) }) {
		for _, arg := range n.Args {
			found = arg.Forcings(found, constant)
		}
		return found
	}
	if !slices.ContainsFunc(found, n.Equal) {
		found = append(found, n)
	}
	return found
}

// With returns n with every name but time replaced by its value.
func (n *Node) With(value func(name string) float64) *Node {
	return n.Rewrite(func(node *Node) *Node {
		if node.Op == OpName && node.Name != Time {
			return Number(value(node.Name))
		}
		return nil
	})
}

const (
	// slowChange is the share of its size by which a forcing may change in a day and still need no break.
	slowChange = 1e-3
	// sharpest is the precision of a break, as a share of its time.
	sharpest = 1e-13
	// trialsPerDay limits the search. Only a forcing that turns hundreds of times a day needs more, or one whose terms
	// cancel, such as sin(t)^2 + cos(t)^2.
	trialsPerDay = 20_000
)

// Breaks returns, in order, the times between two days at which an expression of time alone jumps or turns sharply. A
// jump has a break just before it and one just after. Between breaks the expression is continuous, and monotone or
// nearly constant. So an integrator that lands on them cannot step over a pulse, however short.
//
// The search bisects each range in which the bounds of the expression allow a jump, or those of its derivative a
// change of sign. It gives up at a day that takes too many trials, and then complete is false.
func (n *Node) Breaks(from, until int) (times []float64, complete bool) {
	search := breakSearch{value: n, slope: n.Derivative(Time)}
	for day := from; day < until; day++ {
		start := float64(day)
		if n.enclose(hull(start, start+1)).flat(slowChange) {
			continue
		}
		known := len(search.times)
		search.trials = 0
		search.bisect(start, start+1)
		if search.trials > trialsPerDay {
			return search.times[:known], false
		}
	}
	return search.times, true
}

type breakSearch struct {
	value, slope *Node
	times        []float64
	trials       int
	// direction is the sign of the slope in the latest range that rose or fell.
	direction int
}

func (s *breakSearch) bisect(from, to float64) {
	s.trials++
	span := hull(from, to)
	value := s.value.enclose(span)
	if s.trials > trialsPerDay || value.constant() || s.undefined(from) && s.undefined(to) {
		return
	}
	slope := s.slope.enclose(span)
	if !value.jumps && !slope.changesSign() {
		// The range is monotone. A turn may still lie on its very start, or on a plateau that ends within it.
		direction := cmp.Compare(slope.low+slope.high, 0)
		if direction*s.direction < 0 {
			s.add(from)
		}
		s.direction = cmp.Or(direction, s.direction)
		return
	}
	middle := (from + to) / 2
	switch {
	case !value.jumps && value.flat(1e-9):
		s.add(middle)
	case to-from <= sharpest*max(to, 1):
		s.add(from)
		s.add(to)
	default:
		s.bisect(from, middle)
		s.bisect(middle, to)
	}
}

func (s *breakSearch) undefined(t float64) bool {
	return math.IsNaN(s.value.Eval(func(string) float64 { return t }))
}

func (s *breakSearch) add(t float64) {
	if len(s.times) == 0 || t > s.times[len(s.times)-1] {
		s.times = append(s.times, t)
	}
}

// HoldsForAnInstant reports whether n has a condition that changes only for an instant, as the names for which moving
// is true change smoothly. Such are "t == 30", "t != 30" and "t >= 30 and t <= 30", but not "floor(t) == 30".
func (n *Node) HoldsForAnInstant(moving func(name string) bool) bool {
	found := false
	n.Walk(func(node *Node) {
		if a, b, ok := node.equality(); ok {
			found = found || a.neverRests(moving) || b.neverRests(moving)
		}
	})
	return found
}

// equality returns the two sides of "a == b", or of "a <= b and b <= a".
func (n *Node) equality() (a, b *Node, ok bool) {
	if n.Op == OpEqual {
		return n.Args[0], n.Args[1], true
	}
	if n.Op != OpIf || n.Args[0].Op != OpLessEqual {
		return nil, nil, false
	}
	a = n.Args[0].Args[0]
	b = n.Args[0].Args[1]
	return a, b, n.Equal(and(n.Args[0], Apply(OpLessEqual, b, a)))
}

// neverRests reports whether n uses a moving name outside every operation that can stay constant while that moves.
func (n *Node) neverRests(moving func(name string) bool) bool {
	switch n.Op {
	case OpName, OpLag:
		return moving(n.Name)
	case OpFloor, OpLess, OpLessEqual, OpEqual, OpIf, OpMin, OpMax:
		return false
	}
	return slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.neverRests(moving) })
}
