package deterministic

import (
	"math"
	"slices"
)

const (
	// probeSpan is half the time, in days, over which the slope of a gap is measured.
	probeSpan = 1e-4
	// touching is the time, in days, within which a gap counts as closed.
	touching = 1e-7
)

// switches holds each comparison of a model true or false in each cell for a whole step.
//
// Where both answers drive the state back to the threshold, flipping would never end. The switch then
// slides (Filippov 1988): the two derivatives are mixed in the proportion that keeps the state there. With g0 and g1
// the slopes of the gap under the derivatives f0 and f1,
//
//	y' = f0 + a (f1 - f0),  a = g0 / (g0 - g1)
type switches struct {
	local *local
	tape  tape // of the gaps
	plain func(t float64, y, dy []float64)

	// on is the part of the model's inputs that holds the switches. A sliding one is 0 there.
	on      []float64
	sliding []bool
	slides  []int // by switch, the number of cells in which it slides
	// whenOff and whenOn are the slopes of the gaps under each answer, laid out as on is.
	whenOff, whenOn []float64

	base, flipped, spare, moved, gap []float64
}

func newSwitches(l *local) (*switches, error) {
	gaps, err := newTape(l.equations, l.cells, l.gaps)
	n := len(l.gaps) * l.cells
	return &switches{
		local: l, tape: gaps, on: l.tape.inputs[len(l.tape.inputs)-n:], sliding: make([]bool, n), slides: make([]int, len(l.gaps)),
		whenOff: make([]float64, n), whenOn: make([]float64, n), moved: make([]float64, l.size()), gap: make([]float64, l.cells),
	}, err
}

// start takes a derivative of n components that obeys the switches as they are set.
func (s *switches) start(plain func(t float64, y, dy []float64), n int) {
	s.plain = plain
	s.base = zeros(s.base, n)
	s.flipped = zeros(s.flipped, n)
	s.spare = zeros(s.spare, n)
}

// measure computes the gaps.
func (s *switches) measure(t float64, y []float64) {
	s.local.load(t, y)
	copy(s.tape.inputs, s.local.tape.inputs)
	s.tape.run()
}

// slope sets out to the speed at which gap i changes along dy.
func (s *switches) slope(i int, t float64, y, dy, out []float64) {
	clear(out)
	for _, span := range [...]float64{probeSpan, -probeSpan} {
		for j := range s.moved {
			s.moved[j] = y[j] + span*dy[j]
		}
		s.measure(t+span, s.moved)
		for cell, gap := range s.tape.output(i) {
			out[cell] += gap / (2 * span)
		}
	}
}

// derivative is the plain one, mixed where switches slide.
func (s *switches) derivative(t float64, y, dy []float64) {
	s.plain(t, y, dy)
	if slices.Max(s.slides) == 0 {
		return
	}
	copy(s.base, dy)
	for i, count := range s.slides {
		if count > 0 {
			s.mix(i, t, y, dy)
		}
	}
}

// mix adds to dy the share of switch i's effect that keeps its gap still, where it slides.
func (s *switches) mix(i int, t float64, y, dy []float64) {
	cells := s.local.cells
	on := column(s.on, i, cells)
	sliding := s.sliding[i*cells : (i+1)*cells]
	set := func(value float64) {
		for cell, slides := range sliding {
			if slides {
				on[cell] = value
			}
		}
	}
	set(1)
	s.plain(t, y, s.flipped)
	set(0)
	for j := range dy {
		s.flipped[j] += dy[j] - s.base[j]
	}
	whenOff := column(s.whenOff, i, cells)
	whenOn := column(s.whenOn, i, cells)
	s.slope(i, t, y, dy, whenOff)
	s.slope(i, t, y, s.flipped, whenOn)
	for cell, slides := range sliding {
		if !slides || whenOff[cell] == whenOn[cell] {
			continue
		}
		share := whenOff[cell] / (whenOff[cell] - whenOn[cell])
		for j := cell; j < len(dy); j += cells {
			dy[j] += share * (s.flipped[j] - dy[j])
		}
	}
}

// Margin implements [ode.Switches]. A gap that is NaN, as in an empty place, ends no mode.
func (s *switches) Margin(t float64, y []float64) float64 {
	if slices.Max(s.slides) > 0 {
		s.derivative(t, y, s.spare)
	}
	s.measure(t, y)
	least := math.Inf(1)
	for i := range s.slides {
		for cell, margin := range s.tape.output(i) {
			j := i*s.local.cells + cell
			if s.sliding[j] {
				margin = min(s.whenOff[j], -s.whenOn[j])
			} else if s.on[j] == 0 {
				margin = -margin
			}
			if margin < least {
				least = margin
			}
		}
	}
	return least
}

// Settle implements [ode.Switches]. A gap may use the switches before it.
func (s *switches) Settle(t float64, y []float64) {
	cells := s.local.cells
	clear(s.slides)
	clear(s.sliding)
	for i := range s.slides {
		s.measure(t, y)
		s.follow(i, s.tape.output(i))
	}
	for i := range s.slides {
		s.measure(t, y)
		copy(s.gap, s.tape.output(i))
		on := column(s.on, i, cells)
		whenOff := column(s.whenOff, i, cells)
		whenOn := column(s.whenOn, i, cells)
		for answer, slopes := range [...][]float64{whenOff, whenOn} {
			for cell := range on {
				on[cell] = float64(answer)
			}
			s.derivative(t, y, s.spare)
			s.slope(i, t, y, s.spare, slopes)
		}
		s.follow(i, s.gap)
		for cell, gap := range s.gap {
			up := whenOff[cell]
			down := -whenOn[cell]
			if up > 0 && down > 0 && math.Abs(gap) <= touching*max(up, down) {
				on[cell] = 0
				s.sliding[i*cells+cell] = true
				s.slides[i]++
			}
		}
	}
}

// follow sets switch i by the sign of its gaps.
func (s *switches) follow(i int, gaps []float64) {
	on := column(s.on, i, s.local.cells)
	for cell, gap := range gaps {
		on[cell] = 0
		if gap > 0 {
			on[cell] = 1
		}
	}
}
