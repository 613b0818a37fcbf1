package calibrate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/parallel"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// growingPasses is the number of passes in which the counts are taken in, from the earliest on.
	growingPasses = 5
	// The smoother has converged once the misfits of settledPasses passes in a row lie within a factor of settledRatio
	// of the last.
	settledPasses = 3
	settledRatio  = 1.15
	// countOffset is added to counts before their logarithms are taken, so that zero has one.
	countOffset = 0.5
	// firstDispersion is where the estimate of the dispersion starts.
	firstDispersion = 0.03
)

// smoother is [Ensemble] in progress.
type smoother struct {
	EnsembleProblem
	options    EnsembleOptions
	simulators []EnsembleSimulator
	smootherState
}

// smootherState is all that a pass hands to the next, and so what a checkpoint keeps.
type smootherState struct {
	// Scores is the distribution of the unknowns' normal scores.
	Scores     normal
	Dispersion float64
	Passes     []EnsemblePass
	// Pool has the members of the latest passes, as far back as their misfits agree.
	Pool [][]member
}

// normal is a multivariate normal distribution.
type normal struct {
	Mean []float64
	// Root is the Cholesky factor of the covariance: row i has i + 1 values.
	Root [][]float64
}

// member is one simulation: its unknowns' scores, and the logarithms of its counts.
type member struct {
	Scores, Logs []float64
}

func newSmoother(problem EnsembleProblem, options EnsembleOptions) *smoother {
	s := &smoother{EnsembleProblem: problem, options: options}
	s.Scores.Mean = make([]float64, len(s.Unknowns))
	for i := range s.Unknowns {
		s.Scores.Root = append(s.Scores.Root, append(make([]float64, i), 1))
	}
	s.Dispersion = options.Dispersion
	if s.findsDispersion() {
		s.Dispersion = firstDispersion
	}
	for range options.Workers {
		s.simulators = append(s.simulators, problem.NewSimulator())
	}
	return s
}

func (s *smoother) findsDispersion() bool { return !s.options.Poisson && s.options.Dispersion == 0 }

func (s *smoother) converged() bool { return len(s.Pool) >= settledPasses }

// pass simulates new members, and updates the distribution of the scores.
func (s *smoother) pass(ctx context.Context) error {
	counts := s.Counts[:s.countsIn(len(s.Passes))]
	if s.options.Progress != nil {
		s.options.Progress(1+len(s.Passes), s.options.Members)
	}
	members := make([]member, s.options.Members)
	first := len(s.Passes) * len(members)
	err := parallel.Each(ctx, len(s.simulators), len(members), func(ctx context.Context, worker, i int) (err error) {
		members[i], err = s.simulate(ctx, s.simulators[worker], first+i, len(counts))
		return err
	})
	if err != nil {
		return err
	}
	s.Passes = append(s.Passes, EnsemblePass{Simulations: len(members), Counts: len(counts), Misfit: misfitOf(members, counts)})
	s.addToPool(members)
	line, err := s.regress(slices.Concat(s.Pool...), counts)
	if err != nil {
		return err
	}
	return s.update(line, counts)
}

// countsIn returns the number of counts that a pass takes in. It grows by equal shares of their days, and the last pass
// that is allowed has them all.
func (s *smoother) countsIn(pass int) int {
	var ends []int
	for i, c := range s.Counts {
		if i+1 == len(s.Counts) || s.Counts[i+1].Day > c.Day {
			ends = append(ends, i+1)
		}
	}
	stages := min(growingPasses, len(ends), s.options.Passes)
	days := (len(ends)*min(pass+1, stages) + stages - 1) / stages
	return ends[days-1]
}

// simulate draws and simulates the member of a number. It depends on the seed, the distribution and that number alone.
func (s *smoother) simulate(ctx context.Context, simulator EnsembleSimulator, number, counts int) (member, error) {
	deviation, seed := s.deviation(number)
	m := member{Scores: deviation, Logs: make([]float64, counts)}
	floats.Add(m.Scores, s.Scores.Mean)
	if err := simulator(ctx, s.valuesAt(m.Scores), seed, m.Logs); err != nil {
		return m, err
	}
	for i, mean := range m.Logs {
		if !text.Finite(mean) {
			return m, fault.New(fmt.Sprintf("a simulation expects a count of %v on day %d", mean, s.Counts[i].Day),
				"observe a number of people", fault.Key("observe"))
		}
		m.Logs[i] = math.Log(max(mean, 0) + countOffset)
	}
	return m, nil
}

// deviation returns a random deviation of the scores from their mean, and a seed, for the member of a number.
func (s *smoother) deviation(number int) (deviation []float64, seed uint64) {
	var stream random.Stream
	stream.Seed(s.options.Seed, number)
	source := rand.New(&stream)
	standard := make([]float64, len(s.Unknowns))
	deviation = make([]float64, len(s.Unknowns))
	for i, row := range s.Scores.Root {
		standard[i] = source.NormFloat64()
		deviation[i] = floats.Dot(row, standard[:i+1])
	}
	return deviation, source.Uint64()
}

func (s *smoother) valuesAt(scores []float64) []float64 {
	values := make([]float64, len(scores))
	for i, score := range scores {
		values[i] = valueAtScore(s.Unknowns[i].Prior, score)
	}
	return values
}

// misfitOf returns [EnsemblePass.Misfit]. Its weights are fixed, so that passes compare whatever the dispersion: a count
// of 25 has half the weight of a large one.
func misfitOf(members []member, counts []EnsembleCount) float64 {
	const halfWeight = 25
	misfits := make([]float64, len(members))
	for j, m := range members {
		var squares, weights float64
		for i, c := range counts {
			observed := c.Value + countOffset
			weight := observed / (observed + halfWeight)
			difference := m.Logs[i] - math.Log(observed)
			squares += weight * difference * difference
			weights += weight
		}
		misfits[j] = math.Sqrt(squares / weights)
	}
	return stats.Central(misfits).Estimate
}

// addToPool adds the members of the latest pass, and drops the passes that no longer resemble it.
func (s *smoother) addToPool(members []member) {
	s.Pool = append(s.Pool, members)
	latest := s.Passes[len(s.Passes)-1]
	alike := 1
	for ; alike < len(s.Pool); alike++ {
		earlier := s.Passes[len(s.Passes)-1-alike]
		if earlier.Counts < len(s.Counts) || earlier.Misfit > settledRatio*latest.Misfit || latest.Misfit > settledRatio*earlier.Misfit {
			break
		}
	}
	s.Pool = s.Pool[len(s.Pool)-alike:]
}

// result draws the posterior sample. Its particles come in pairs on opposite sides of the mean, which makes its medians
// far more exact than those of independent ones.
func (s *smoother) result() *EnsembleResult {
	r := &EnsembleResult{Passes: s.Passes, Dispersion: s.Dispersion, Converged: s.converged()}
	pairs := s.options.Members
	for pair := range pairs {
		deviation, seed := s.deviation(len(s.Passes)*pairs + pair)
		for side, sign := range []float64{1, -1} {
			scores := floats.AddScaledTo(make([]float64, len(deviation)), s.Scores.Mean, sign, deviation)
			r.Particles = append(r.Particles, Particle{Values: s.valuesAt(scores), Seed: seed + uint64(side), Weight: 0.5 / float64(pairs)})
		}
	}
	return r
}
