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
	// direct are the derivatives with respect to the free unknowns themselves. Their index is that in a vector of results.
	direct []term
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
	f.active = active
	f.direct = f.direct[:0]
	for row := 0; f.lanes > 0 && row < len(f.byInput); row++ {
		for _, t := range f.byInput[row] {
			if lane := inputs.laneOf[t.index]; lane != known && lane < active {
				f.direct = append(f.direct, term{t.register, len(f.byInput) + row*f.lanes + lane})
			}
		}
	}
}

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
	registers := f.registers
	registers[f.inputs] = t
	if y != nil {
		f.load(y)
	}
	f.program.Run(registers)
	gather(out[:len(f.bySource)], registers, f.program.Outputs)
	if f.lanes > 0 {
		f.differentiate(y, out)
	}
}

// differentiate sets the lanes of out by the chain rule, once the program has run.
func (f *frame) differentiate(y, out []float64) {
	lanes := out[len(f.bySource):]
	if f.active < f.lanes {
		clear(lanes)
	}
	if y != nil {
		copy(f.rows, y[f.states:])
		f.adder.Multiply(f.rows[f.states*f.lanes:], one, f.rows, f.lanes, f.active)
	}
	f.jacobian.Multiply(lanes, f.registers, f.rows, f.lanes, f.active)
	registers := f.registers
	for _, t := range f.direct {
		out[t.index] += registers[t.register]
	}
}

func gather(values, registers []float64, indices []int) {
	for i, index := range indices[:len(values)] {
		values[i] = registers[index]
	}
}

// one is the only value of an adder.
var one = []float64{1}

// load sets the registers of the states and their sums.
func (f *frame) load(y []float64) {
	sources := f.registers[f.inputs+1:][:f.states+len(f.sums)]
	// A copy in wide moves would wait for the narrow stores that have just made y.
	for i, value := range y[:f.states] { //nolint:staticcheck // see above
		sources[i] = value
	}
	for i, states := range f.sums {
		total := 0.0
		for _, state := range states {
			total += y[state]
		}
		sources[f.states+i] = total
	}
}
