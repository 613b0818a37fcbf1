package random

import "math"

// Binomial draws the successes in n trials of probability p: by inversion where the mean is small,
// and by transformed rejection elsewhere.
func (s *Stream) Binomial(n int64, p float64) int64 {
	switch {
	case n == 0 || p <= 0:
		return 0
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	case float64(n)*p < 10:
		return s.invert(n, p)
	}
	return s.reject(float64(n), p)
}

// invert is algorithm BINV of Kachitvichyanukul and Schmeiser (1988). It takes masses off a uniform number, from
// P(0) = (1-p)^n on, with P(k+1) = P(k) (n-k)/(k+1) p/(1-p). It draws again if rounding leaves something over.
func (s *Stream) invert(n int64, p float64) int64 {
	trials := float64(n)
	for {
		u := s.Float64()
		if u < 1-trials*p { // a lower bound on P(0), which saves the exponential
			return 0
		}
		odds := p / (1 - p)
		mass := math.Exp(-trials * Hazard(p))
		for k := 0.0; mass > 0; k++ {
			u -= mass
			if u <= 0 {
				return int64(k)
			}
			mass *= odds * (trials - k) / (k + 1)
		}
	}
}

// reject is algorithm BTRS of Hörmann (1993), "The generation of binomial random variates". It needs
// p <= 1/2 and np >= 10. A uniform u is transformed into a candidate x, whose density lies above the binomial's
// masses, and v accepts or rejects it. The constants, and the names a and b, are the paper's.
func (s *Stream) reject(n, p float64) int64 {
	sd := math.Sqrt(n * p * (1 - p))
	b := 1.15 + 2.53*sd
	a := -0.0873 + 0.0248*b + 0.01*p
	centre := n*p + 0.5
	squeeze := 0.92 - 4.2/b
	for {
		u := Unit(s.Uint64()) - 0.5
		v := Unit(s.Uint64())
		edge := 0.5 - math.Abs(u)
		x := (2*a/edge+b)*u + centre
		if x < 0 || x >= n+1 {
			continue
		}
		k := int64(x)
		if edge >= 0.07 && v <= squeeze {
			return k
		}
		if underMass(v*(2.83+5.1/b)*sd/(a/(edge*edge)+b), float64(k), n, p) {
			return k
		}
	}
}

// underMass reports whether v <= P(k) / P(mode).
func underMass(v, k, n, p float64) bool {
	mode := float64(int64((n + 1) * p))
	odds := p / (1 - p)
	distance := math.Abs(k - mode)
	if distance <= 15 { // a few products cost less than logarithms
		above := 1.0
		below := 1.0
		end := max(k, mode)
		for i := min(k, mode); i < end; i++ {
			above *= odds * (n - i)
			below *= i + 1
		}
		if k < mode {
			return v*above <= below
		}
		return v*below <= above
	}
	// Stirling's formula, arranged as logarithms of ratios so that it keeps its digits for any n.
	return math.Log(v) <= (mode+0.5)*math.Log((mode+1)/(odds*(n-mode+1)))+
		(n+1)*math.Log1p((k-mode)/(n-k+1))+(k+0.5)*math.Log(odds*(n-k+1)/(k+1))+
		stirlingError(mode)+stirlingError(n-mode)-stirlingError(k)-stirlingError(n-k)
}

// stirlingError returns log(k!) - ((k + 1/2) log(k+1) - (k+1) + log(2π)/2).
func stirlingError(k float64) float64 {
	if k < 20 {
		exact, _ := math.Lgamma(k + 1)
		return exact - ((k+0.5)*math.Log(k+1) - (k + 1) + 0.5*math.Log(2*math.Pi))
	}
	r := 1 / (k + 1)
	rr := r * r
	return (1.0/12 - (1.0/360-(1.0/1260-rr*(1.0/1680))*rr)*rr) * r
}
