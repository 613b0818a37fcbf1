package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// solved returns a measure of one place on each day, from package deterministic.
func solved(network *mobility.Network, s *metapop.Scenario, place int, measure string) (values []float64) {
	groups := make([]int, len(network.Places()))
	for p := range groups {
		groups[p] = p
	}
	solution := testenv.Must(testenv.Must(deterministic.NewSolver(network, deterministic.Options{Groups: groups})).Solve(context.Background(), s))
	for day := range s.Days + 1 {
		values = append(values, solution.Row(1+place, day)[slices.Index(solution.Measures, measure)])
	}
	return values
}

// sirProblem fits beta and gamma, whose true values are 0.4 and 0.1, to 30 days without noise, and holds 10 more.
func sirProblem(measures ...string) FitProblem {
	p := FitProblem{
		Network: testenv.Must(mobility.Single(100_000)), Forecast: 10,
		Scenario: &metapop.Scenario{Model: testenv.Must(metapop.Builtin("sir")), Days: 40, Initial: []metapop.Initial{{Compartment: "I", Count: 100}}},
		Unknowns: []Unknown{{Name: "beta", High: 1}, {Name: "gamma", High: 1}},
	}
	for _, measure := range measures {
		p.Observations = append(p.Observations, Observation{Expression: measure, Values: solved(p.Network, p.Scenario, 0, measure)})
	}
	p.Scenario.Days = 30
	p.Scenario.Parameters = []metapop.Setting{{Name: "beta", Value: 0.9}, {Name: "gamma", Value: 0.5}}
	return p
}

func wantEstimates(t *testing.T, r *FitResult, tolerance float64, truth ...float64) {
	t.Helper()
	for i, want := range truth {
		testenv.Near(t, fmt.Sprint("unknown ", i), r.Estimates[i].Estimate, want, tolerance*want)
	}
}

func TestEveryMethodAndLikelihoodRecoversExactRates(t *testing.T) {
	for _, options := range []FitOptions{{}, {GaussNewton: true}, {Likelihood: FitPoisson}, {Likelihood: FitNegativeBinomial, Dispersion: 0.1}} {
		p := sirProblem("new_I")
		p.Observations[0].Values[12] = math.NaN()
		r := testenv.Must(Fit(t.Context(), p, options))
		wantEstimates(t, r, 1e-5, 0.4, 0.1)
		if score := r.Curves[0].Score; r.Points != 29 || score.Days != 10 || !testenv.Within(score.RelativeError, 0, 1e-5) {
			t.Errorf("%+v: fitted %d values, and the forecast has %+v", options, r.Points, score)
		}
	}
}

func TestIntervalsAndForecastBandsCoverAsOftenAsTheyClaim(t *testing.T) {
	const trials = 300
	type noise func(random *rand.Rand, mean, lastError float64) float64
	for _, c := range []struct {
		name     string
		measures []string
		options  FitOptions
		noise    noise
	}{
		{"normal", []string{"I", "R"}, FitOptions{}, func(r *rand.Rand, mean, _ float64) float64 { return mean + 200*r.NormFloat64() }},
		{"proportional", []string{"I", "R"}, FitOptions{}, func(r *rand.Rand, mean, _ float64) float64 { return mean * (1 + 0.05*r.NormFloat64()) }},
		{"persistent", []string{"I", "R"}, FitOptions{}, func(r *rand.Rand, mean, last float64) float64 { return mean + 0.8*last + 100*r.NormFloat64() }},
		{"poisson", []string{"new_I"}, FitOptions{Likelihood: FitPoisson}, func(r *rand.Rand, mean, _ float64) float64 {
			return distuv.Poisson{Lambda: mean, Src: r}.Rand()
		}},
		{"negative binomial", []string{"new_I", "new_R"}, FitOptions{Likelihood: FitNegativeBinomial}, func(r *rand.Rand, mean, _ float64) float64 {
			return distuv.Poisson{Lambda: mean * distuv.Gamma{Alpha: 20, Beta: 20, Src: r}.Rand(), Src: r}.Rand()
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			exact := sirProblem(c.measures...)
			random := rand.New(rand.NewPCG(5, 1))
			c.options.Starts = 2
			c.options.Workers = 1
			var covered, means [2]float64
			var band, dispersion float64
			for range trials {
				p := exact
				p.Observations = nil
				for _, o := range exact.Observations {
					noisy := slices.Clone(o.Values)
					last := 0.0
					for day := 1; day < len(noisy); day++ {
						noisy[day] = c.noise(random, o.Values[day], last)
						last = noisy[day] - o.Values[day]
					}
					p.Observations = append(p.Observations, Observation{Expression: o.Expression, Values: noisy})
				}
				r := testenv.Must(Fit(t.Context(), p, c.options))
				for i, truth := range []float64{0.4, 0.1} {
					e := r.Estimates[i]
					means[i] += e.Estimate / truth / trials
					if e.Low <= truth && truth <= e.High {
						covered[i] += 1.0 / trials
					}
				}
				band += r.Curves[0].Score.Coverage / trials
				dispersion += r.Dispersion / trials
			}
			t.Logf("coverage of beta %.3f, gamma %.3f, forecast %.3f", covered[0], covered[1], band)
			if !(min(covered[0], covered[1], band) >= 0.91 && max(covered[0], covered[1], band) <= 0.99) {
				t.Error("95% intervals should cover from 91% to 99% of the time")
			}
			if !testenv.Within(means[0], 1, 0.01) || !testenv.Within(means[1], 1, 0.01) {
				t.Errorf("the mean estimates are %v of the truth", means)
			}
			if c.options.Likelihood == FitNegativeBinomial && !testenv.Within(dispersion, 0.05, 0.004) {
				t.Errorf("the mean dispersion is %v, want 0.05", dispersion)
			}
		})
	}
}

