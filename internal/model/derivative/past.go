package derivative

import "slices"

func (p *pass) delaysAt(t float64, y []float64) []float64 {
	p.delayFrame.evaluate(t, y[:p.states], p.delayed)
	return p.delayed
}

// recall hands the past states to the rates, with their derivatives.
func (p *pass) recall(t float64, y []float64) {
	value := p.scratch[:1]
	speed := p.scratch[1:]
	for i, delay := range p.delaysAt(t, y) {
		state := p.lags[i]
		p.integrator.Past(t-delay, state, value)
		speed[0] = 0
		if p.movingDelays && len(p.free) > 0 {
			p.integrator.PastSlope(t-delay, state, speed)
		}
		if lanes := p.current.setPast(i, value[0], speed[0], delay); len(lanes) > 0 {
			p.integrator.Past(t-delay, p.states+state*len(lanes), lanes)
		}
	}
}

// fromHistory fills out with components of the vector of states, at a time up to day 0. Only those of
// states that are lagged mean anything, and the others hold the latest day's values.
func (p *pass) fromHistory(t float64, from int, out []float64) {
	p.beforeFrame.evaluate(t, nil, p.before)
	for k := range out {
		state := from + k
		lane := -1
		if state >= p.states {
			lane = (state - p.states) % len(p.free)
			state = (state - p.states) / len(p.free)
		}
		switch i := slices.Index(p.lags, state); {
		case i < 0:
			out[k] = p.y[from+k]
		case lane < 0:
			out[k] = p.before[i]
		default:
			out[k] = p.before[len(p.lags)+i*len(p.free)+lane]
		}
	}
}
