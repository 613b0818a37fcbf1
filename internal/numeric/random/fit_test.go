package random

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/internal/testenv"
)

const (
	draws        = 200_000
	significance = 1e-4
)

// fits is false for a p-value of NaN too.
func fits(p float64) bool { return p >= significance }

func seeded(seed uint64) *Stream {
	s := new(Stream)
	s.Seed(seed, 0)
	return s
}

// misfit returns the p-value of a chi-squared test of draws against a probability mass function, which
// it reads within eight standard deviations of the mean.
func misfit(draw func() int64, mass func(k float64) float64, mean, sd float64) float64 {
	low := max(0, int64(mean-8*sd)-8)
	seen := make([]float64, int64(16*sd)+24)
	for range draws {
		k := draw()
		if k < low || k-low >= int64(len(seen)) || !(mass(float64(k)) > 0) {
			return 0
		}
		seen[k-low]++
	}
	var chi, bins, observed, expected, covered float64
	for i, n := range seen {
		if p := mass(float64(low) + float64(i)); p > 0 {
			observed += n
			expected += p * draws
			covered += p * draws
		}
		if wide := max(10, min(sd*10, draws/50)); expected >= wide && draws-covered >= 10 || i == len(seen)-1 {
			chi += (observed - expected) * (observed - expected) / expected
			bins++
			observed, expected = 0, 0
		}
	}
	return distuv.ChiSquared{K: max(bins-1, 1)}.Survival(chi)
}

// remembered spares the test most calls of a slow mass function.
func remembered(mass func(float64) float64) func(float64) float64 {
	known := map[float64]float64{}
	return func(k float64) float64 {
		if _, ok := known[k]; !ok {
			known[k] = mass(k)
		}
		return known[k]
	}
}

func binomialMisfit(draw func() int64, n int64, p float64) float64 {
	law := distuv.Binomial{N: float64(n), P: p}
	return misfit(draw, remembered(law.Prob), law.Mean(), law.StdDev())
}

// inBatches hands out one by one the values of a sampler for slices, whose length is no multiple of a block's.
func inBatches(fill func(values []int64)) func() int64 {
	var left []int64
	return func() int64 {
		if len(left) == 0 {
			left = make([]int64, 700)
			fill(left)
		}
		value := left[0]
		left = left[1:]
		return value
	}
}

func binomialSamplers(s *Stream, n int64, p float64) map[string]func() int64 {
	// A draw whose count and move disagree becomes impossible.
	taking := func(take func(counts []int64) []Move) func() int64 {
		return inBatches(func(values []int64) {
			counts := slices.Repeat([]int64{n}, len(values))
			for _, move := range take(counts) {
				values[move.Index] += move.People
			}
			for i, left := range counts {
				if left+values[i] != n {
					values[i] = -1
				}
			}
		})
	}
	return map[string]func() int64{
		"Binomial": func() int64 { return s.Binomial(n, p) },
		"ThinAt": taking(func(counts []int64) []Move {
			return s.ThinAt(nil, counts, make([]int32, len(counts)), []float64{p}, []float64{Hazard(p)})
		}),
		"Thin": taking(func(counts []int64) []Move { return s.Thin(nil, counts, p) }),
	}
}

func TestBinomialSamplersFitInEveryRegime(t *testing.T) {
	regimes := []struct {
		n int64
		p float64
	}{
		{1, 0.3}, {2, 0.6}, {7, 1.0 / 24}, {20, 0.5}, {63, 1.0 / 6}, {64, 0.4}, {100, 0.099}, {100, 0.101}, {130, 0.97},
		{900, 0.05}, {900, 0.1}, {4095, 1.0 / 3}, {4096, 0.002}, {50_000, 0.001}, {1e6, 1e-9}, {1e6, 0.04}, {3e9, 1e-9}, {3e9, 1e-5}, {3e9, 0.999},
	}
	for i, r := range regimes {
		for _, name := range []string{"Binomial", "ThinAt", "Thin"} {
			if p := binomialMisfit(binomialSamplers(seeded(uint64(i)), r.n, r.p)[name], r.n, r.p); !fits(p) {
				t.Errorf("%s(%d, %g) does not fit: p-value %g", name, r.n, r.p, p)
			}
		}
	}
}

func TestTheFitFailsOnATwoPercentError(t *testing.T) {
	for _, n := range []int64{7, 100, 5000} {
		s := seeded(1)
		if p := binomialMisfit(func() int64 { return s.Binomial(n, 0.102) }, n, 0.1); !(p < significance) {
			t.Errorf("with n = %d the error passes, at p-value %g", n, p)
		}
	}
}

func TestCertainOutcomesAreCertain(t *testing.T) {
	for _, n := range []int64{0, 1, 70, 5000} {
		for _, p := range []float64{0, 1} {
			for name, draw := range binomialSamplers(seeded(1), n, p) {
				if got := draw(); got != n*int64(p) {
					t.Errorf("%s(%d, %g) = %d", name, n, p, got)
				}
			}
		}
	}
}

func TestPoissonFitsInEveryRegime(t *testing.T) {
	for i, mean := range []float64{0.001, 0.015, 0.4, 1, 7.77, 63.99, largeMean - 0.01, largeMean, 1234.5, 20_000.3} {
		s := seeded(uint64(i))
		draw := inBatches(func(counts []int64) {
			for _, move := range s.Poissons(nil, slices.Repeat([]int64{4}, len(counts)), slices.Repeat([]float64{mean / 4}, len(counts))) {
				counts[move.Index] = move.People
			}
		})
		mass := remembered(distuv.Poisson{Lambda: mean}.Prob)
		if p := misfit(draw, mass, mean, math.Sqrt(mean)); !fits(p) {
			t.Errorf("Poisson(%g) does not fit: p-value %g", mean, p)
		}
	}
}

