package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// Problem gives residuals as a function of the unknowns. One goroutine uses it at a time.
type Problem interface {
	// Len returns the number of residuals.
	Len() int
	// Evaluate fills in the residuals at x and, unless jacobian is nil, their derivatives, a row to a
	// residual. An error marks x as a point to keep away from.
	Evaluate(x, residuals []float64, jacobian *mat.Dense) error
}

// Box holds finite bounds, each Low below its High.
type Box struct {
	Low, High []float64
}

func (b Box) width(j int) float64 { return b.High[j] - b.Low[j] }

func (b Box) clamp(j int, x float64) float64 { return min(max(x, b.Low[j]), b.High[j]) }

// Tikhonov returns p with strength * sum(((x - centre) / width of the box)^2) added to its sum of squares.
func Tikhonov(p Problem, box Box, centre []float64, strength float64) Problem {
	return &penalized{p, box, centre, math.Sqrt(strength)}
}

type penalized struct {
	Problem
	box    Box
	centre []float64
	root   float64
}

func (p *penalized) Len() int { return p.Problem.Len() + len(p.centre) }

func (p *penalized) Evaluate(x, residuals []float64, jacobian *mat.Dense) error {
	m := p.Problem.Len()
	for j := range x {
		residuals[m+j] = p.root * (x[j] - p.centre[j]) / p.box.width(j)
	}
	if jacobian == nil {
		return p.Problem.Evaluate(x, residuals[:m], nil)
	}
	for j := range x {
		row := jacobian.RawRowView(m + j)
		clear(row)
		row[j] = p.root / p.box.width(j)
	}
	return p.Problem.Evaluate(x, residuals[:m], jacobian.Slice(0, m, 0, len(x)).(*mat.Dense))
}

// gram sets the upper triangle of product, row-major, to J'J, given the rows of J. It takes them in blocks that stay in
// the cache. Rows of a Jacobian often end in zeros, since later unknowns cannot move earlier data.
func gram(product []float64, rows [][]float64, n int) {
	const blockRows = 32
	var column [blockRows]float64
	clear(product)
	for block := range slices.Chunk(rows, blockRows) {
		end := n
		for end > 0 && !slices.ContainsFunc(block, func(row []float64) bool { return row[end-1] != 0 }) {
			end--
		}
		for j := range end {
			for i, row := range block {
				column[i] = row[j]
			}
			sums := product[j*n+j : j*n+end]
			vector.Combine(sums, sums, 1, column[:len(block)], block, j)
		}
	}
}
