package stochastic

import (
	"math"
	"slices"
)

// phi holds the functions φ0 to φ3 of a small square matrix Z, which exponential integrators are made of:
//
//	φ0(Z) = exp(Z)        φk(Z) = Σ_j Z^j / (j+k)!
//
// Matrices are stored row by row. It is called for each place and step, so it allocates nothing.
type phi struct {
	n int
	// of[k] is φk(z).
	of [4][]float64
	z  []float64
	// scaled and product are scratch space.
	scaled, product []float64
}

// phiTerms is the number of terms of the series that reach float64's precision where the norm is at most 1/2.
const phiTerms = 16

func newPhi(n int) *phi {
	m := table[float64](7, n*n)
	p := &phi{n: n, of: [4][]float64(m[:4]), z: m[4], scaled: m[5], product: m[6]}
	p.z[0] = math.NaN() // equal to no matrix
	return p
}

// set computes the functions of z, unless it is the last matrix again. It sums the series for Z / 2^s, and then
// doubles the argument s times (scaling and squaring).
func (p *phi) set(z []float64) {
	if slices.Equal(z, p.z) {
		return
	}
	copy(p.z, z)
	norm := 0.0
	for _, value := range z {
		norm += math.Abs(value)
	}
	_, exponent := math.Frexp(norm)
	doublings := max(exponent+1, 0)
	for i, value := range z {
		p.scaled[i] = math.Ldexp(value, -doublings)
	}
	p.sumSeries()
	for range doublings {
		p.double()
	}
}

// sumSeries applies φk = I/k! + Z φ(k+1) downwards from a high k, which is Horner's rule.
func (p *phi) sumSeries() {
	factorial := 1.0
	for k := 2; k <= phiTerms; k++ {
		factorial *= float64(k)
	}
	above := p.of[3]
	clear(above)
	for k := phiTerms; k >= 0; k-- {
		p.multiply(p.scaled, above)
		above = p.of[min(k, 3)]
		copy(above, p.product)
		for i := range p.n {
			above[i*p.n+i] += 1 / factorial
		}
		factorial /= float64(max(k, 1))
	}
}

// double turns each φk(Z) into φk(2Z) = (φ0 φk + Σ_{j=1..k} φj / (k-j)!) / 2^k.
func (p *phi) double() {
	inverseFactorial := [...]float64{1, 1, 0.5}
	for k := 3; k >= 0; k-- {
		p.multiply(p.of[0], p.of[k])
		for i, sum := range p.product {
			for j := 1; j <= k; j++ {
				sum += p.of[j][i] * inverseFactorial[k-j]
			}
			p.of[k][i] = sum / float64(int(1)<<k)
		}
	}
}

// multiply sets product to a b.
func (p *phi) multiply(a, b []float64) {
	n := p.n
	for i := range n {
		for j := range n {
			sum := 0.0
			for k := range n {
				sum += a[i*n+k] * b[k*n+j]
			}
			p.product[i*n+j] = sum
		}
	}
}

// times returns row i of φk times a vector.
func (p *phi) times(k, i int, vector []float64) (sum float64) {
	for j, value := range p.of[k][i*p.n:][:p.n] {
		sum += value * vector[j]
	}
	return sum
}
