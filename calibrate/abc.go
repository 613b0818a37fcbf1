package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/fault"
)

const (
	// leastParticles is the smallest sample that says anything about an interval.
	leastParticles = 20
	// mostParticles bounds the weighting, whose cost is the square of the particles.
	mostParticles = 20000
)

// Prior is the distribution of one unknown before the data are seen. The distributions of gonum's
// stat/distuv are priors.
type Prior interface {
	// Quantile is the inverse of the distribution function, for 0 < p < 1.
	Quantile(p float64) float64
}

// valueAtScore returns the value that lies as far out in a prior as a score does in the standard normal distribution.
func valueAtScore(prior Prior, score float64) float64 {
	return prior.Quantile(min(max(distuv.UnitNormal.CDF(score), 1e-15), 1-1e-15))
}

// ABCTrial asks for one simulation.
type ABCTrial struct {
	// Values has one value for each prior.
	Values []float64
	// Seed is the source of all the simulation's randomness.
	Seed uint64
	// Tolerance is the largest distance that will be accepted.
	Tolerance float64
}

// ABCSimulator simulates a trial and returns its distance from the data. As soon as the distance is sure
// to exceed the tolerance, it may stop and return any number above it.
type ABCSimulator func(ctx context.Context, trial ABCTrial) (distance float64, err error)

// ABCOptions are the settings of [ABC]. Zero fields take their defaults.
type ABCOptions struct {
	// Particles is the size of the posterior sample: 500 by default, from 20 to 20,000.
	Particles int
	// Generations limits the rounds, each of which halves the share of simulations kept: 20 by default.
	Generations int
	// Simulations limits the work in all: 100 for each particle by default.
	Simulations int
	// Acceptance ends the run after a generation that accepts a smaller share of its simulations: 0.03 by
	// default.
	Acceptance float64
	// Tolerance ends the run once no particle is farther from the data.
	Tolerance float64
	// FirstTolerance is the distance beyond which even the first generation rejects: none by default.
	FirstTolerance float64
	Seed           uint64
	// Workers is the number of goroutines: one for each processor by default. The result does not depend on it.
	Workers    int
	Checkpoint *Checkpoint
}

// ABC samples an approximate posterior by sequential Monte Carlo (Toni and others, 2009; Beaumont and
// others, 2009). Each generation lowers the tolerance to the median distance of the last, keeps the
// particles within it, and replaces the others by importance sampling around those kept.
//
// It calls newSimulator once for each worker, and uses a simulator from one goroutine at a time.
func ABC(ctx context.Context, priors []Prior, newSimulator func() ABCSimulator, options ABCOptions) (*Posterior, error) {
	options, err := options.complete(len(priors))
	if err != nil {
		return nil, err
	}
	s := abcSampler{priors: priors, seed: options.Seed, limit: options.Simulations}
	for range options.Workers {
		s.simulators = append(s.simulators, newSimulator())
	}
	state := abcState{Tolerance: options.FirstTolerance}
	if err := restore(options.Checkpoint, &state); err != nil {
		return nil, err
	}
	posterior := state.resume(&s)
	for posterior.Stopped == "" {
		tolerance := state.Tolerance
		kept := slices.DeleteFunc(posterior.Particles, func(p Particle) bool { return p.Distance > tolerance })
		kernel := newABCKernel(kept, len(priors))
		fresh, simulations, err := s.sample(ctx, kernel, tolerance, options.Particles-len(kept))
		if err != nil {
			return nil, err
		}
		if kept == nil && len(fresh) < leastParticles {
			return nil, fault.New(fmt.Sprintf("only %d of %d simulations from the priors come anywhere near the data", len(fresh), simulations),
				"check the priors and the scenario, or allow more simulations")
		}
		for i := range fresh {
			fresh[i].Weight = kernel.weight(fresh[i].point)
		}
		posterior.Particles = poolParticles(kept, fresh)
		posterior.Generations = append(posterior.Generations, ABCGeneration{
			Tolerance: farthest(posterior.Particles), Simulations: simulations, Accepted: len(fresh),
			EffectiveSize: effectiveSize(posterior.Particles),
		})
		state.Tolerance = max(nextTolerance(posterior.Particles), options.Tolerance)
		posterior.Stopped = options.stop(posterior.Generations, s.used, state.Tolerance)
		state.record(&s)
		if err := save(options.Checkpoint, &state); err != nil {
			return nil, err
		}
	}
	return posterior, nil
}

