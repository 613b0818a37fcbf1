package calibrate

import "slices"

// mostHalvings limits the search for a pair that fits. Past it, the pair is the estimates themselves.
const mostHalvings = 20

// sample returns [FitResult.Sample].
//
// The linear approximation holds only near the estimates. Where the data leave a curved ridge, a draw along its tangent
// would fit far worse than the estimates do. So each pair is halved until both of its draws fit about as well: their sum
// of squares may rise by a few times the Slack for each combination of unknowns that the data determine, which a draw in
// a linear problem hardly ever passes.
func (a *assessment) sample() (sample []FitDraw) {
	if a.options.Draws == 0 {
		return nil
	}
	cost := a.costOn(a.system.NewSolver(nil, moderate.integration))
	limit := cost(a.values) + a.Slack*float64(a.Rank+4)
	rows := [][]float64{slices.Clone(a.values)}
	scale := 1.0
	for range a.options.Draws {
		draw := a.Draw(a.random)
		// Draws tend to need like scales, so each starts near that of the last.
		scale = min(1, 2*scale)
		pair := [][]float64{rows[0], rows[0]}
		for range mostHalvings {
			up := a.moved(draw, scale)
			down := a.moved(draw, -scale)
			if cost(up) <= limit && cost(down) <= limit {
				pair = [][]float64{up, down}
				break
			}
			scale /= 2
		}
		rows = append(rows, pair...)
	}
	for _, values := range rows {
		sample = append(sample, FitDraw{values, a.scenarioWith(values)})
	}
	return sample
}

// moved returns the estimates plus a multiple of a draw, within their bounds.
func (a *assessment) moved(draw []float64, scale float64) []float64 {
	values := slices.Clone(a.values)
	for lane, i := range a.free {
		u := a.Unknowns[i]
		values[i] = min(max(values[i]+scale*draw[lane], u.Low), u.High)
	}
	return values
}
