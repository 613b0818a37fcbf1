package deterministic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// tape computes some of a model's expressions in all cells at once. Like every table in this package,
// it holds a column of all cells for each quantity, one column after another.
type tape struct {
	program *expr.Program
	cells   int
	values  []float64
	columns [][]float64
	// inputs is the part of values that [equations.inputs] names.
	inputs []float64
}

func newTape(e *equations, cells int, outputs []*expr.Node) (tape, error) {
	inputs := e.inputs()
	program, err := expr.Compile(e.Parameters, inputs, outputs)
	if err != nil {
		return tape{}, err
	}
	t := tape{program: program, cells: cells}
	for _, value := range program.Registers() {
		t.values = append(t.values, slices.Repeat([]float64{value}, cells)...)
	}
	t.columns = slices.Collect(slices.Chunk(t.values, cells))
	t.inputs = t.values[len(e.Parameters)*cells:][:len(inputs)*cells]
	return t, nil
}

// prepare takes up the parameters in force.
func (t *tape) prepare(parameters func(cell int) []float64) {
	for cell := range t.cells {
		for i, value := range parameters(cell) {
			t.values[i*t.cells+cell] = value
		}
	}
	t.program.PrepareColumns(t.columns, t.cells)
}

func (t *tape) run() {
	if t.cells == 1 {
		t.program.Run(t.values)
	} else {
		t.program.RunColumns(t.columns, t.cells)
	}
}

func (t *tape) output(i int) []float64 { return t.columns[t.program.Outputs[i]] }

// column returns column i of a table.
func column(table []float64, i, cells int) []float64 { return table[i*cells : (i+1)*cells] }

// zeros returns n zeros, in the storage of s if that is large enough.
func zeros(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// setPadded copies values to the start of a table, and clears the rest of it.
func setPadded(table, values []float64) {
	n := copy(table, values)
	clear(table[n:])
}

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}