// regionsProblem has two regions that trade people, with a rate of their own that changes, one that they
// share, an initial value and the strength of migration as unknowns.
func regionsProblem() (FitProblem, []float64) {
	network := testenv.Must(mobility.New([]odmatrix.Place{{ID: "a", Population: 100_000}, {ID: "b", Population: 60_000}},
		[]odmatrix.Flow{{Origin: "a", Destination: "b", Count: 2000}, {Origin: "b", Destination: "a", Count: 1500}}))
	early := metapop.Period{Until: 20}
	late := metapop.Period{From: 20}
	truth := metapop.Scenario{
		Model: testenv.Must(metapop.Builtin("sir")), Days: 45, Migration: map[string]float64{"S": 0.6, "I": 0.6},
		Initial: []metapop.Initial{{Place: 1, Compartment: "I", Count: 5}, {Place: 0, Compartment: "I", Count: 40}},
		Parameters: []metapop.Setting{
			{Name: "beta", Value: 0.35, Period: early, Places: []int{0}}, {Name: "beta", Value: 0.15, Period: late, Places: []int{0}},
			{Name: "beta", Value: 0.25, Period: early, Places: []int{1}}, {Name: "beta", Value: 0.3, Period: late, Places: []int{1}},
			{Name: "gamma", Value: 0.12},
		},
	}
	p := FitProblem{Network: network, Scenario: &metapop.Scenario{
		Model: truth.Model, Days: truth.Days, Migration: map[string]float64{"S": 1, "I": 1}, Initial: truth.Initial[:1],
	}}
	for _, s := range truth.Parameters {
		p.Unknowns = append(p.Unknowns, Unknown{Name: s.Name, Period: s.Period, Places: s.Places, High: 1})
	}
	p.Unknowns = append(p.Unknowns, Unknown{Name: "I", Places: []int{0}, Low: 1, High: 1000}, Unknown{Name: "migration", High: 2})
	for place := range 2 {
		for _, measure := range []string{"I", "R"} {
			p.Observations = append(p.Observations, Observation{Expression: measure, Places: []int{place}, Values: solved(network, &truth, place, measure)})
		}
	}
	return p, []float64{0.35, 0.15, 0.25, 0.3, 0.12, 40, 0.6}
}

func TestCoupledRegionsAreRecoveredAndWrittenAsAScenarioWhateverTheWorkers(t *testing.T) {
	p, truth := regionsProblem()
	r := testenv.Must(Fit(t.Context(), p, FitOptions{Workers: 1}))
	wantEstimates(t, r, 1e-5, truth...)
	if got, want := solved(p.Network, r.Scenario, 1, "R")[45], p.Observations[3].Values[45]; !testenv.Within(got/want, 1, 1e-5) {
		t.Errorf("the fitted scenario ends with %v recovered, want %v", got, want)
	}
	if other := testenv.Must(Fit(t.Context(), p, FitOptions{Workers: 2})); !reflect.DeepEqual(other.Estimates, r.Estimates) {
		t.Errorf("two workers give %v, and one %v", other.Estimates, r.Estimates)
	}
}

