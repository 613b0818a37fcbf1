package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// inputs fills the columns from which a program computes the rates. They have a row for each reached cell, and hold
// the parameters and then the chain's inputs.
type inputs struct {
	chain    *chain
	layout   *layout
	timeline *schedule.Timeline
	reach    *reach

	program *expr.Program
	columns [][]float64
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
	// zones are the runs of rows that share a matrix of contacts, by night and by day. zonedRows is their sum.
	zones     [2][]zone
	zonedRows int
	shares    []float64
}

// zone is some rows with one matrix of contacts, which is given column after column.
type zone struct {
	rows    int
	columns []float64
}

func newInputs(c *chain, l *layout, reach *reach, timeline *schedule.Timeline) (inputs, error) {
	program, err := expr.Compile(c.Parameters, c.inputs(), c.rates)
	if err != nil {
		return inputs{}, err
	}
	x := inputs{
		chain: c, layout: l, timeline: timeline, reach: reach,
		program:   program,
		columns:   program.Columns(l.cells()),
		readsTime: c.reads(expr.Time),
		mixed:     make([][]float64, c.compartments()),
	}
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
		x.ones = slices.Repeat([]float64{1}, l.Ages*l.Ages)
	}
	return x, nil
}

func (x *inputs) hasAges() bool { return x.layout.Ages > 1 || x.chain.mixes }

func (x *inputs) rows() int { return len(x.reach.cells) }

// input returns the column of a compartment. The variables, N and t follow the compartments.
func (x *inputs) input(i int) []float64 { return x.columns[len(x.chain.Parameters)+i] }

func (x *inputs) variable(v int) []float64 { return x.input(x.chain.compartments() + v) }
func (x *inputs) present() []float64       { return x.variable(len(x.chain.Variables)) }
func (x *inputs) times() []float64         { return x.variable(len(x.chain.Variables) + 1) }

// output returns the column of a transition's rate.
func (x *inputs) output(i int) []float64 { return x.columns[x.program.Outputs[i]] }

// load fills in the inputs, from those present in each reached place.
func (x *inputs) load(t *totals, travel *travel, daytime bool) {
	if x.preparedInOrder != x.reach.inOrder {
		x.preparedInOrder = x.reach.inOrder
		x.prepared = 0
		x.zonedRows = 0
	}
	x.loadParameters()
	people := t.present(daytime)
	rows := x.rows()
	for compartment, inRates := range x.chain.inRates {
		if inRates {
			people.each[compartment].count(x.inCell[compartment][:rows], x.reach)
		}
	}
	people.everyone.count(x.everyoneInCell[:rows], x.reach)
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

// loadParameters fills in the parameters of the rows that are new since the last call.
func (x *inputs) loadParameters() {
	if x.prepared == x.rows() {
		return
	}
	for row := x.prepared; row < x.rows(); row++ {
		cell := int(x.reach.cells[row])
		for parameter, value := range x.timeline.ParametersOf(x.layout.placeOf(cell), x.layout.ageOf(cell)) {
			x.columns[parameter][row] = value
		}
	}
	x.program.PrepareColumns(x.columns, x.rows())
	x.prepared = x.rows()
}

// combineAges gives each row its place's totals, and N Σ_b M_ab X_b / N_b for the compartments X that contacts weigh.
func (x *inputs) combineAges() {
	rows := x.rows()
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
		first := 0
		for _, z := range x.currentZones() {
			vector.Transform(mixed[first:][:z.rows], x.shares[first:], z.columns, ages)
			first += z.rows
		}
		vector.Mul(mixed[:rows], mixed, x.present())
	}
}

// currentZones returns the zones of all rows, which it lists anew if the rows or the contacts have changed.
func (x *inputs) currentZones() []zone {
	if x.zonedRows != x.rows() {
		x.zonedRows = x.rows()
		x.zones[0] = x.listZones(x.zones[0][:0], false)
		x.zones[1] = x.listZones(x.zones[1][:0], true)
	}
	return x.zones[oneIf(x.daytime)]
}

func (x *inputs) listZones(zones []zone, daytime bool) []zone {
	ages := x.layout.Ages
	// Places under the same interventions share their matrix, so its address tells it from the others.
	transposed := map[*float64][]float64{}
	var last *float64
	for _, place := range x.reach.places[:x.rows()/ages] {
		matrix := x.timeline.Mixing(int(place), daytime)
		if &matrix[0] != last {
			last = &matrix[0]
			if transposed[last] == nil {
				transposed[last] = transpose(matrix, ages)
			}
			zones = append(zones, zone{columns: transposed[last]})
		}
		zones[len(zones)-1].rows += ages
	}
	return zones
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
	x.program.RunColumns(x.columns, x.rows())
}

func (x *inputs) setTime(time float64) {
	times := x.times()[:x.rows()]
	for i := range times {
		times[i] = time
	}
}
