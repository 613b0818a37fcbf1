package expr

import "github.com/pendolo/pendolo/internal/numeric/vector"

// Columns returns a file of registers that hold n values each, to run the program in n places at once.
func (p *Program) Columns(n int) [][]float64 {
	cells := make([]float64, n*len(p.initial))
	columns := make([][]float64, len(p.initial))
	for register, value := range p.initial {
		columns[register] = cells[register*n : (register+1)*n]
		for i := range columns[register] {
			columns[register][i] = value
		}
	}
	return columns
}

// PrepareColumns is [Program.Prepare] on the first n values of each column.
func (p *Program) PrepareColumns(columns [][]float64, n int) { executeColumns(p.prepare, columns, n) }

// RunColumns is [Program.Run] on the first n values of each column.
func (p *Program) RunColumns(columns [][]float64, n int) { executeColumns(p.body, columns, n) }

// Window points view at the columns, for a run on the rows from first on. What varies goes to the start of its column
// whatever those rows are, so that runs on one window after another stay in the cache.
func (p *Program) Window(view, columns [][]float64, first int) {
	for register, varies := range p.varies {
		view[register] = columns[register]
		if !varies {
			view[register] = columns[register][first:]
		}
	}
}

func executeColumns(code []instruction, columns [][]float64, n int) {
	for _, in := range code {
		to := columns[in.to][:n]
		a := columns[in.a][:len(to)]
		b := columns[in.b][:len(to)]
		c := columns[in.c][:len(to)]
		switch in.op {
		case OpAdd:
			vector.Add(to, a, b)
		case OpSub:
			vector.Sub(to, a, b)
		case OpMul:
			vector.Mul(to, a, b)
		case OpDiv:
			vector.Div(to, a, b)
		case OpIf:
			for i := range to {
				to[i] = b[i]
				if a[i] == 0 {
					to[i] = c[i]
				}
			}
		default:
			for i := range to {
				to[i] = compute(in.op, a[i], b[i])
			}
		}
	}
}
