package calibrate

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/numeric/stats"
)

// Particle is an accepted simulation.
type Particle struct {
	// Values and Seed are those of its trial, and repeat the simulation.
	Values []float64
	Seed   uint64
	// Weight is its share of the posterior.
	Weight   float64
	Distance float64

	point []float64 // normal scores: see abcKernel
}

// ABCGeneration describes one round of [ABC].
type ABCGeneration struct {
	// Tolerance is the largest distance among the particles.
	Tolerance float64
	// Simulations were run in this round, and Accepted of them became particles.
	Simulations, Accepted int
	// EffectiveSize is the number of equally weighted particles that the sample is worth.
	EffectiveSize float64
}

// Posterior is a weighted sample of the unknowns, given the data.
type Posterior struct {
	Particles   []Particle
	Generations []ABCGeneration
	// Stopped names the limit of [ABCOptions] that ended the run: "tolerance" (also when the distances can
	// fall no further), "acceptance", "generations" or "simulations".
	Stopped string
}

// Summarize returns the posterior median and central 95% interval of a quantity, given its value for
// the particle of each index.
func (p *Posterior) Summarize(quantity func(particle int) float64) Interval {
	values := make([]float64, len(p.Particles))
	for i := range values {
		values[i] = quantity(i)
	}
	return Interval(stats.NewWeighted(values, particleWeights(p.Particles)).Central())
}

// Marginal is [Posterior.Summarize] for the unknown that has the prior of that index.
func (p *Posterior) Marginal(unknown int) Interval {
	return p.Summarize(func(particle int) float64 { return p.Particles[particle].Values[unknown] })
}

func particleWeights(particles []Particle) []float64 {
	weights := make([]float64, len(particles))
	for i, p := range particles {
		weights[i] = p.Weight
	}
	return weights
}

// effectiveSize is Kish's (Σw)² / Σw².
func effectiveSize(particles []Particle) float64 {
	weights := particleWeights(particles)
	return floats.Sum(weights) * floats.Sum(weights) / floats.Dot(weights, weights)
}

// poolParticles joins weighted samples of one distribution, each in proportion to its effective size,
// which gives the least variance. The weights then sum to 1.
func poolParticles(samples ...[]Particle) []Particle {
	total := 0.0
	for _, sample := range samples {
		if len(sample) == 0 {
			continue
		}
		size := effectiveSize(sample)
		sum := floats.Sum(particleWeights(sample))
		for i := range sample {
			sample[i].Weight *= size / sum
		}
		total += size
	}
	pooled := slices.Concat(samples...)
	for i := range pooled {
		pooled[i].Weight /= total
	}
	return pooled
}
