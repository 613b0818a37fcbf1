package observe

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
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
	// sum is scratch space for the row of several ages.
	sum []T
}

// NewEvaluator returns an evaluator for rows that begin with the compartments, and whose columns have these names.
func NewEvaluator[T int64 | float64](q Quantity, compartments, columns []string) *Evaluator[T] {
	e := &Evaluator[T]{tree: q.Tree, columns: map[string]int{}, compartments: len(compartments)}
	for i, name := range columns {
		e.columns[name] = i
	}
	return e
}

// Rows are an engine's results by group and day, for all ages and for each. Group 0 is the whole network.
type Rows[T int64 | float64] interface {
	Row(group, day int) []T
	AgeRow(group, age, day int) []T
}

// ValueAmong returns the quantity on a day among some ages of a group.
func (e *Evaluator[T]) ValueAmong(rows Rows[T], group int, ages metapop.AgeSet, day int) float64 {
	if ages.All() {
		return e.Value(rows.Row(group, day), day)
	}
	e.sum = append(e.sum[:0], make([]T, len(rows.Row(group, day)))...)
	for age := range ages.Among(metapop.MaxAges) {
		for column, count := range rows.AgeRow(group, age, day) {
			e.sum[column] += count
		}
	}
	return e.Value(e.sum, day)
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
