package reproduction

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/text"
)

// Entries returns the states in which an infection begins.
func Entries(sys *compile.System) (states []string) {
	for _, t := range sys.Transitions {
		if state := sys.States[t.To]; sys.Infects(t) && !slices.Contains(states, state) {
			states = append(states, state)
		}
	}
	return states
}

// Offspring returns the next-generation matrix F V⁻¹, row after row. Its rows and columns are the kinds of new case: each
// of the [Entries] at the first age, then each at the next. A cell is the cases of the row's kind that one of the
// column's kind causes. It is nil where [R0] is not defined.
func (p Population) Offspring(sys *compile.System) (cells []float64) {
	carriers, infections, departures := p.Linearize(sys)
	var stays mat.Dense
	if carriers == nil || stays.Inverse(departures) != nil {
		return nil
	}
	var next mat.Dense
	next.Mul(infections, &stays)
	var kinds []int
	for age := range p.Groups {
		for _, state := range Entries(sys) {
			kinds = append(kinds, slices.Index(carriers, Carrier{state, age}))
		}
	}
	for _, row := range kinds {
		for _, column := range kinds {
			cells = append(cells, next.At(row, column))
		}
	}
	if sum := floats.Sum(cells); !text.Finite(sum) {
		return nil
	}
	return cells
}

// DominantEigenvalue returns the spectral radius of a square matrix without negative cells, given row after row.
//
// It uses power iteration, which is far cheaper than a factorization where one matrix follows another that is much like
// it. vector holds the eigenvector of the one before, or else ones, and is left with this one's.
func DominantEigenvalue(cells, vector []float64) float64 {
	const (
		tolerance      = 1e-9
		mostIterations = 2000
		// Keeping part of the last vector ends the cycles of a matrix whose ages infect only each other.
		kept = 0.1
	)
	n := len(vector)
	// An age that the matrix before left out may matter to this one.
	floats.AddConst(1e-3/float64(n), vector)
	floats.Scale(1/floats.Sum(vector), vector)
	next := make([]float64, n)
	radius := 0.0
	for range mostIterations {
		for row := range next {
			next[row] = floats.Dot(cells[row*n:][:n], vector)
		}
		radius = floats.Sum(next)
		if radius == 0 {
			break
		}
		floats.Scale((1-kept)/radius, next)
		floats.AddScaled(next, kept, vector)
		change := floats.Distance(next, vector, 1)
		copy(vector, next)
		if change < tolerance {
			break
		}
	}
	return radius
}
