package stochastic

import "github.com/pendolo/pendolo/internal/numeric/vector"

// cellCounts counts people by cell: by home, or by where they spend the day.
//
// A transition costs one increment. By home, where results need the transitions, that is of a running total for its
// edge: the people in a compartment are then what was put there, plus what came in, less what went out. By day only the
// compartments in the rates are counted, and all changes are put. The first compartment is everyone less the others, so
// that the naive need no bookkeeping.
type cellCounts struct {
	people []int64   // everyone, by cell
	moved  [][]int64 // by edge and cell
	placed [][]int64 // by compartment: all other changes
	// used tells which columns of placed are not all zero.
	used  []bool
	chain *chain
	// each counts one compartment, infected the infected ones, and everyone all.
	each               []signedSum
	infected, everyone signedSum
}

func newCellCounts(c *chain, edges, cells int) cellCounts {
	p := cellCounts{
		people: make([]int64, cells),
		moved:  table[int64](edges, cells),
		placed: table[int64](c.compartments(), cells),
		used:   make([]bool, c.compartments()),
		chain:  c,
	}
	for compartment := range c.compartments() {
		p.each = append(p.each, p.sumOf(func(other int) bool { return other == compartment }))
	}
	p.infected = p.sumOf(func(compartment int) bool { return c.Infected[compartment] })
	p.everyone = signedSum{{column: p.people, sign: 1}}
	return p
}

// table returns rows that share one allocation.
func table[T int64 | float64](rows, columns int) [][]T {
	cells := makeScattered[T](rows*columns, rows*columns)
	t := make([][]T, rows)
	for i := range t {
		t[i] = cells[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return t
}

func clearAll[T int64 | float64](t [][]T) {
	for _, row := range t {
		clear(row)
	}
}

func (p *cellCounts) reset(people []int64) {
	copy(p.people, people)
	clearAll(p.moved)
	clearAll(p.placed)
	clear(p.used)
}

// put turns n naive people in a cell into people of a compartment, or back if n is negative.
func (p *cellCounts) put(compartment, cell int, n int64) {
	if compartment != 0 {
		p.placed[compartment][cell] += n
		p.used[compartment] = true
	}
}

// shift moves n people of a compartment between cells. The caller sees to the count of everyone.
func (p *cellCounts) shift(compartment, from, to int, n int64) {
	p.put(compartment, from, -n)
	p.put(compartment, to, n)
}

// column returns the changes of a compartment, for the caller to add to.
func (p *cellCounts) column(compartment int) []int64 {
	p.used[compartment] = true
	return p.placed[compartment]
}

// signedSum lists the columns whose signed sum is the number of people in a set of compartments.
type signedSum []term

type term struct {
	column []int64
	sign   float64
	// used, unless nil, tells whether the column can be other than zero.
	used *bool
}

// sumOf returns the sum that counts a set of compartments. If the set has the first one, that is everyone less those
// outside the set. An edge matters only where it crosses the set's border.
func (p *cellCounts) sumOf(in func(compartment int) bool) (terms signedSum) {
	base := 0.0
	if in(0) {
		base = 1
		terms = append(terms, term{p.people, 1, nil})
	}
	weight := func(compartment int) float64 {
		if in(compartment) {
			return 1 - base
		}
		return -base
	}
	for compartment := range p.placed {
		if sign := weight(compartment); sign != 0 {
			terms = append(terms, term{p.placed[compartment], sign, &p.used[compartment]})
		}
	}
	for i, e := range p.chain.edges[:len(p.moved)] {
		if sign := weight(p.chain.states[e.to].compartment) - weight(p.chain.states[e.from].compartment); sign != 0 {
			terms = append(terms, term{p.moved[i], sign, nil})
		}
	}
	return terms
}

// count sets the counts to the sums in the cells of the rows from first on.
func (s signedSum) count(counts []float64, reach *reach, first int) {
	clear(counts)
	for _, term := range s {
		switch {
		case term.used != nil && !*term.used:
		case reach.inOrder:
			vector.AddCounts(counts, term.column[first:], term.sign)
		default:
			for row, cell := range reach.cells[first:][:len(counts)] {
				counts[row] += term.sign * float64(term.column[cell])
			}
		}
	}
}
