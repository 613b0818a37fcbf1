package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/stochastic"
)

// damps reports whether a parameter walks on past the data, in a fit whose R is known.
func (t *tracer) damps() bool { return t.offspring != nil && t.ForecastWalks() != nil }

// damp returns a particle whose R returns towards 1 in the forecast, as people respond to a wave and then tire of that.
// Growth that goes on unchecked for weeks is what ruins a forecast's score.
//
// It changes the later steps of the first walk to which R is proportional, if there is one. That takes the particle's own
// R at the end of the data, so its epidemic is simulated up to there.
func (s *simulator) damp(ctx context.Context, t *tracer, particle calibrate.Particle) (calibrate.Particle, error) {
	if !t.damps() {
		return particle, nil
	}
	var r *stochastic.Realization
	for attempt := 0; attempt < mostAttempts && (r == nil || s.diedOut(r, s.Windows)); attempt++ {
		var err error
		r, err = s.simulate(ctx, s.Values(particle.Values), particle.Seed, attempt, func(day int, _ *stochastic.Realization) bool { return day < s.Last })
		if err != nil {
			return particle, err
		}
	}
	lastWeek := func(parts []float64) (float64, error) {
		var c course
		first := max(0, s.Last-daysInWeek)
		err := t.traceDays(&c, s.Assign(s.Values(parts)).Scenario, peopleIn(r), first, s.Last-1)
		if err != nil || c.effective == nil {
			return math.NaN(), err
		}
		return stat.Mean(c.effective[0], nil), nil
	}
	number, err := lastWeek(particle.Values)
	if err != nil || !(number > 0) {
		return particle, err
	}
	for _, walk := range s.ForecastWalks() {
		halved := slices.Clone(particle.Values)
		halved[walk.First] /= 2
		// An error only shows that the parameter cannot be halved, so it is no rate of transmission.
		if half, err := lastWeek(halved); err == nil && math.Abs(2*half/number-1) < 1e-3 {
			particle.Values = slices.Clone(particle.Values)
			walk.Damp(particle.Values[walk.First:], s.Last, math.Log(number))
			break
		}
	}
	return particle, nil
}
