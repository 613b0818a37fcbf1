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

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

// levelProblem has counts whose mean is a million times exp(x + chance), where x is standard normal, and each
// simulation has one chance for all its counts.
func levelProblem(chance float64, logs ...float64) calibrate.EnsembleProblem {
	p := calibrate.EnsembleProblem{Unknowns: []calibrate.EnsembleUnknown{{Prior: distuv.UnitNormal}, {Prior: distuv.UnitNormal, Day: 1000}}}
	for i, value := range logs {
		p.Counts = append(p.Counts, calibrate.EnsembleCount{Value: 1e6 * math.Exp(value), Day: 1 + i})
	}
	p.NewSimulator = func() calibrate.EnsembleSimulator {
		return func(_ context.Context, values []float64, seed uint64, means []float64) error {
			mean := 1e6 * math.Exp(values[0]+chance*rand.New(rand.NewPCG(seed, 0)).NormFloat64())
			for i := range means {
				means[i] = mean
			}
			return nil
		}
	}
	return p
}

func momentsOf(r *calibrate.EnsembleResult, unknown int) (mean, sd float64) {
	var values []float64
	for _, p := range r.Particles {
		values = append(values, p.Values[unknown])
	}
	return stat.MeanStdDev(values, nil)
}

// Four counts tell x + chance with the variance 0.04 / 4. The simulation's chance does not average out, however many
// passes see it.
func TestAnEnsembleFindsAKnownPosteriorAndCountsChanceOnce(t *testing.T) {
	for _, chance := range []float64{0, 0.5} {
		r := testenv.Must(calibrate.Ensemble(t.Context(), levelProblem(chance, 1, 1, 1, 1), calibrate.EnsembleOptions{Members: 6000, Dispersion: 0.04, Seed: 1}))
		noise := chance*chance + 0.01
		mean, sd := momentsOf(r, 0)
		testenv.Near(t, "the mean", mean, 1/(1+noise), 0.015)
		testenv.Near(t, "the sd", sd, math.Sqrt(noise/(1+noise)), 0.02*sd)
		mean, sd = momentsOf(r, 1)
		testenv.Near(t, "the mean of an unknown that acts after the data", mean, 0, 1e-9)
		testenv.Near(t, "its sd", sd, 1, 0.02)
		if !r.Converged {
			t.Errorf("not converged: %+v", r.Passes)
		}
	}
}

func TestAnEnsembleFindsTheDispersionAndTheMeanOfSkewedCounts(t *testing.T) {
	source := rand.NewPCG(4, 4)
	logs := make([]float64, 150)
	var factors []float64
	for i := range logs {
		factors = append(factors, distuv.Gamma{Alpha: 10, Beta: 10, Src: source}.Rand())
		logs[i] = math.Log(factors[i])
	}
	r := testenv.Must(calibrate.Ensemble(t.Context(), levelProblem(0, logs...), calibrate.EnsembleOptions{Members: 30}))
	mean, variance := stat.MeanVariance(factors, nil)
	got, _ := momentsOf(r, 0)
	testenv.Near(t, "the level", math.Exp(got), mean, 0.005) // the geometric mean is 5% lower
	testenv.Near(t, "the dispersion", r.Dispersion, variance/(mean*mean), 0.002)
}

// interrupted runs an estimator again and again, each time from its checkpoint and for one more generation or pass.
func interrupted[T any](t *testing.T, estimate func(*calibrate.Checkpoint) (T, error)) T {
	t.Helper()
	errStop := errors.New("stop")
	checkpoint := &calibrate.Checkpoint{}
	checkpoint.Save = func(state []byte) error {
		checkpoint.Saved = state
		return errStop
	}
	for stops := 0; ; stops++ {
		result, err := estimate(checkpoint)
		if !errors.Is(err, errStop) {
			if err != nil || stops < 3 {
				t.Fatalf("after %d stops: %v", stops, err)
			}
			return result
		}
	}
}

