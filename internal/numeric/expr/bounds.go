package expr

import (
	"math"
	"slices"
)

// bounds enclose the values that an expression takes over a range of its one name: interval arithmetic (Moore 1966).
// They may be wider than the true range, by less the narrower the name's range is. Rounding is ignored.
type bounds struct {
	low, high float64
	// jumps tells that the expression may be discontinuous in the range.
	jumps bool
}

var unbounded = bounds{low: math.Inf(-1), high: math.Inf(1)}

// hull returns the narrowest bounds that hold the values. One that is NaN leaves them unbounded.
func hull(values ...float64) bounds {
	b := bounds{low: slices.Min(values), high: slices.Max(values)}
	if math.IsNaN(b.low) {
		return unbounded
	}
	return b
}

func (b bounds) constant() bool       { return b.low == b.high }
func (b bounds) holds(x float64) bool { return b.low <= x && x <= b.high }
func (b bounds) changesSign() bool    { return b.low < 0 && 0 < b.high }

// flat reports whether the width is at most a share of the magnitude.
func (b bounds) flat(share float64) bool {
	return b.high-b.low <= share*min(math.Abs(b.low), math.Abs(b.high))
}

// enclose returns the bounds of n, where every name lies within the given ones.
func (n *Node) enclose(name bounds) bounds {
	switch n.Op {
	case OpNumber:
		return hull(n.Value)
	case OpName:
		return name
	case OpIf:
		return n.encloseChoice(name)
	}
	a := n.Args[0].enclose(name)
	b := a
	if len(n.Args) > 1 {
		b = n.Args[1].enclose(name)
	}
	result := encloseOperation(n.Op, a, b)
	stepwise := n.Op == OpFloor || n.Op == OpLess || n.Op == OpLessEqual || n.Op == OpEqual
	result.jumps = !result.constant() && (stepwise || a.jumps || b.jumps)
	return result
}

func (n *Node) encloseChoice(name bounds) bounds {
	condition := n.Args[0].enclose(name)
	switch {
	case !condition.holds(0):
		return n.Args[1].enclose(name)
	case condition.constant():
		return n.Args[2].enclose(name)
	}
	a := n.Args[1].enclose(name)
	b := n.Args[2].enclose(name)
	result := hull(a.low, a.high, b.low, b.high)
	result.jumps = !result.constant()
	return result
}

// encloseOperation bounds an operation by its values at the ends of its arguments, and at any extreme between them.
func encloseOperation(op Op, a, b bounds) bounds {
	at := func(x, y float64) float64 {
		if op == OpMul && (x == 0 || y == 0) {
			return 0 // an infinite bound stands for large numbers, which 0 still cancels
		}
		return compute(op, x, y)
	}
	ends := hull(at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high))
	switch {
	case op == OpDiv && b.holds(0), op == OpPow && a.holds(0) && b.low < 0:
		return unbounded
	case (op == OpAbs || op == OpPow) && a.holds(0):
		return hull(ends.low, ends.high, 0)
	case op == OpEqual && ends.high == 0 && a.low <= b.high && b.low <= a.high:
		return hull(0, 1)
	case op == OpSin, op == OpCos:
		crest := 0.0
		if op == OpSin {
			crest = math.Pi / 2
		}
		if a.holdsAngle(crest) {
			ends.high = 1
		}
		if a.holdsAngle(crest + math.Pi) {
			ends.low = -1
		}
	}
	return ends
}

// holdsAngle reports whether the bounds hold angle + 2πk for some whole k.
func (b bounds) holdsAngle(angle float64) bool {
	const turn = 2 * math.Pi
	return math.Ceil((b.low-angle)/turn) <= math.Floor((b.high-angle)/turn)
}
