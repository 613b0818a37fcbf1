package calibrate

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pendolo/pendolo/internal/numeric/random"
)

// abcSampler runs numbered trials on several simulators. Trial k depends on the seed, the kernel and k
// alone, and a generation takes the first that are accepted in the order of their numbers, not of their
// finishing. So the result is the same for any number of workers, and slow simulations are not passed over.
type abcSampler struct {
	priors      []Prior
	simulators  []ABCSimulator
	seed        uint64
	used, limit int // trials
}

// sample returns the wanted number of particles, or fewer at the limit, and the trials that they took.
func (s *abcSampler) sample(ctx context.Context, kernel *abcKernel, tolerance float64, wanted int) ([]Particle, int, error) {
	type numbered struct {
		trial int
		Particle
	}
	var (
		lock     sync.Mutex
		accepted []numbered
		next     = s.used
	)
	claim := func() (trial int, ok bool) {
		lock.Lock()
		defer lock.Unlock()
		next++
		return next - 1, len(accepted) < wanted && next <= s.limit
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, simulate := range s.simulators {
		group.Go(func() (err error) {
			var stream random.Stream
			for trial, ok := claim(); ok && ctx.Err() == nil; trial, ok = claim() {
				stream.Seed(s.seed, trial)
				p := s.propose(kernel, &stream)
				if p.Distance, err = simulate(ctx, ABCTrial{p.Values, p.Seed, tolerance}); err != nil {
					return err
				}
				if p.Distance <= tolerance {
					lock.Lock()
					accepted = append(accepted, numbered{trial, p})
					lock.Unlock()
				}
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, 0, err
	}
	slices.SortFunc(accepted, func(a, b numbered) int { return cmp.Compare(a.trial, b.trial) })
	first := s.used
	s.used = s.limit
	if len(accepted) >= wanted {
		accepted = accepted[:wanted]
		s.used = accepted[wanted-1].trial + 1
	}
	particles := make([]Particle, len(accepted))
	for i, a := range accepted {
		particles[i] = a.Particle
	}
	return particles, s.used - first, nil
}

func (s *abcSampler) propose(kernel *abcKernel, stream *random.Stream) Particle {
	p := Particle{point: kernel.draw(stream), Seed: stream.Uint64(), Values: make([]float64, len(s.priors))}
	for i, prior := range s.priors {
		p.Values[i] = valueAtScore(prior, p.point[i])
	}
	return p
}