// abcState is all that a generation hands to the next, and so what a checkpoint keeps.
type abcState struct {
	Posterior Posterior
	// Points are the particles' normal scores, which encoding would not find within them.
	Points    [][]float64
	Tolerance float64
	Trials    int
}

// record fills in what the posterior and the sampler hold privately.
func (state *abcState) record(s *abcSampler) {
	state.Trials = s.used
	state.Points = nil
	for _, p := range state.Posterior.Particles {
		state.Points = append(state.Points, p.point)
	}
}

// resume undoes record, and returns the posterior so far.
func (state *abcState) resume(s *abcSampler) *Posterior {
	s.used = state.Trials
	for i, point := range state.Points {
		state.Posterior.Particles[i].point = point
	}
	return &state.Posterior
}

func (o ABCOptions) complete(unknowns int) (ABCOptions, error) {
	o.Particles = cmp.Or(o.Particles, 500)
	o.Generations = cmp.Or(o.Generations, 20)
	o.Simulations = cmp.Or(o.Simulations, 100*o.Particles)
	o.Acceptance = cmp.Or(o.Acceptance, 0.03)
	o.FirstTolerance = cmp.Or(o.FirstTolerance, math.MaxFloat64)
	o.Workers = min(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), o.Particles)
	switch {
	case unknowns == 0:
		return o, fault.New("there is nothing to estimate", "give at least one prior")
	case o.Particles < leastParticles || o.Particles > mostParticles:
		return o, fault.New(fmt.Sprintf("ABC cannot use %d particles", o.Particles), fmt.Sprintf("give %d to %d", leastParticles, mostParticles))
	case o.Simulations < o.Particles:
		return o, fault.New(fmt.Sprintf("%d simulations cannot give %d particles", o.Simulations, o.Particles), "allow more simulations")
	case o.Generations < 0 || o.Workers < 0:
		return o, fault.New("generations and workers cannot be negative", "give at least 1")
	case !(o.Acceptance > 0 && o.Acceptance < 1):
		return o, fault.New(fmt.Sprintf("the least acceptance cannot be %g", o.Acceptance), "give a share between 0 and 1")
	case !(o.Tolerance >= 0 && o.FirstTolerance >= 0):
		return o, fault.New("a tolerance cannot be negative", "give a distance from 0")
	}
	return o, nil
}

// stop names the limit that has been reached, if any.
func (o ABCOptions) stop(generations []ABCGeneration, simulations int, nextTolerance float64) string {
	switch last := generations[len(generations)-1]; {
	case last.Tolerance <= nextTolerance:
		return "tolerance"
	case simulations >= o.Simulations:
		return "simulations"
	case len(generations) > 1 && float64(last.Accepted) < o.Acceptance*float64(last.Simulations):
		return "acceptance"
	case len(generations) >= o.Generations:
		return "generations"
	}
	return ""
}

func farthest(particles []Particle) (distance float64) {
	for _, p := range particles {
		distance = max(distance, p.Distance)
	}
	return distance
}

// nextTolerance is the median distance. Counts make ties, so where half the particles share the largest
// distance it is the next one below, if there is one.
func nextTolerance(particles []Particle) float64 {
	distances := make([]float64, len(particles))
	for i, p := range particles {
		distances[i] = p.Distance
	}
	slices.Sort(distances)
	below := slices.Index(distances, distances[len(distances)-1])
	return distances[max(0, min((len(distances)-1)/2, below-1))]
}