func TestCategoricalFits(t *testing.T) {
	masses := []float64{0.2, 0, 0.001, 0.499, 0.3, 0}
	var c Categorical
	c.Set(masses)
	s := seeded(1)
	draw := func() int64 {
		words := s.Words(1)
		c.Draw(words)
		return int64(words[0])
	}
	if p := misfit(draw, func(k float64) float64 { return masses[min(int(k), 5)] }, 2, 1); !fits(p) {
		t.Errorf("p-value %g", p)
	}
}

func TestHypergeometricFits(t *testing.T) {
	for i, c := range [][3]float64{{5, 2, 3}, {10, 9, 8}, {400, 3, 200}, {1000, 300, 100}, {1e6, 50, 9e5}, {1e6, 40, 9e5}} {
		people := c[0]
		marked := c[1]
		sample := c[2]
		mass := func(k float64) float64 {
			if k > marked || k > sample || sample-k > people-marked {
				return 0
			}
			choose := combin.LogGeneralizedBinomial
			return math.Exp(choose(marked, k) + choose(people-marked, sample-k) - choose(people, sample))
		}
		s := seeded(uint64(i))
		mean := sample * marked / people
		draw := func() int64 { return s.Hypergeometric(int64(people), int64(marked), int64(sample)) }
		if p := misfit(draw, remembered(mass), mean, math.Sqrt(mean)); !fits(p) {
			t.Errorf("Hypergeometric%v does not fit: p-value %g", c, p)
		}
	}
}

func firstMass(mean float64) float64 {
	mass := []float64{0}
	expOfMinus(mass, []float64{mean})
	return mass[0]
}

// Sampling cannot see errors in the far tails, so inversion and the rejection test are also read directly.
func TestInversionStepsAtTheExactDistributionFunction(t *testing.T) {
	law := distuv.Binomial{N: 340, P: 1.0 / 6}
	below := 0.0
	for k := range 100 {
		below += law.Prob(float64(k))
		for want, u := range map[int]float64{k: below * (1 - 1e-11), k + 1: below * (1 + 1e-11)} {
			if got := massesWithin(u, firstMass(law.N*Hazard(law.P)), law.N/5, 1.0/5); got != want {
				t.Errorf("%g gives %d, want %d", u, got, want)
			}
		}
	}
}

func TestExpOfMinusIsRightToRounding(t *testing.T) {
	for x := 1e-20; x < largeMean; x *= 1.01 {
		if got, want := firstMass(x), math.Exp(-x); !testenv.Within(got, want, 5e-16*want) {
			t.Errorf("expOfMinus(%g) = %g, want %g", x, got, want)
		}
	}
}

func TestTheAssemblyDrawsWhatThePortableCodeDraws(t *testing.T) {
	draw := func() (moves []Move, hazards []float64) {
		s := seeded(1)
		for size := range 600 {
			counts := make([]int64, size)
			sites := make([]int32, size)
			chances := make([]float64, size)
			for i := range size {
				counts[i] = int64(math.Exp(9*s.Float64())) - 1
				sites[i] = int32(i)
				chances[i] = math.Pow(float64(Below(s.Uint64(), 101))/100, 5)
			}
			hazards = append(hazards, chances...)
			own := hazards[len(hazards)-size:]
			Hazards(own, chances, 1)
			moves = s.Poissons(moves, counts, chances)
			moves = s.ThinAt(moves, counts, sites, chances, own)
			moves = s.Thin(moves, counts, 0.04)
			spans := make([]Span, size%MaxWords)
			for i := 0; i < len(spans); i += 1 + int(counts[i]%20) {
				spans[i] = NewSpan(uint32(i), uint32(s.Uint64()>>33))
			}
			words := s.Words(len(spans))
			Within(words, spans)
			for _, word := range words {
				moves = append(moves, Move{People: int64(word)})
			}
		}
		return moves, hazards
	}
	moves, hazards := draw()
	for name := range vector.EachInstructionSet {
		if twinMoves, twinHazards := draw(); !slices.Equal(twinMoves, moves) || !slices.Equal(twinHazards, hazards) {
			t.Errorf("the twin for %s differs", name)
		}
	}
}

func TestRejectionComparesWithTheExactMass(t *testing.T) {
	law := distuv.Binomial{N: 500, P: 0.05}
	for k := 0.0; k < 90; k++ {
		ratio := math.Exp(law.LogProb(k) - law.LogProb(25))
		if !underMass(ratio*(1-1e-9), k, law.N, law.P) || underMass(ratio*(1+1e-9), k, law.N, law.P) {
			t.Errorf("the bound at %g is not %g", k, ratio)
		}
	}
}

func TestHazardIsMinusLogOneMinusP(t *testing.T) {
	for p := 1e-300; p < 1; p *= 1.3 {
		if got, want := Hazard(p), -math.Log1p(-p); !testenv.Within(got, want, 1e-15*want) {
			t.Errorf("Hazard(%g) = %g, want %g", p, got, want)
		}
	}
}

func BenchmarkBinomial(b *testing.B) {
	for _, n := range []int64{100, 1000, 100_000} {
		for name, draw := range binomialSamplers(seeded(1), n, 0.03) {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					draw()
				}
			})
		}
	}
}
