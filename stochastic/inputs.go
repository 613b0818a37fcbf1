package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// inputs fills the columns from which a program computes the rates. They have a row for each reached cell, and hold
// the parameters and then the chain's inputs.
//
// The rows are loaded a window at a time, so that all but the parameters stay in the cache. An index into a column then
// counts from the window's first row.
type inputs struct {
	chain    *chain
	layout   *layout
	timeline *schedule.Timeline
	reach    *reach

	program       *expr.Program
	columns, view [][]float64
	// first and rows are the window, and windowRows is the most that it takes: a whole number of places.
	first, rows, windowRows int
	// prepared is the number of rows whose parameters are in the columns, and preparedInOrder the order of those rows.
	prepared        int
	preparedInOrder bool
	readsTime       bool

	// inCell holds those present of each row's age, by compartment, and everyoneInCell their sum. Without ages these
	// are the inputs themselves.
	inCell         [][]float64
	everyoneInCell []float64
	// daytime tells which contacts hold. Under migration they change at dusk, though nobody goes home.
	daytime bool
	// mixed holds the input of each compartment that is weighted by contacts, or nil.
	mixed [][]float64
	// ones is the matrix that gives each age the sum over all ages.
	ones []float64
	// matrices holds the contacts of each reached place, column after column: by night, and by day.
	matrices [2][][]float64
	// transposed holds the same by the address of the timeline's matrix, which places under the same interventions share.
	transposed map[*float64][]float64
	shares     []float64
}

// windowSize is roughly the number of rows whose columns fit in the first-level cache.
const windowSize = 400

func newInputs(c *chain, l *layout, reach *reach, timeline *schedule.Timeline) (inputs, error) {
	program, err := expr.Compile(c.Parameters, c.inputs(), c.rates)
	if err != nil {
		return inputs{}, err
	}
	x := inputs{
		chain: c, layout: l, timeline: timeline, reach: reach,
		program:    program,
		columns:    program.Columns(l.cells()),
		windowRows: (windowSize/l.Ages + 1) * l.Ages,
		readsTime:  c.reads(expr.Time),
		mixed:      make([][]float64, c.compartments()),
	}
	x.view = slices.Clone(x.columns)
	x.everyoneInCell = x.present()
	for compartment, name := range c.Model.Compartments {
		x.inCell = append(x.inCell, x.input(compartment))
		if c.readsMixed[compartment] {
			x.mixed[compartment] = x.input(slices.Index(c.inputs(), mixedName(name)))
		}
	}
	if x.hasAges() {
		x.inCell = table[float64](c.compartments(), l.cells())
		x.everyoneInCell = make([]float64, l.cells())
		x.shares = make([]float64, l.cells())
		x.transposed = map[*float64][]float64{}
		x.ones = slices.Repeat([]float64{1}, l.Ages*l.Ages)
	}
	return x, nil
}

func (x *inputs) hasAges() bool { return x.layout.Ages > 1 || x.chain.mixes }

// input returns the column of a compartment. The variables, N and t follow the compartments.
func (x *inputs) input(i int) []float64 { return x.columns[len(x.chain.Parameters)+i] }

func (x *inputs) variable(v int) []float64 { return x.input(x.chain.compartments() + v) }
func (x *inputs) present() []float64       { return x.variable(len(x.chain.Variables)) }
func (x *inputs) times() []float64         { return x.variable(len(x.chain.Variables) + 1) }

// output returns the column of a transition's rate.
func (x *inputs) output(i int) []float64 { return x.view[x.program.Outputs[i]] }

// prepare takes up the rows that are new since the last call.
func (x *inputs) prepare() {
	if x.preparedInOrder != x.reach.inOrder {
		x.preparedInOrder = x.reach.inOrder
		x.prepared = 0
		x.forgetContacts()
	}
	cells := x.reach.cells
	if x.chain.mixes && len(x.matrices[0])*x.layout.Ages < len(cells) {
		x.matrices[0] = x.addMatrices(x.matrices[0], false)
		x.matrices[1] = x.addMatrices(x.matrices[1], true)
	}
	if x.prepared == len(cells) {
		return
	}
	for row := x.prepared; row < len(cells); row++ {
		cell := int(cells[row])
		for parameter, value := range x.timeline.ParametersOf(x.layout.placeOf(cell), x.layout.ageOf(cell)) {
			x.columns[parameter][row] = value
		}
	}
	x.program.PrepareColumns(x.columns, len(cells))
	x.prepared = len(cells)
}

