package calibrate_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

// noisySum observes the sum of the unknowns with normal noise.
func noisySum(observed, sd float64) func() calibrate.ABCSimulator {
	return func() calibrate.ABCSimulator {
		return func(_ context.Context, trial calibrate.ABCTrial) (float64, error) {
			sum := sd * rand.New(rand.NewPCG(trial.Seed, 0)).NormFloat64()
			for _, value := range trial.Values {
				sum += value
			}
			return math.Abs(sum - observed), nil
		}
	}
}

var twoNormalPriors = []calibrate.Prior{distuv.Normal{Mu: 0, Sigma: 1}, distuv.Normal{Mu: 0, Sigma: 2}}

func TestABCFindsAKnownPosteriorAlongARidge(t *testing.T) {
	posterior, err := calibrate.ABC(t.Context(), twoNormalPriors, noisySum(3, 0.5), calibrate.ABCOptions{Particles: 4000, Seed: 1, Tolerance: 0.05})
	if err != nil || posterior.Stopped != "tolerance" {
		t.Fatal(err, posterior.Stopped)
	}
	for unknown, variance := range []float64{1, 4} {
		const total = 1 + 4 + 0.25
		mean := 3 * variance / total
		reach := 1.96 * math.Sqrt(variance-variance*variance/total)
		got := posterior.Marginal(unknown)
		testenv.Near(t, "median", got.Estimate, mean, 0.06) // three standard errors
		testenv.Near(t, "low", got.Low, mean-reach, 0.15)
		testenv.Near(t, "high", got.High, mean+reach, 0.15)
	}
}

func TestABCMatchesCountsExactlyDespiteTies(t *testing.T) {
	simulator := func() calibrate.ABCSimulator {
		return func(_ context.Context, trial calibrate.ABCTrial) (float64, error) {
			return math.Abs(distuv.Poisson{Lambda: trial.Values[0], Src: rand.NewPCG(trial.Seed, 0)}.Rand() - 7), nil
		}
	}
	priors := []calibrate.Prior{distuv.Exponential{Rate: 0.25}}
	posterior, err := calibrate.ABC(t.Context(), priors, simulator, calibrate.ABCOptions{Particles: 4000, Seed: 2})
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "last tolerance", posterior.Generations[len(posterior.Generations)-1].Tolerance, 0, 0)
	exact := distuv.Gamma{Alpha: 8, Beta: 1.25}
	got := posterior.Marginal(0)
	testenv.Near(t, "median", got.Estimate, exact.Quantile(0.5), 0.1)
	testenv.Near(t, "probability below the interval", exact.CDF(got.Low), 0.025, 0.007)
	testenv.Near(t, "probability above the interval", exact.Survival(got.High), 0.025, 0.007)
}

func TestABCIntervalsCoverAsOftenAsTheyClaim(t *testing.T) {
	const trials = 300
	random := rand.New(rand.NewPCG(5, 5))
	covered := 0.0
	for trial := range uint64(trials) {
		first := random.NormFloat64()
		second := 2 * random.NormFloat64()
		simulator := noisySum(first+second+0.5*random.NormFloat64(), 0.5)
		posterior, err := calibrate.ABC(t.Context(), twoNormalPriors, simulator, calibrate.ABCOptions{Particles: 150, Seed: trial, Tolerance: 0.2, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		if got := posterior.Marginal(1); got.Low <= second && second <= got.High {
			covered++
		}
	}
	testenv.Near(t, "coverage", covered/trials, 0.95, 0.03)
}

func TestABCDoesNotDependOnTheWorkersEvenWhenSimulationsRunOut(t *testing.T) {
	var results []*calibrate.Posterior
	for _, workers := range []int{1, 2, 7} {
		posterior, err := calibrate.ABC(t.Context(), twoNormalPriors, noisySum(3, 0.5), calibrate.ABCOptions{Particles: 50, Simulations: 777, Seed: 3, Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, posterior)
		if !reflect.DeepEqual(posterior, results[0]) {
			t.Errorf("%d workers give another posterior", workers)
		}
	}
	simulations := 0
	for _, generation := range results[0].Generations {
		simulations += generation.Simulations
	}
	if simulations != 777 || results[0].Stopped != "simulations" {
		t.Errorf("stopped by %s after %d simulations", results[0].Stopped, simulations)
	}
}

func TestABCReportsWhyItCannotRun(t *testing.T) {
	for _, options := range []calibrate.ABCOptions{{Particles: 3}, {Particles: 1e6}, {Simulations: 10}, {Acceptance: 2}, {Tolerance: -1}, {Particles: 20, FirstTolerance: 1}} {
		if _, err := calibrate.ABC(t.Context(), twoNormalPriors, noisySum(100, 1), options); !fault.Is(err) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := calibrate.ABC(ctx, twoNormalPriors, noisySum(0, 1), calibrate.ABCOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestAFirstGenerationThatRunsOutOfSimulationsLeavesASmallerSample(t *testing.T) {
	simulator := func() calibrate.ABCSimulator {
		return func(_ context.Context, trial calibrate.ABCTrial) (float64, error) { return trial.Values[0], nil }
	}
	options := calibrate.ABCOptions{Particles: 200, Simulations: 1000, FirstTolerance: 0.1}
	posterior, err := calibrate.ABC(t.Context(), []calibrate.Prior{distuv.Uniform{Min: 0, Max: 1}}, simulator, options)
	if err != nil {
		t.Fatal(err)
	}
	if n := len(posterior.Particles); n < 60 || n > 140 || posterior.Stopped != "simulations" || posterior.Marginal(0).High > 0.1 {
		t.Errorf("%d particles in %v, stopped by %s", n, posterior.Marginal(0), posterior.Stopped)
	}
}

// What is the chance of infection, if 30 of 100 contacts were infected?
func ExampleABC() {
	simulator := func() calibrate.ABCSimulator {
		return func(_ context.Context, trial calibrate.ABCTrial) (float64, error) {
			infected := distuv.Binomial{N: 100, P: trial.Values[0], Src: rand.NewPCG(trial.Seed, 0)}.Rand()
			return math.Abs(infected - 30), nil
		}
	}
	priors := []calibrate.Prior{distuv.Uniform{Min: 0, Max: 1}}
	posterior, err := calibrate.ABC(context.Background(), priors, simulator, calibrate.ABCOptions{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	escape := posterior.Summarize(func(i int) float64 { return 1 - posterior.Particles[i].Values[0] })
	fmt.Printf("infected %.1f, spared %.1f\n", posterior.Marginal(0), escape)
	// Output: infected {0.3 0.2 0.4}, spared {0.7 0.6 0.8}
}
