package derivative

import "github.com/pendolo/pendolo/internal/numeric/expr"

// frame is one goroutine's space to evaluate a function, with a lane of derivatives for each free unknown.
//
// A vector of n values is followed by n rows of lanes: the derivatives of each value.
type frame struct {
	*function
	program   *expr.Program
	registers []float64
	lanes     int
	// active is the number of leading lanes whose unknowns have begun to act. The rest stay zero.
	active int
	// laneOf is by input, and [known] for one that no free unknown supplies.
	laneOf []int
	// rows holds the lanes of each source.
	rows []float64
}

func newFrame(f *function, lanes int) *frame {
	program := f.values
	if lanes > 0 {
		program = f.slopes
	}
	return &frame{
		function: f, program: program, registers: program.Registers(), lanes: lanes,
		rows: make([]float64, (f.states+len(f.sums)+f.lags)*lanes),
	}
}

func (f *frame) prepare(inputs binding, active int) {
	copy(f.registers, inputs.values)
	f.program.Prepare(f.registers)
	f.laneOf = inputs.laneOf
	f.active = active
}

func (f *frame) row(source int) []float64 { return f.rows[source*f.lanes:][:f.active] }

// setPast supplies lag i, except for its lanes, which it returns to be filled in.
func (f *frame) setPast(i int, value, speed, delay float64) (lanes []float64) {
	source := f.states + len(f.sums) + i
	registers := f.registers[f.inputs+1+source:]
	registers[0] = value
	registers[f.lags] = speed
	registers[2*f.lags] = delay
	return f.rows[source*f.lanes:][:f.lanes]
}

// evaluate sets the vector out to the function at time t and the vector of states y, which may be nil
// if the function uses none.
func (f *frame) evaluate(t float64, y, out []float64) {
	f.registers[f.inputs] = t
	if y != nil {
		f.load(y)
	}
	f.program.Run(f.registers)
	n := len(f.bySource)
	for i, register := range f.program.Outputs[:n] {
		out[i] = f.registers[register]
	}
	if f.lanes == 0 {
		return
	}
	clear(out[n:])
	for i, terms := range f.bySource {
		lanes := out[n+i*f.lanes:][:f.active]
		f.accumulate(lanes, terms)
		for _, t := range f.byInput[i] {
			if lane := f.laneOf[t.index]; lane != known {
				lanes[lane] += f.registers[t.register]
			}
		}
	}
}

func (f *frame) load(y []float64) {
	sources := f.registers[f.inputs+1:]
	copy(sources, y[:f.states])
	copy(f.rows, y[f.states:])
	for i, states := range f.sums {
		total := 0.0
		lanes := f.row(f.states + i)
		clear(lanes)
		for _, state := range states {
			total += y[state]
			for k, v := range f.row(state) {
				lanes[k] += v
			}
		}
		sources[f.states+i] = total
	}
}

// accumulate adds a sparse row of the Jacobian times the lanes of its sources. This is the hot loop;
// taking terms in threes and twos spares most loads and stores of the sum.
func (f *frame) accumulate(sum []float64, terms []term) {
	for ; len(terms) >= 3; terms = terms[3:] {
		p := f.registers[terms[0].register]
		q := f.registers[terms[1].register]
		r := f.registers[terms[2].register]
		a := f.row(terms[0].index)[:len(sum)]
		b := f.row(terms[1].index)[:len(sum)]
		c := f.row(terms[2].index)[:len(sum)]
		for k := range sum {
			sum[k] += p*a[k] + q*b[k] + r*c[k]
		}
	}
	if len(terms) == 0 {
		return
	}
	p := f.registers[terms[0].register]
	q := 0.0
	last := terms[len(terms)-1]
	if len(terms) == 2 {
		q = f.registers[last.register]
	}
	a := f.row(terms[0].index)[:len(sum)]
	b := f.row(last.index)[:len(sum)]
	for k := range sum {
		sum[k] += p*a[k] + q*b[k]
	}
}
