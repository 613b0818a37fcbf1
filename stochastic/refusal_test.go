package stochastic_test

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

func TestCheckRefusesWhatCannotRun(t *testing.T) {
	late := metapop.Intervention{When: &metapop.Trigger{Measure: "I", Above: 500}, Scale: map[string]float64{"latent_period": 0.1}, Places: []int{2}}
	for want, s := range map[string]metapop.Scenario{
		"`steps_per_day` 10 ":   {Parameters: []metapop.Setting{{Name: "latent_period", Value: 0.1}}},
		"`steps_per_day` 4 ":    {Interventions: []metapop.Intervention{late}},
		"not negative":          {Parameters: []metapop.Setting{{Name: "infectious_period", Value: -2, From: 5}}},
		"where 60 live":         {Introductions: cases(3, 61)},
		"whole number":          {Introductions: cases(0, 2.5)},
		"but 900 live there":    {Initial: []metapop.Initial{{Compartment: "S", Count: 5}}},
		"has a delay":           {Model: builtin("si2r2")},
		"scenario has migratio": {Travel: 0.1, Migration: map[string]float64{}},
		"leave I at a rate of":  {Migration: map[string]float64{"I": 10}},
	} {
		s.Days = 10
		if s.Model == nil {
			s.Model = builtin("seiiar")
		}
		if err := byPlace(towns(), stochastic.Options{}).Check(&s); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}

func TestRefusalsCarryTheirSubjects(t *testing.T) {
	quick := []metapop.Setting{{Name: "gamma", Value: 9}}
	for want, s := range map[fault.Subject]metapop.Scenario{
		fault.Option("steps_per_day"): {Parameters: quick},
		fault.Transition(1):           {Parameters: quick},
		fault.Key("introduce"):        {Introductions: cases(3, 61)},
		fault.Key("initial"):          {Initial: []metapop.Initial{{Compartment: "S", Count: 5}}},
		fault.Key("travel"):           {Travel: 0.1, Migration: map[string]float64{}},
		fault.Key("migration"):        {Migration: map[string]float64{"I": 10}},
		fault.Key("model"):            {Model: builtin("si2r2")},
	} {
		s.Days = 10
		s.Model = cmp.Or(s.Model, builtin("sir"))
		bad, ok := errors.AsType[*fault.Error](byPlace(towns(), stochastic.Options{}).Check(&s))
		if !ok || !slices.Contains(bad.Subjects, want) {
			t.Errorf("got %v, want bad input about %v", bad, want)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, options := range []stochastic.Options{{StepsPerDay: 3}, {StepsPerDay: -2}, {StepsPerDay: 1e6}, {Groups: []int{0}}, {Groups: []int{0, 0, -1, 0}}} {
		if _, err := stochastic.NewEngine(towns(), options); !fault.Is(err) {
			t.Errorf("%+v gives %v", options, err)
		}
	}
}

func TestANegativeRateIsReportedWithItsTimePlaceAndState(t *testing.T) {
	s := &metapop.Scenario{Model: model(strings.Replace(markerModel, "beta * I / N", "(2 - t) * I / N", 1)), Days: 5, Introductions: cases(3, 6)}
	_, err := byPlace(towns(), stochastic.Options{}).NewRunner().Run(t.Context(), s, 1, 0)
	if want := `at day 2 in "place 3" (3), with I = 6, N = 57, the rate of S -> M is -0.02632`; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestAProbabilityAboveOneIsCappedAndFlagged(t *testing.T) {
	s := &metapop.Scenario{Model: model(markerModel), Days: 1, Introductions: cases(2, 100), Parameters: []metapop.Setting{{Name: "beta", Value: 50}}}
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		eachRun(t, byPlace(towns(), options), s, 1, 1, func(r *stochastic.Realization) {
			if !r.Capped || r.Row(3, 1)[0] != 0 {
				t.Errorf("capped is %v, and %d are still susceptible", r.Capped, r.Row(3, 1)[0])
			}
		})
	})
}

func TestIntroductionsTakeNonCommutersFirstAndReportAShortfall(t *testing.T) {
	n := network([]float64{100, 1e6}, [3]int{0, 1, 60})
	for count, arrival := range map[float64]int{40: -1, 41: 1} {
		s := &metapop.Scenario{
			Model: model(markerModel), Days: 9, Parameters: []metapop.Setting{{Name: "beta", Value: 60}},
			Introductions: append(cases(0, count), metapop.Introduction{Compartment: "I", Count: 7, Day: 9}),
		}
		bothSteppers(t, func(t *testing.T, options stochastic.Options) {
			eachRun(t, byPlace(n, options), s, 1, 20, func(r *stochastic.Realization) {
				if r.Places[1].Arrival != arrival || r.NotIntroduced != 7 {
					t.Errorf("%g cases reach the workplace on day %d, and %d later ones find nobody", count, r.Places[1].Arrival, r.NotIntroduced)
				}
			})
		})
	}
}

func TestACancelledEnsembleStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	visits := 0
	ensemble := stochastic.Ensemble{Scenario: comparedScenarios()["sir"], Runs: stochastic.FirstRuns(100), Workers: 1}
	err := byPlace(towns(), stochastic.Options{}).Run(ctx, ensemble, func(*stochastic.Realization) error {
		visits++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || visits != 1 {
		t.Errorf("got %v after %d realizations", err, visits)
	}
}
