package expr

// Derivative returns the partial derivative of n with respect to a name. Comparisons, floor and lags
// count as constant: rewrite lags as names first to differentiate through them.
func (n *Node) Derivative(name string) *Node {
	switch n.Op {
	case OpName:
		return Number(truth(n.Name == name))
	case OpNumber, OpLag, OpLess, OpLessEqual, OpEqual, OpFloor:
		return Number(0)
	case OpIf:
		return Apply(OpIf, n.Args[0], n.Args[1].Derivative(name), n.Args[2].Derivative(name))
	}
	da := n.Args[0].Derivative(name)
	if len(n.Args) == 1 {
		return Mul(n.slope(), da)
	}
	a := n.Args[0]
	b := n.Args[1]
	db := n.Args[1].Derivative(name)
	switch n.Op {
	case OpMul:
		return Add(Mul(da, b), Mul(a, db))
	case OpDiv:
		return Div(Sub(da, Mul(n, db)), b)
	case OpPow:
		return Add(Mul(Mul(b, Apply(OpPow, a, Sub(b, Number(1)))), da), Mul(Mul(n, Apply(OpLog, a)), db))
	case OpMin:
		return Apply(OpIf, Apply(OpLessEqual, a, b), da, db)
	case OpMax:
		return Apply(OpIf, Apply(OpLessEqual, b, a), da, db)
	}
	return Apply(n.Op, da, db) // a sum or a difference
}

// slope returns the derivative of a function of one argument with respect to that argument.
func (n *Node) slope() *Node {
	a := n.Args[0]
	switch n.Op {
	case OpExp:
		return n
	case OpLog:
		return Div(Number(1), a)
	case OpSqrt:
		return Div(Number(0.5), n)
	case OpSin:
		return Apply(OpCos, a)
	case OpCos:
		return Apply(OpNeg, Apply(OpSin, a))
	case OpTanh:
		return Sub(Number(1), Mul(n, n))
	case OpAbs:
		return Apply(OpIf, Apply(OpLess, a, Number(0)), Number(-1), Number(1))
	}
	return Number(-1) // OpNeg
}

// Without returns n divided by a name, if that name is a factor of every term of n.
func (n *Node) Without(name string) (*Node, bool) {
	switch n.Op {
	case OpNumber:
		return n, n.Value == 0
	case OpName:
		return Number(1), n.Name == name
	case OpNeg:
		if a, ok := n.Args[0].Without(name); ok {
			return Apply(OpNeg, a), true
		}
	case OpMul, OpDiv:
		if a, ok := n.Args[0].Without(name); ok {
			return Apply(n.Op, a, n.Args[1]), true
		}
		if b, ok := n.Args[1].Without(name); ok && n.Op == OpMul {
			return Mul(n.Args[0], b), true
		}
	case OpAdd, OpSub, OpIf:
		terms := len(n.Args) - 2
		a, okA := n.Args[terms].Without(name)
		b, okB := n.Args[terms+1].Without(name)
		if okA && okB {
			return Apply(n.Op, append(n.Args[:terms:terms], a, b)...), true
		}
	}
	return nil, false
}
