package lineage

import "github.com/pendolo/pendolo/internal/numeric/expr"

// split is a rate written as Σ_j coefficients[j] X_j + rest, over infected states j. A coefficient may use any state.
type split struct {
	coefficients map[int]*expr.Node
	rest         *expr.Node
}

// splitRate multiplies out sums, products, quotients and conditions. It leaves differences whole, since a term that
// is subtracted would have a negative coefficient. stateOf returns the infected state of a name, or none.
func splitRate(n *expr.Node, stateOf func(name string) int) split {
	of := func(arg int) split { return splitRate(n.Args[arg], stateOf) }
	switch n.Op {
	case expr.OpName:
		if s := stateOf(n.Name); s != none {
			return split{map[int]*expr.Node{s: expr.Number(1)}, expr.Number(0)}
		}
	case expr.OpAdd:
		return join(of(0), of(1), expr.Add)
	case expr.OpIf:
		return join(of(1), of(2), func(a, b *expr.Node) *expr.Node { return expr.Apply(expr.OpIf, n.Args[0], a, b) })
	case expr.OpDiv:
		return of(0).each(func(a *expr.Node) *expr.Node { return expr.Div(a, n.Args[1]) })
	case expr.OpMul:
		left, right := of(0), of(1)
		if right.rest.Is(0) || len(left.coefficients) == 0 {
			return right.each(func(b *expr.Node) *expr.Node { return expr.Mul(n.Args[0], b) })
		}
		return left.each(func(a *expr.Node) *expr.Node { return expr.Mul(a, n.Args[1]) })
	}
	return split{rest: n}
}

// each changes every coefficient, and the rest.
func (s split) each(change func(*expr.Node) *expr.Node) split {
	return join(s, s, func(a, _ *expr.Node) *expr.Node { return change(a) })
}

// join combines two splits term by term.
func join(a, b split, combine func(a, b *expr.Node) *expr.Node) split {
	joined := split{map[int]*expr.Node{}, combine(a.rest, b.rest)}
	for _, side := range []split{a, b} {
		for state := range side.coefficients {
			joined.coefficients[state] = combine(a.coefficient(state), b.coefficient(state))
		}
	}
	return joined
}

func (s split) coefficient(state int) *expr.Node {
	if c := s.coefficients[state]; c != nil {
		return c
	}
	return expr.Number(0)
}
