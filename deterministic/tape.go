package deterministic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/expr"
)

// tape computes some of a model's expressions in all places at once. Like every table in this package,
// it holds a column of all places for each quantity, one column after another.
type tape struct {
	program *expr.Program
	places  int
	cells   []float64
	columns [][]float64
	// inputs is the part of cells that [equations.inputs] names.
	inputs []float64
}

func newTape(e *equations, places int, outputs []*expr.Node) (tape, error) {
	inputs := e.inputs()
	program, err := expr.Compile(e.Parameters, inputs, outputs)
	if err != nil {
		return tape{}, err
	}
	t := tape{program: program, places: places}
	for _, value := range program.Registers() {
		t.cells = append(t.cells, slices.Repeat([]float64{value}, places)...)
	}
	t.columns = slices.Collect(slices.Chunk(t.cells, places))
	t.inputs = t.cells[len(e.Parameters)*places:][:len(inputs)*places]
	return t, nil
}

// prepare takes up the parameters in force.
func (t *tape) prepare(parameters func(place int) []float64) {
	for place := range t.places {
		for i, value := range parameters(place) {
			t.cells[i*t.places+place] = value
		}
	}
	t.program.PrepareColumns(t.columns, t.places)
}

func (t *tape) run() {
	if t.places == 1 {
		t.program.Run(t.cells)
	} else {
		t.program.RunColumns(t.columns, t.places)
	}
}

func (t *tape) output(i int) []float64 { return t.columns[t.program.Outputs[i]] }

// column returns column i of a table.
func column(table []float64, i, places int) []float64 { return table[i*places : (i+1)*places] }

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
