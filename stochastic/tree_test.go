package stochastic_test

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

func TestTreesAddUpToTheDailyCounts(t *testing.T) {
	for name, s := range lineageScenarios() {
		t.Run(name, func(t *testing.T) {
			engine := byPlace(towns(), stochastic.Options{Trees: true, StepsPerDay: 4}).HandOverAt(10)
			eachRun(t, engine, s, 1, 3, func(r *stochastic.Realization) { checkCounts(t, s, r) })
		})
	}
	for name, s := range agedLineageScenarios() {
		t.Run("ages "+name, func(t *testing.T) {
			eachRun(t, byPlace(villages(), stochastic.Options{Trees: true}), s, 1, 3, func(r *stochastic.Realization) { checkCounts(t, s, r) })
		})
	}
}

// checkCounts compares each place's prevalence, day by day, and its final size with those of the tree.
func checkCounts(t *testing.T, s *metapop.Scenario, r *stochastic.Realization) {
	t.Helper()
	for place, outcome := range r.Places {
		cases := slices.DeleteFunc(slices.Clone(r.Tree), func(in stochastic.Infection) bool { return in.Home != place })
		people := map[int64]bool{}
		for _, in := range cases {
			people[in.Person] = true
		}
		if int64(len(people)) != outcome.FinalSize {
			t.Errorf("place %d has %d people in the tree, and a final size of %d", place, len(people), outcome.FinalSize)
		}
		for day := range r.Days() + 1 {
			var unexplained int64
			for c, name := range s.Model.Compartments {
				if slices.Contains(s.Model.Infected, name) {
					unexplained += r.Row(1+place, day)[c]
				}
			}
			for _, in := range cases {
				if in.Day <= day && in.End > float64(day) {
					unexplained--
				}
			}
			if unexplained != 0 {
				t.Fatalf("on day %d, place %d has %d more infected than its tree", day, place, unexplained)
			}
		}
	}
}

func TestAnInfectorIsInfectedAndPresentAtTheTime(t *testing.T) {
	s := lineageScenarios()["restrictions"]
	eachRun(t, byPlace(towns(), stochastic.Options{Trees: true}), s, 1, 5, func(r *stochastic.Realization) {
		mayBeIn := func(person stochastic.Infection, in stochastic.Infection) bool {
			restricted := in.Day > 3 && in.Day <= 16
			if !in.Daytime || restricted && in.Place == person.Home {
				return in.Place == person.Home
			}
			return in.Place == person.Work
		}
		for i, in := range r.Tree {
			if in.Seeded != (in.Infector < 0) || in.Infector >= i {
				t.Fatalf("case %d is %+v", i, in)
			}
			if in.Seeded {
				continue
			}
			if by := r.Tree[in.Infector]; by.Time >= in.Time || by.End < in.Time || !mayBeIn(by, in) || !mayBeIn(in, in) {
				t.Fatalf("%+v cannot have infected %+v", by, in)
			}
		}
	})
}

func TestWithTravelEveryContactHasAnInfector(t *testing.T) {
	s := lineageScenarios()["sis travel"]
	abroad := 0
	eachRun(t, byPlace(towns(), stochastic.Options{Trees: true, StepsPerDay: 4}), s, 1, 3, func(r *stochastic.Realization) {
		for _, in := range r.Tree[20:] {
			if in.Infector < 0 || r.Tree[in.Infector].End < in.Time {
				t.Fatalf("%+v has no infector who was infected then", in)
			}
			by := r.Tree[in.Infector]
			if by.Link >= 0 && in.Daytime && by.Work != in.Place {
				t.Fatalf("%+v was not there to infect %+v", by, in)
			}
			if in.Place != in.Home && in.Place != in.Work {
				abroad++
			}
		}
	})
	if abroad == 0 {
		t.Error("nobody was infected on a trip")
	}
}