func TestAStageMovesOnlyItsOwnUnknownsToItsOwnData(t *testing.T) {
	p := sirProblem("new_I")
	p.Observations[0].Expression = "share * new_I"
	for day := range p.Observations[0].Values {
		p.Observations[0].Values[day] *= 0.3
	}
	p.Unknowns = append(p.Unknowns, Unknown{Name: "share", High: 1})
	p.Stages = []Stage{{Unknowns: []string{"beta", "gamma"}, Observations: sirProblem("I").Observations}, {Unknowns: []string{"share"}}}
	wantEstimates(t, testenv.Must(Fit(t.Context(), p, FitOptions{})), 1e-5, 0.4, 0.1, 0.3)

	// Data that contradict the first stage must not move its estimates.
	slices.Reverse(p.Observations[0].Values)
	wantEstimates(t, testenv.Must(Fit(t.Context(), p, FitOptions{})), 1e-5, 0.4, 0.1)
}

func TestWeightsSilenceAnOutlierAndTikhonovPullsToTheStart(t *testing.T) {
	p := sirProblem("I")
	o := &p.Observations[0]
	o.Weights = slices.Repeat([]float64{1}, len(o.Values))
	o.Values[20] = 0
	o.Weights[20] = 1e-12
	wantEstimates(t, testenv.Must(Fit(t.Context(), p, FitOptions{})), 1e-5, 0.4, 0.1)
	p.Unknowns[0].Start, p.Unknowns[1].Start = new(0.5), new(0.2)
	wantEstimates(t, testenv.Must(Fit(t.Context(), p, FitOptions{Tikhonov: 1e18})), 1e-5, 0.5, 0.2)
}

func noisy(p FitProblem) FitProblem {
	random := rand.New(rand.NewPCG(2, 2))
	for _, o := range p.Observations {
		for day := range o.Values {
			o.Values[day] += 30 * random.NormFloat64()
		}
	}
	return p
}

func TestUnknownsThatOnlyActAsAProductAreNamedAsUndetermined(t *testing.T) {
	p := noisy(sirProblem("I"))
	p.Observations[0].Expression = "tested * positive * I"
	p.Unknowns = append(p.Unknowns, Unknown{Name: "tested", High: 2}, Unknown{Name: "positive", High: 2})
	r := testenv.Must(Fit(t.Context(), p, FitOptions{}))
	if r.Rank != 3 || len(r.Warnings) == 0 || !strings.HasPrefix(r.Warnings[0], "the data do not determine tested, positive:") {
		t.Errorf("rank %d, warnings %q", r.Rank, r.Warnings)
	}
}

func TestAICFollowsItsFormulaAndPrefersTheTrueModel(t *testing.T) {
	p := noisy(sirProblem("I"))
	sir := testenv.Must(Fit(t.Context(), p, FitOptions{}))
	if want := 31*(1+math.Log(2*math.Pi*sir.SSE/31)) + 2*3; !testenv.Within(sir.AIC, want, 1e-9) || len(sir.Warnings) > 0 {
		t.Errorf("AIC %v, want %v; warnings %q", sir.AIC, want, sir.Warnings)
	}
	p.Scenario.Model = testenv.Must(metapop.Builtin("sis"))
	if sis := testenv.Must(Fit(t.Context(), p, FitOptions{})); !(sis.AIC >= sir.AIC+10) {
		t.Errorf("sis has the AIC %v, and sir %v", sis.AIC, sir.AIC)
	}
}

// The data tell only (a - 1)², so a = 0.5 and a = 1.5 fit alike, and the linear approximation sees one of them.
func TestAnIntervalTakesInASecondMinimumThatFitsAsWell(t *testing.T) {
	p := noisy(sirProblem("I"))
	p.Scenario.Parameters = nil
	p.Observations[0].Expression = "4 * (a - 1)^2 * I"
	p.Unknowns = []Unknown{{Name: "a", Low: 0.3, High: 2}}
	if a := testenv.Must(Fit(t.Context(), p, FitOptions{Starts: 16})).Estimates[0]; !(a.Low <= 0.501 && a.High >= 1.499) || a.Determined {
		t.Errorf("got %+v, want an interval from 0.5 to 1.5", a)
	}
}

func TestTheLikelihoodOfCountsIsTheSumOfTheirLogProbabilities(t *testing.T) {
	p := sirProblem("new_I")
	values := p.Observations[0].Values
	for day := range values {
		values[day] = math.Round(values[day])
	}
	r := testenv.Must(Fit(t.Context(), p, FitOptions{Likelihood: FitPoisson}))
	var want, squares float64
	for day := 1; day <= 30; day++ {
		mean := r.Curves[0].Band[day].Estimate
		want += distuv.Poisson{Lambda: mean}.LogProb(values[day])
		squares += (mean - values[day]) * (mean - values[day])
	}
	testenv.Near(t, "the log likelihood", r.LogLikelihood, want, 1e-5)
	testenv.Near(t, "AIC", r.AIC, 2*2-2*want, 1e-4)
	testenv.Near(t, "RMSE", r.Curves[0].RMSE, math.Sqrt(squares/30), 1e-9)
}

