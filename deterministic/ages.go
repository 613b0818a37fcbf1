package deterministic

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/compile"
)

// pools gives each cell what it reads of the other ages in its place: N, totals, and the infected whom it meets.
type pools struct {
	*local
	// inputs is the part of the tape's inputs that holds N, and then the pooled states.
	inputs []float64
	// weights are N / N_b for each cell b, or 0 where it is empty.
	weights []float64
	// weighted is scratch space for one place.
	weighted []float64
}

func newPools(l *local, inputs []float64) *pools {
	return &pools{local: l, inputs: inputs, weights: make([]float64, l.cells), weighted: make([]float64, l.ages)}
}

// load sets the inputs from a table of the states.
func (p *pools) load(y []float64) {
	present := p.weights
	clear(present)
	for state := range p.people {
		floats.Add(present, column(y, state, p.cells))
	}
	everyone := column(p.inputs, 0, p.cells)
	p.pool(everyone, present, compile.Total)
	for cell, people := range present {
		p.weights[cell] = 0
		if people > 0 {
			p.weights[cell] = everyone[cell] / people
		}
	}
	for i, read := range p.pooled {
		p.pool(column(p.inputs, 1+i, p.cells), column(y, read.state, p.cells), read.pooling)
	}
}

// pool sets a column to what each cell reads of another. The two may be the same.
func (p *pools) pool(pooled, counts []float64, pooling compile.Pooling) {
	for place := range p.cells / p.ages {
		p.poolPlace(column(pooled, place, p.ages), column(counts, place, p.ages), place, pooling)
	}
}

// poolPlace is [pools.pool] for the ages of one place.
func (p *pools) poolPlace(pooled, counts []float64, place int, pooling compile.Pooling) {
	switch pooling {
	case compile.Own:
		copy(pooled, counts)
	case compile.Total:
		fill(pooled, floats.Sum(counts))
	case compile.Met:
		floats.MulTo(p.weighted, counts, column(p.weights, place, p.ages))
		matrix := p.schedule.Mixing(p.firstPlace+place, p.daytime)
		for age := range pooled {
			pooled[age] = floats.Dot(column(matrix, age, p.ages), p.weighted)
		}
	}
}

// eachAge applies a function between columns of places, such as a sum over trips, to each age of a column of cells.
type eachAge struct {
	ages    int
	in, out []float64
}

func (e *eachAge) apply(f func(out, in []float64), out, in []float64) {
	places := len(in) / e.ages
	e.in = zeros(e.in, places)
	e.out = zeros(e.out, places)
	for age := range e.ages {
		for place := range places {
			e.in[place] = in[place*e.ages+age]
		}
		f(e.out, e.in)
		for place, value := range e.out {
			out[place*e.ages+age] = value
		}
	}
}
