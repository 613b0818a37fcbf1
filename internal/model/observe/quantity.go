package observe

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// Quantity is an expression that is observed, such as "0.4 * new_I" or "I + R".
type Quantity struct {
	Expression string
	Tree       *expr.Node
	// Events tells that it counts the transitions of a day. It then has no value on day 0, which is only a state.
	Events bool
	// Unit is "People" or "People a day" for a sum of multiples of measures, and else "".
	Unit string
}

// ParseQuantity reads an expression for a model with these compartments. It does not check the names in it.
func ParseQuantity(expression string, compartments []string) (Quantity, error) {
	tree, err := expr.Parse(expression)
	if err != nil {
		return Quantity{}, err
	}
	q := Quantity{Expression: expression, Tree: tree}
	isSum := len(tree.Names()) > 0
	tree.Walk(func(n *expr.Node) {
		switch n.Op {
		case expr.OpName:
			m := measure.Parse(n.Name)
			isMeasure := slices.Contains(compartments, m.Compartment)
			q.Events = q.Events || isMeasure && m.CountsEvents()
			isSum = isSum && (isMeasure || n.Name == "N")
		case expr.OpMul:
			isSum = isSum && (n.Args[0].Op == expr.OpNumber || n.Args[1].Op == expr.OpNumber)
		case expr.OpNumber, expr.OpAdd, expr.OpSub:
		default:
			isSum = false
		}
	})
	switch {
	case isSum && q.Events:
		q.Unit = "People a day"
	case isSum:
		q.Unit = "People"
	}
	return q, nil
}

// Evaluator computes a quantity from the rows of an engine's results. It belongs to one goroutine.
type Evaluator[T int64 | float64] struct {
	// Constants has the value of each name that is no measure, N or t.
	Constants map[string]float64

	tree         *expr.Node
	columns      map[string]int
	compartments int
}

// NewEvaluator returns an evaluator for rows that begin with the compartments, and whose columns have these names.
func NewEvaluator[T int64 | float64](q Quantity, compartments, columns []string) *Evaluator[T] {
	e := &Evaluator[T]{tree: q.Tree, columns: map[string]int{}, compartments: len(compartments)}
	for i, name := range columns {
		e.columns[name] = i
	}
	return e
}

// Value returns the quantity on a day, given the row of that day.
func (e *Evaluator[T]) Value(row []T, day int) float64 {
	return e.tree.Eval(func(name string) float64 {
		if column, ok := e.columns[name]; ok {
			return float64(row[column])
		}
		switch name {
		case "t":
			return float64(day)
		case "N":
			var people T
			for _, count := range row[:e.compartments] {
				people += count
			}
			return float64(people)
		}
		return e.Constants[name]
	})
}