func TestTheScoreOfAForecastFollowsItsDefinitions(t *testing.T) {
	c := Curve{Band: slices.Repeat([]Interval{{10, 8, 12}}, 5)}
	c.Values = []float64{4, 6, 9, math.NaN(), 15}
	want := Score{Days: 2, MAE: 3, RelativeError: 0.25, BaselineMAE: 2, Coverage: 0.5, IntervalScore: 4 + 40*3.0/2}
	if got := c.score(1); *got != want {
		t.Errorf("got %+v, want %+v", *got, want)
	}
}

func TestBadFitProblemsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*FitProblem){
		"has the bounds":       func(p *FitProblem) { p.Unknowns[0].Low = 1 },
		"outside its bounds":   func(p *FitProblem) { p.Unknowns[0].Start = new(2.0) },
		"estimated twice":      func(p *FitProblem) { p.Unknowns[1].Name = "beta" },
		`did you mean "gamma"`: func(p *FitProblem) { p.Unknowns[1].Name = "gama" },
		"holds no data":        func(p *FitProblem) { p.Unknowns[0].From = 30 },
		"nobody migrates":      func(p *FitProblem) { p.Unknowns[0].Name = "migration" },
		"network lacks":        func(p *FitProblem) { p.Unknowns[0].Places = []int{1} },
		"nothing named":        func(p *FitProblem) { p.Observations[0].Expression = "J" },
		"cannot determine":     func(p *FitProblem) { p.Observations[0].Values = []float64{1, 2} },
		"no stage estimates":   func(p *FitProblem) { p.Stages = []Stage{{Unknowns: []string{"beta"}}} },
		"from any start":       func(p *FitProblem) { p.Observations[0].Expression = "log(-I)" },
	} {
		p := sirProblem("I")
		spoil(&p)
		if _, err := Fit(t.Context(), p, FitOptions{}); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFitStopsWhenItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Fit(ctx, sirProblem("I"), FitOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDelayedWeeklyReportsOfAShareGiveTheExactRates(t *testing.T) {
	p := sirProblem("new_I", "I")
	daily := p.Observations[0].Values
	weekly := slices.Repeat([]float64{math.NaN()}, len(daily))
	for end := 9; end <= 30; end += 7 {
		weekly[end] = 0.3 * (0.25*floats.Sum(daily[end-7:end]) + 0.75*floats.Sum(daily[end-8:end-1]))
	}
	p.Observations = []Observation{{Expression: "new_I", Values: weekly, Reporting: &Reporting{Share: 0.3, Period: 7, Delay: []float64{0, 0.25, 0.75}}}}
	wantEstimates(t, testenv.Must(Fit(t.Context(), p, FitOptions{})), 1e-5, 0.4, 0.1)
}

func TestDrawsCentreOnTheEstimatesAndAreAsWideAsTheirIntervals(t *testing.T) {
	r := testenv.Must(Fit(t.Context(), noisy(sirProblem("I", "R")), FitOptions{Draws: 4000}))
	for i, e := range r.Estimates {
		var values []float64
		for _, draw := range r.Sample {
			values = append(values, draw.Values[i])
		}
		got := stats.Central(values)
		testenv.Near(t, "the median", got.Estimate, e.Estimate, 0)
		testenv.Near(t, "the width", (got.High-got.Low)/(e.High-e.Low), 1, 0.05)
	}
}

func TestDrawsAlongACurvedRidgeStillFit(t *testing.T) {
	p := noisy(sirProblem("I"))
	p.Observations[0].Expression = "tested * positive * I"
	p.Unknowns = []Unknown{{Name: "tested", High: 2}, {Name: "positive", High: 2}}
	p.Scenario.Parameters = nil
	for _, draw := range testenv.Must(Fit(t.Context(), p, FitOptions{Draws: 20})).Sample {
		testenv.Near(t, "the product", draw.Values[0]*draw.Values[1], 1, 0.005)
	}
}

func TestAnUnknownIsDeterminedIfItsIntervalIsNarrowBesideItAndItsBounds(t *testing.T) {
	for _, c := range []struct {
		Interval
		low, high float64
		want      bool
	}{
		{Interval{10, 9, 11}, 0, 20, true},
		{Interval{10, 4, 16}, 0, 100, false},
		{Interval{10, 9, 11}, 8.5, 11.5, false},
		{Interval{0, 0, 0.5}, 0, 100, true},
	} {
		if got := determined(c.Interval, Unknown{Low: c.low, High: c.high}); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