// load fills in a window of the inputs, from those present in each of its places. With occasional travel or variables,
// which need all places at once, the window holds all rows.
func (x *inputs) load(t *totals, travel *travel, daytime bool, first int) {
	x.first = first
	x.rows = len(x.reach.cells) - first
	if !travel.underWay() && !x.chain.readsVariables {
		x.rows = min(x.rows, x.windowRows)
	}
	x.program.Window(x.view, x.columns, first)
	people := t.present(daytime)
	for compartment, inRates := range x.chain.inRates {
		if inRates {
			people.each[compartment].count(x.inCell[compartment][:x.rows], x.reach, first)
		}
	}
	people.everyone.count(x.everyoneInCell[:x.rows], x.reach, first)
	if travel.underWay() {
		travel.addExpected(x)
	}
	if x.hasAges() {
		x.combineAges()
	}
	for v := 0; x.chain.readsVariables && v < len(t.variables); v++ {
		column := x.variable(v)
		for row, cell := range x.reach.cells {
			column[row] = t.variables[v][x.layout.placeOf(int(cell))]
		}
	}
}

// combineAges gives each row its place's totals, and N Σ_b M_ab X_b / N_b for the compartments X that contacts weigh.
func (x *inputs) combineAges() {
	rows := x.rows
	ages := x.layout.Ages
	vector.Transform(x.present()[:rows], x.everyoneInCell, x.ones, ages)
	for compartment, people := range x.inCell {
		if x.chain.readsTotal[compartment] {
			vector.Transform(x.input(compartment)[:rows], people, x.ones, ages)
		}
		mixed := x.mixed[compartment]
		if mixed == nil {
			continue
		}
		vector.Share(x.shares[:rows], people, x.everyoneInCell)
		x.mix(mixed)
		vector.Mul(mixed[:rows], mixed, x.present())
	}
}

// mix multiplies each place's shares by its matrix. Neighbours mostly have the same one, and are done together.
func (x *inputs) mix(mixed []float64) {
	ages := x.layout.Ages
	matrices := x.matrices[vector.OneIf[uint64](x.daytime)][x.first/ages:][:x.rows/ages]
	for start, past := 0, 0; start < len(matrices); start = past {
		for past < len(matrices) && &matrices[past][0] == &matrices[start][0] {
			past++
		}
		vector.Transform(mixed[start*ages:past*ages], x.shares[start*ages:], matrices[start], ages)
	}
}

func (x *inputs) forgetContacts() {
	x.matrices[0] = x.matrices[0][:0]
	x.matrices[1] = x.matrices[1][:0]
	clear(x.transposed)
}

// addMatrices extends a list of the places' matrices to all that have rows.
func (x *inputs) addMatrices(matrices [][]float64, daytime bool) [][]float64 {
	var last *float64
	var columns []float64
	for _, place := range x.reach.places[len(matrices) : len(x.reach.cells)/x.layout.Ages] {
		if matrix := x.timeline.Mixing(int(place), daytime); &matrix[0] != last {
			last = &matrix[0]
			if x.transposed[last] == nil {
				x.transposed[last] = transpose(matrix, x.layout.Ages)
			}
			columns = x.transposed[last]
		}
		matrices = append(matrices, columns)
	}
	return matrices
}

func transpose(matrix []float64, n int) []float64 {
	columns := make([]float64, len(matrix))
	for i, value := range matrix {
		columns[i%n*n+i/n] = value
	}
	return columns
}

// evaluate runs the program at a time.
func (x *inputs) evaluate(time float64) {
	if x.readsTime {
		x.setTime(time)
	}
	x.program.RunColumns(x.view, x.rows)
}

func (x *inputs) setTime(time float64) {
	times := x.times()[:x.rows]
	for i := range times {
		times[i] = time
	}
}
