// Package expr parses the arithmetic of model and fit files into trees, differentiates them, and
// compiles them for fast evaluation.
//
// The language has numbers, names, + - * / ^, comparisons, and, or, not, "c ? a : b", the functions exp,
// log, sqrt, sin, cos, tanh, abs, floor, min, max and pow, and lag(X, tau). Truth is 1 and falsehood 0.
//
// parse.go makes a tree of [Node] values, algebra.go differentiates and factors it, and program.go compiles trees into
// a [Program] on registers. fused.go runs it in one place, and columns.go in many places at once. time.go finds the pulses
// and instants in an expression of time, by the interval arithmetic of bounds.go.
//
// Trees and programs never change once built, so goroutines may share them.
package expr

import (
	"math"
	"slices"
)

// Op is the operation of a node.
type Op uint8

// The operations. Greater-than is parsed as Less with its arguments swapped.
const (
	OpNumber Op = iota
	OpName
	OpLag // the past value of Name; Args[0] is the delay
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPow
	OpMin
	OpMax
	OpLess
	OpLessEqual
	OpEqual
	OpNeg
	OpExp
	OpLog
	OpSqrt
	OpSin
	OpCos
	OpTanh
	OpAbs
	OpFloor
	OpIf // Args[1] where Args[0] is not zero, else Args[2]
)

// Node is an expression.
type Node struct {
	Op    Op
	Value float64 // of OpNumber
	Name  string  // of OpName and OpLag
	Args  []*Node
}

// Number returns a constant.
func Number(value float64) *Node { return &Node{Op: OpNumber, Value: value} }

// Name returns a variable.
func Name(name string) *Node { return &Node{Op: OpName, Name: name} }

// Add returns a + b.
func Add(a, b *Node) *Node { return Apply(OpAdd, a, b) }

// Sub returns a - b.
func Sub(a, b *Node) *Node { return Apply(OpSub, a, b) }

// Mul returns a * b.
func Mul(a, b *Node) *Node { return Apply(OpMul, a, b) }

// Div returns a / b.
func Div(a, b *Node) *Node { return Apply(OpDiv, a, b) }

// Is reports whether n is the given constant.
func (n *Node) Is(value float64) bool { return n.Op == OpNumber && n.Value == value }

// Apply returns op of args, with constants folded and zeros and ones simplified away.
func Apply(op Op, args ...*Node) *Node {
	a, b := args[0], args[min(1, len(args)-1)]
	switch {
	case op == OpIf && a.Op == OpNumber:
		if a.Value != 0 {
			return b
		}
		return args[2]
	case op == OpIf:
		if b.Op == OpNumber && args[2].Is(b.Value) {
			return b
		}
	case a.Op == OpNumber && b.Op == OpNumber:
		return Number(compute(op, a.Value, b.Value))
	case op == OpAdd && a.Is(0), op == OpMul && (a.Is(1) || b.Is(0)):
		return b
	case (op == OpAdd || op == OpSub) && b.Is(0),
		(op == OpMul || op == OpDiv) && (a.Is(0) || b.Is(1)),
		op == OpPow && b.Is(1):
		return a
	case op == OpSub && a.Is(0):
		return Apply(OpNeg, b)
	case op == OpNeg && a.Op == OpNeg:
		return a.Args[0]
	}
	return &Node{Op: op, Args: args}
}

// compute applies an operation of one or two arguments.
func compute(op Op, a, b float64) float64 {
	switch op {
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpPow:
		return math.Pow(a, b)
	case OpMin:
		return min(a, b)
	case OpMax:
		return max(a, b)
	case OpLess:
		return truth(a < b)
	case OpLessEqual:
		return truth(a <= b)
	case OpEqual:
		return truth(a == b)
	case OpNeg:
		return -a
	case OpExp:
		return math.Exp(a)
	case OpLog:
		return math.Log(a)
	case OpSqrt:
		return math.Sqrt(a)
	case OpSin:
		return math.Sin(a)
	case OpCos:
		return math.Cos(a)
	case OpTanh:
		return math.Tanh(a)
	case OpAbs:
		return math.Abs(a)
	case OpFloor:
		return math.Floor(a)
	}
	return math.NaN()
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Equal reports whether two trees are the same.
func (n *Node) Equal(m *Node) bool {
	return n.Op == m.Op && n.Value == m.Value && n.Name == m.Name && slices.EqualFunc(n.Args, m.Args, (*Node).Equal)
}

// Walk calls visit on n and on every node below it, parents first.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

// Names returns the names that n uses, lagged ones too, in order of first use.
func (n *Node) Names() []string {
	var names []string
	n.Walk(func(node *Node) {
		if node.Name != "" && !slices.Contains(names, node.Name) {
			names = append(names, node.Name)
		}
	})
	return names
}

// Has reports whether op occurs in n.
func (n *Node) Has(op Op) bool {
	return n.Op == op || slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Has(op) })
}

// Rewrite returns n with nodes replaced, from the leaves up. Where replace returns nil, the node stays.
func (n *Node) Rewrite(replace func(*Node) *Node) *Node {
	if len(n.Args) > 0 {
		args := make([]*Node, len(n.Args))
		for i, arg := range n.Args {
			args[i] = arg.Rewrite(replace)
		}
		if n.Op == OpLag {
			n = &Node{Op: OpLag, Name: n.Name, Args: args}
		} else {
			n = Apply(n.Op, args...)
		}
	}
	if replaced := replace(n); replaced != nil {
		return replaced
	}
	return n
}

// Eval returns the value of n, given the value of each name; a lag is NaN. For repeated use, see [Compile].
func (n *Node) Eval(value func(name string) float64) float64 {
	switch n.Op {
	case OpNumber:
		return n.Value
	case OpName:
		return value(n.Name)
	case OpIf:
		if n.Args[0].Eval(value) != 0 {
			return n.Args[1].Eval(value)
		}
		return n.Args[2].Eval(value)
	}
	a := n.Args[0].Eval(value)
	b := 0.0
	if len(n.Args) > 1 {
		b = n.Args[1].Eval(value)
	}
	return compute(n.Op, a, b)
}
