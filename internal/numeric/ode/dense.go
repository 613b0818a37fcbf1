package ode

// polynomial is one component over one step, as a function of the share x of the step:
// from + x*(rise + (1-x)*(b + x*(c + (1-x)*d))).
type polynomial struct {
	from, rise, b, c, d float64
}

func (p *polynomial) at(x float64) float64 {
	return p.from + x*(p.rise+(1-x)*(p.b+x*(p.c+(1-x)*p.d)))
}

func (p *polynomial) slope(x float64) float64 {
	return p.rise + (1-2*x)*(p.b+x*(p.c+(1-x)*p.d)) + x*(1-x)*(p.c+(1-2*x)*p.d)
}

// hermite returns the cubic with the given ends, and slopes per step.
func hermite(from, to, leaving, arriving float64) polynomial {
	rise := to - from
	return polynomial{from: from, rise: rise, b: leaving - rise, c: 2*rise - leaving - arriving}
}

// curve holds the higher coefficients of the latest step. They are computed only when asked for.
type curve struct {
	b, c, d []float64
	ready   bool
}

// extend computes the curve. Methods of order two or less keep the straight line: it has their accuracy,
// and unlike a cubic it stays bounded on stiff problems.
func (s *Solver) extend() {
	if s.curve.ready || s.options.Method.order() <= 2 {
		return
	}
	s.curve.ready = true
	n := len(s.from)
	b := s.curve.b[:n]
	c := s.curve.c[:n]
	to := s.to[:n]
	leaving := s.k[0][:n]
	arriving := s.k[6][:n]
	for i, from := range s.from {
		p := hermite(from, to[i], s.width*leaving[i], s.width*arriving[i])
		b[i] = p.b
		c[i] = p.c
	}
	if s.options.Method == DormandPrince {
		s.quartic(s.curve.d)
	}
}

// At fills out with the leading components at a time within the latest step.
func (s *Solver) At(t float64, out []float64) {
	if t >= s.start+s.width {
		copy(out, s.to)
		return
	}
	s.extend()
	n := len(out)
	x := (t - s.start) / s.width
	from := s.from[:n]
	to := s.to[:n]
	b := s.curve.b[:n]
	c := s.curve.c[:n]
	d := s.curve.d[:n]
	for i := range out {
		out[i] = from[i] + x*(to[i]-from[i]+(1-x)*(b[i]+x*(c[i]+(1-x)*d[i])))
	}
}

// Span is the components from From up to To.
type Span struct {
	From, To int
}

// Highest returns the highest value of a sum of components in the latest step, its start aside.
func (s *Solver) Highest(spans []Span) (t, value float64) {
	t = s.T
	value = Sum(s.Y, spans)
	leaving := Sum(s.k[0], spans)
	if leaving <= 0 {
		return t, value
	}
	arriving := Sum(s.k[6], spans)
	if arriving > 0 {
		return t, value
	}
	s.extend()
	p := hermite(Sum(s.from, spans), Sum(s.to, spans), s.width*leaving, s.width*arriving)
	p.d = Sum(s.curve.d, spans)
	x := crossing(p.slope, 0, 1)
	if inside := s.start + x*s.width; inside < t && p.at(x) > value {
		return inside, p.at(x)
	}
	return t, value
}

// Sum adds up some components.
func Sum(values []float64, spans []Span) (total float64) {
	for _, span := range spans {
		for _, value := range values[span.From:span.To] {
			total += value
		}
	}
	return total
}
