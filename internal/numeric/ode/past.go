package ode

import (
	"math"
	"slices"
)

// blockSteps is the number of segments in a block of the past.
const blockSteps = 64

// past is the solution so far of a delay equation, one segment to a step.
type past struct {
	segments []segment
	// blocks hold the remembered components of each segment, then those of the step on trial. A single
	// slice would need twice the memory whenever it grew.
	blocks  [][]polynomial
	pending segment
	former  []float64 // the end of the step on trial, one iteration ago
	cursor  int       // the segment last read: the next reading is mostly in it or beside it
	// side picks the limit from the right or the left where the solution jumps.
	side float64
	// trial says that the step being taken has polynomials already, and overlap that it needed them.
	trial, overlap bool

	breaks    []discontinuity
	arguments []float64
}

type segment struct {
	start, end, scale float64
}

// values returns the polynomials of a segment.
func (p *past) values(segment, width int) []polynomial {
	return p.blocks[segment/blockSteps][segment%blockSteps*width:]
}

// full reports whether the past has reached its limit. A segment takes less room than a polynomial.
func (p *past) full(d *Delay) bool { return d != nil && len(p.segments)*(1+d.To-d.From) > longestPast }

func (p *past) reset() {
	p.segments = p.segments[:0]
	p.breaks = p.breaks[:0]
	p.cursor = 0
	p.trial = false
}

// remember stores the latest step as the one on trial.
func (s *Solver) remember() {
	s.extend()
	p := &s.past
	d := s.problem.Delay
	width := d.To - d.From
	block := len(p.segments) / blockSteps
	if block == len(p.blocks) {
		p.blocks = append(p.blocks, nil)
	}
	if len(p.blocks[block]) < blockSteps*width {
		p.blocks[block] = make([]polynomial, blockSteps*width)
	}
	values := p.values(len(p.segments), width)
	for i := d.From; i < d.To; i++ {
		values[i-d.From] = polynomial{s.from[i], s.to[i] - s.from[i], s.curve.b[i], s.curve.c[i], s.curve.d[i]}
	}
	p.pending = segment{s.start, s.start + s.width, 1 / s.width}
}

// commit adds the step on trial, if there is one, up to the given time.
func (p *past) commit(end float64) {
	if p.trial {
		p.pending.end = end
		p.trial = false
		p.segments = append(p.segments, p.pending)
	}
}

// locate returns the polynomials of the components from the given one on, with their segment. Both are
// nil at a time beyond the last step, while the next has no polynomials yet.
func (s *Solver) locate(t float64, from int) ([]polynomial, *segment) {
	p := &s.past
	d := s.problem.Delay
	i := len(p.segments)
	found := &p.pending
	t += p.side
	if i > 0 && t < p.segments[i-1].end {
		for t < p.segments[p.cursor].start {
			p.cursor--
		}
		for t >= p.segments[p.cursor].end {
			p.cursor++
		}
		i = p.cursor
		found = &p.segments[p.cursor]
	} else {
		p.overlap = true
		if !p.trial {
			return nil, nil
		}
	}
	return p.values(i, d.To-d.From)[from-d.From:], found
}

// Past fills out with the components from the given one on, at an earlier time. It is for use by the
// problem's functions.
func (s *Solver) Past(t float64, from int, out []float64) {
	if t+s.past.side < 0 {
		s.problem.Delay.History(min(t, 0), from, out)
		return
	}
	values, in := s.locate(t, from)
	for i := range out {
		if in == nil {
			out[i] = s.from[from+i] + (t-s.start)*s.k[0][from+i]
		} else {
			out[i] = values[i].at((t - in.start) * in.scale)
		}
	}
}

// PastSlope is [Solver.Past] for the derivative in time.
func (s *Solver) PastSlope(t float64, from int, out []float64) {
	if t+s.past.side < 0 {
		const span = 1e-6
		t = min(t, 0)
		earlier := s.probe[from : from+len(out)]
		s.problem.Delay.History(t-span, from, earlier)
		s.problem.Delay.History(t, from, out)
		for i := range out {
			out[i] = (out[i] - earlier[i]) / span
		}
		return
	}
	values, in := s.locate(t, from)
	for i := range out {
		if in == nil {
			out[i] = s.k[0][from+i]
		} else {
			out[i] = values[i].slope((t-in.start)*in.scale) * in.scale
		}
	}
}

// iterate repeats a step that is longer than a delay, each time on the polynomials of the time before,
// until it no longer changes.
func (s *Solver) iterate() bool {
	limit := 100
	if s.options.Method == DormandPrince {
		limit = 10 // a shorter step is the cheaper way out
	}
	for range limit {
		s.past.trial = true
		s.remember()
		s.past.former = append(s.past.former[:0], s.to...)
		if !s.scheme() {
			return false
		}
		if s.distance(s.to, s.past.former, s.problem.Controlled) < 0.05 {
			return true
		}
	}
	return false
}

// jumpOrder returns 0 if a remembered component jumps at T, and otherwise 1, for a jump in the slope.
func (s *Solver) jumpOrder() int {
	d := s.problem.Delay
	before := s.stage[d.From:d.To]
	s.past.side = -instant
	s.Past(s.T, d.From, before)
	same := func(a, b float64) bool { return math.Abs(a-b) <= s.options.AbsTol+1e-13*math.Abs(a) }
	if slices.EqualFunc(before, s.Y[d.From:d.To], same) {
		return 1
	}
	return 0
}
