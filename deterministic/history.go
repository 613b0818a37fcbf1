package deterministic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// history gives the states up to day 0: by the model's expressions, or else constant. The ages of a place share the
// history of a compartment in proportion to their residents.
type history struct {
	*local
	programs  []*expr.Program // by state; nil where it is constant
	registers [][]float64
	// onDayZero holds the parameters of each cell, and shares its share of its place.
	onDayZero, shares []float64
	initial           []float64
}

func newHistory(l *local) (*history, error) {
	h := &history{local: l, programs: make([]*expr.Program, len(l.states)), registers: make([][]float64, len(l.states))}
	for state, name := range l.states {
		if formula := l.History[name]; formula != nil {
			program, err := expr.Compile(nil, append(slices.Clone(l.Parameters), "t"), []*expr.Node{formula})
			if err != nil {
				return nil, err
			}
			h.programs[state] = program
			h.registers[state] = program.Registers()
		}
	}
	return h, nil
}

// start takes up the parameters in force, which are those of day 0.
func (h *history) start(census *presence.AgeCensus) {
	h.onDayZero = h.onDayZero[:0]
	for cell := range h.cells {
		h.onDayZero = append(h.onDayZero, h.parameters(cell)...)
	}
	h.shares = zeros(h.shares, h.cells)
	for place := range census.Places() {
		for age, share := range census.Shares(place, metapop.AgeSet{}) {
			h.shares[census.Cell(place, age)] = share
		}
	}
}

// fill sets out to the values of the states' table from the given one on.
func (h *history) fill(t float64, from int, out []float64) {
	for i := range out {
		state := (from + i) / h.cells
		cell := (from + i) % h.cells
		switch {
		case h.programs[state] == nil:
			out[i] = h.initial[from+i]
		case state < h.people:
			out[i] = h.shares[cell] * h.evaluate(t, state, cell)
		default:
			out[i] = h.evaluate(t, state, cell-cell%h.ages)
		}
	}
}

// evaluate returns the expression of a state, with the parameters of a cell.
func (h *history) evaluate(t float64, state, cell int) float64 {
	program := h.programs[state]
	registers := h.registers[state]
	n := copy(registers, column(h.onDayZero, cell, len(h.Parameters)))
	registers[n] = t
	program.Prepare(registers)
	program.Run(registers)
	return registers[program.Outputs[0]]
}
