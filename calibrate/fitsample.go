package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// mostHalvings limits the search for a pair that fits. Past it, the pair is the estimates themselves.
	mostHalvings = 20
	// mostAsymmetry is how far the geometric mean of a pair's curves may lie from the fitted curve, as a share of it.
	mostAsymmetry = 0.02
)

// sample returns [FitResult.Sample].
//
// The linear approximation holds only near the estimates. Where the data leave a curved ridge, a draw along its tangent
// would fit far worse than the estimates do. So each pair is halved until both of its draws fit about as well: their sum
// of squares may rise by a few times the Slack for each combination of unknowns that the data determine, which a draw in
// a linear problem hardly ever passes. Their curves must also lie alike on either side of the fitted ones, which a
// bound or a bend can spoil, so that the sample's median curve is the fit.
func (a *assessment) sample() (sample []FitDraw) {
	if a.options.Draws == 0 {
		return nil
	}
	solver := a.system.NewSolver(nil, moderate.integration)
	cost := a.costOn(solver)
	limit := cost(a.values) + a.Slack*float64(a.Rank+4)
	fitted := a.logCurves(solver, nil)
	fits := func(up, down []float64) bool {
		if !(cost(up) <= limit) {
			return false
		}
		sums := a.logCurves(solver, fitted.floors).values
		if !(cost(down) <= limit) {
			return false
		}
		floats.Add(sums, a.logCurves(solver, fitted.floors).values)
		floats.Scale(0.5, sums)
		return floats.Distance(sums, fitted.values, math.Inf(1)) <= mostAsymmetry
	}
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
			if fits(up, down) {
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

// logCurves has log(|value| + floor) for each value that is fitted.
type logCurves struct {
	values []float64
	// floors are by observation. They keep values near zero from counting for much.
	floors []float64
}

// logCurves returns those of the latest solve. Without floors, it takes a hundredth of each curve's largest value.
func (a *assessment) logCurves(solver *reportingSolver, floors []float64) logCurves {
	c := logCurves{make([]float64, len(a.rows)), floors}
	if floors == nil {
		c.floors = slices.Repeat([]float64{math.SmallestNonzeroFloat64}, len(a.Observations))
		for _, row := range a.rows {
			c.floors[row.observation] = max(c.floors[row.observation], math.Abs(solver.Value(row.observation, row.day))/100)
		}
	}
	for i, row := range a.rows {
		c.values[i] = math.Log(math.Abs(solver.Value(row.observation, row.day)) + c.floors[row.observation])
	}
	return c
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
