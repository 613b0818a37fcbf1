package lsq

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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

// gram sets the upper triangle of product, row-major, to J'J. Rows of a Jacobian often end in zeros,
// since later unknowns cannot move earlier data, and four rows at a time halve the traffic to memory.
func gram(product []float64, jacobian *mat.Dense) {
	m, n := jacobian.Dims()
	clear(product)
	i := 0
	for ; i+4 <= m; i += 4 {
		a := jacobian.RawRowView(i)
		b := jacobian.RawRowView(i + 1)
		c := jacobian.RawRowView(i + 2)
		d := jacobian.RawRowView(i + 3)
		end := n
		for end > 0 && a[end-1] == 0 && b[end-1] == 0 && c[end-1] == 0 && d[end-1] == 0 {
			end--
		}
		for j := range end {
			addRows(product[j*n+j:j*n+end], a[j:], b[j:], c[j:], d[j:])
		}
	}
	for ; i < m; i++ {
		row := jacobian.RawRowView(i)
		for j, v := range row {
			floats.AddScaled(product[j*n+j:(j+1)*n], v, row[j:])
		}
	}
}

// addRows adds each of four rows, times its first element, to sum.
func addRows(sum, a, b, c, d []float64) {
	a = a[:len(sum)]
	b = b[:len(sum)]
	c = c[:len(sum)]
	d = d[:len(sum)]
	p := a[0]
	q := b[0]
	r := c[0]
	s := d[0]
	for k := range sum {
		sum[k] += (p*a[k] + q*b[k]) + (r*c[k] + s*d[k])
	}
}