func TestNeitherWorkersNorInterruptionsChangeAnEnsemble(t *testing.T) {
	problem := levelProblem(0.2, 1, 1.3, 0.8, 1.1)
	want := testenv.Must(calibrate.Ensemble(t.Context(), problem, calibrate.EnsembleOptions{Workers: 1}))
	got := interrupted(t, func(c *calibrate.Checkpoint) (*calibrate.EnsembleResult, error) {
		return calibrate.Ensemble(t.Context(), problem, calibrate.EnsembleOptions{Workers: 3, Checkpoint: c})
	})
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got.Passes, want.Passes)
	}
}

func TestInterruptionsDoNotChangeABC(t *testing.T) {
	sample := func(c *calibrate.Checkpoint) (*calibrate.Posterior, error) {
		return calibrate.ABC(t.Context(), twoNormalPriors, noisySum(3, 0.5), calibrate.ABCOptions{Particles: 50, Seed: 3, Checkpoint: c})
	}
	if got, want := interrupted(t, sample), testenv.Must(sample(nil)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got.Generations, want.Generations)
	}
}

func TestAnEnsembleThatRunsOutOfPassesHasSeenAllCountsAndSaysSo(t *testing.T) {
	r := testenv.Must(calibrate.Ensemble(t.Context(), levelProblem(0, 1, 1, 1, 1), calibrate.EnsembleOptions{Passes: 2}))
	if r.Converged || len(r.Passes) != 2 || r.Passes[1].Counts != 4 {
		t.Errorf("converged: %v, after %+v", r.Converged, r.Passes)
	}
}

func TestAnEnsembleReportsWhyItCannotRun(t *testing.T) {
	damaged := &calibrate.Checkpoint{Saved: []byte("x")}
	for _, options := range []calibrate.EnsembleOptions{{Members: 3}, {Members: 1e6}, {Dispersion: -1}, {Dispersion: 1, Poisson: true}, {Checkpoint: damaged}} {
		if _, err := calibrate.Ensemble(t.Context(), levelProblem(0, 1), options); !fault.Is(err) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
	for _, problem := range []calibrate.EnsembleProblem{levelProblem(0), levelProblem(0, math.NaN()), levelProblem(math.NaN(), 1)} {
		if _, err := calibrate.Ensemble(t.Context(), problem, calibrate.EnsembleOptions{}); !fault.Is(err) {
			t.Errorf("%+v: got %v", problem.Counts, err)
		}
	}
}

// How fast do these weekly counts grow?
func ExampleEnsemble() {
	problem := calibrate.EnsembleProblem{
		Unknowns: []calibrate.EnsembleUnknown{{Prior: distuv.LogNormal{Mu: 4, Sigma: 1}}, {Prior: distuv.Uniform{Min: 1, Max: 4}}},
		NewSimulator: func() calibrate.EnsembleSimulator {
			return func(_ context.Context, values []float64, _ uint64, means []float64) error {
				for week := range means {
					means[week] = values[0] * math.Pow(values[1], float64(week))
				}
				return nil
			}
		},
	}
	for week, count := range []float64{96, 209, 391, 812, 1587} {
		problem.Counts = append(problem.Counts, calibrate.EnsembleCount{Value: count, Day: 7 * (1 + week)})
	}
	result, err := calibrate.Ensemble(context.Background(), problem, calibrate.EnsembleOptions{Poisson: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("by %.1f a week; converged: %v\n", result.Marginal(1).Estimate, result.Converged)
	// Output: by 2.0 a week; converged: true
}

func TestACountOfSeveralReportsHasThatMuchLessNoise(t *testing.T) {
	problem := levelProblem(0, 1)
	problem.Counts[0].Reports = 4
	_, sd := momentsOf(testenv.Must(calibrate.Ensemble(t.Context(), problem, calibrate.EnsembleOptions{Members: 6000, Dispersion: 0.04})), 0)
	testenv.Near(t, "the sd", sd, math.Sqrt(0.01/1.01), 0.003)
}
