package derivative

import (
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// sheet is a list of expressions of time, inputs, states, sums of states and past states.
type sheet struct {
	rows []*expr.Node
	sums [][]int
	lags []lag
}

// lag is the value of a state some time ago.
type lag struct {
	name  string
	cell  cell
	state int
	delay *expr.Node
}

func newSheet(rows int) *sheet {
	return &sheet{rows: slices.Repeat([]*expr.Node{expr.Number(0)}, rows)}
}

func numbered(role string, i int) string { return role + " " + strconv.Itoa(i) }

// sum returns the sum of some states. Naming it keeps df/dy as sparse as the model itself.
func (s *sheet) sum(states []int) *expr.Node {
	switch len(states) {
	case 0:
		return expr.Number(0)
	case 1:
		return expr.Name(numbered("state", states[0]))
	}
	i := slices.IndexFunc(s.sums, func(sum []int) bool { return slices.Equal(sum, states) })
	if i < 0 {
		i = len(s.sums)
		s.sums = append(s.sums, states)
	}
	return expr.Name(numbered("sum", i))
}

// lag returns a past state, expanded to first order around the delay in use. The added term is zero,
// but its derivative is how the past state moves with the delay.
func (s *sheet) lag(l lag) *expr.Node {
	i := slices.IndexFunc(s.lags, func(other lag) bool { return other.state == l.state && other.delay.Equal(l.delay) })
	if i < 0 {
		i = len(s.lags)
		s.lags = append(s.lags, l)
	}
	shift := expr.Sub(l.delay, expr.Name(numbered("delay", i)))
	return expr.Sub(expr.Name(numbered("past", i)), expr.Mul(expr.Name(numbered("speed", i)), shift))
}

// function is a compiled sheet. The registers of both programs start with the inputs, then time, then
// the sources (states, sums, past states), then the speed and the delay of each past state.
type function struct {
	values, slopes *expr.Program
	inputs, states int
	sums           [][]int
	lags           int
	// bySource and byInput hold the derivatives of each row that are not zero.
	bySource, byInput [][]term
	// jacobian has the registers of bySource, and adder has a 1 for each state of each sum.
	jacobian, adder vector.Sparse
	// switches are the registers, in slopes, of comparisons whose outcome depends on the unknowns.
	switches []int
}

// term is the register of a derivative with respect to a source or an input.
type term struct {
	register, index int
}

func (b *builder) compile(s *sheet) *function {
	f := &function{
		inputs: len(b.inputs.names), states: b.states, sums: s.sums, lags: len(s.lags),
		bySource: make([][]term, len(s.rows)), byInput: make([][]term, len(s.rows)),
	}
	varying, sources := f.names()
	outputs := slices.Clone(s.rows)
	keep := func(n *expr.Node) int {
		outputs = append(outputs, n)
		return len(outputs) - 1
	}
	moves := func(name string) bool {
		_, source := sources[name]
		return source || b.inputs.estimated[name]
	}
	for i, row := range s.rows {
		for _, name := range slices.DeleteFunc(row.Names(), func(name string) bool { return !moves(name) }) {
			derivative := row.Derivative(name)
			if source, ok := sources[name]; ok && !derivative.Is(0) {
				f.bySource[i] = append(f.bySource[i], term{keep(derivative), source})
			} else if !derivative.Is(0) {
				f.byInput[i] = append(f.byInput[i], term{keep(derivative), b.inputs.index[name]})
			}
		}
		row.Walk(func(n *expr.Node) {
			if (n.Op == expr.OpLess || n.Op == expr.OpLessEqual || n.Op == expr.OpFloor) && slices.ContainsFunc(n.Names(), moves) {
				f.switches = append(f.switches, keep(n))
			}
		})
	}
	var err error
	if f.values, err = expr.Compile(b.inputs.names, varying, s.rows); err == nil {
		f.slopes, err = expr.Compile(b.inputs.names, varying, outputs)
	}
	if err != nil {
		b.fail(err)
		return nil
	}
	f.findRegisters()
	f.findPatterns()
	return f
}

// names returns those of the varying registers, and the index of each source among the sources.
func (f *function) names() (varying []string, sources map[string]int) {
	varying = []string{"t"}
	sources = map[string]int{}
	add := func(role string, count int) {
		for i := range count {
			varying = append(varying, numbered(role, i))
		}
	}
	add("state", f.states)
	add("sum", len(f.sums))
	add("past", f.lags)
	for i, name := range varying[1:] {
		sources[name] = i
	}
	add("speed", f.lags)
	add("delay", f.lags)
	return varying, sources
}

// findRegisters turns the numbers of outputs into the registers that hold them.
func (f *function) findRegisters() {
	for _, terms := range slices.Concat(f.bySource, f.byInput) {
		for i := range terms {
			terms[i].register = f.slopes.Outputs[terms[i].register]
		}
	}
	for i, output := range f.switches {
		f.switches[i] = f.slopes.Outputs[output]
	}
	slices.Sort(f.switches)
	f.switches = slices.Compact(f.switches)
}

func (f *function) findPatterns() {
	for _, terms := range f.bySource {
		for _, t := range terms {
			f.jacobian.Add(t.index, t.register)
		}
		f.jacobian.EndRow()
	}
	for _, states := range f.sums {
		for _, state := range states {
			f.adder.Add(state, 0)
		}
		f.adder.EndRow()
	}
}

// moves reports whether any row depends on the unknowns.
func (f *function) moves() bool {
	return len(slices.Concat(slices.Concat(f.bySource, f.byInput)...)) > 0
}
