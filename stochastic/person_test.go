package stochastic_test

import (
	"math/rand/v2"
	"testing"

	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// The two steppers share their bookkeeping, so the law is also written out here person by person, with
// no code in common: seiiar from 20 cases in place 0, with half the commuters at home on days 4 to 9.
const (
	personDays                    = 16
	personR0, personLatent        = 5.0, 2.0
	personInfectious, personCases = 4.0, 20
)

type person struct {
	home, work, compartment int
	stops                   bool
}

func everyone(n *mobility.Network, rng *rand.Rand) (people []person) {
	for home, place := range n.Places() {
		first := len(people)
		for _, link := range n.LinksFrom(home) {
			stopping := (link.Commuters + rng.IntN(2)) / 2
			for rank := range link.Commuters {
				people = append(people, person{home: home, work: link.Work, stops: rank < stopping})
			}
		}
		for len(people)-first < int(place.Population) {
			people = append(people, person{home: home, work: home})
		}
		for i := 1; home == 0 && i <= personCases; i++ {
			people[len(people)-i].compartment = 2
		}
	}
	return people
}

func halfDay(people []person, where func(*person) int, rng *rand.Rand) {
	const s, e, i, ia, r = 0, 1, 2, 3, 4
	const beta = personR0 / personInfectious / (1.0/3 + 2.0/3*0.5)
	var present, infectious [4]float64
	for j := range people {
		p := &people[j]
		present[where(p)]++
		infectious[where(p)] += [...]float64{i: 1, ia: 0.5, r: 0}[p.compartment]
	}
	for j := range people {
		switch p, u := &people[j], 2*rng.Float64(); {
		case p.compartment == s && u < beta*infectious[where(p)]/present[where(p)]:
			p.compartment = e
		case p.compartment == e && u < 1.0/3/personLatent:
			p.compartment = i
		case p.compartment == e && u < 1/personLatent:
			p.compartment = ia
		case (p.compartment == i || p.compartment == ia) && u < 1/personInfectious:
			p.compartment = r
		}
	}
}

func personByPerson(n *mobility.Network, rng *rand.Rand) (values []float64) {
	people := everyone(n, rng)
	for day := range personDays {
		halfDay(people, func(p *person) int {
			if p.stops && day >= 4 && day < 10 {
				return p.home
			}
			return p.work
		}, rng)
		halfDay(people, func(p *person) int { return p.home }, rng)
		if (day+1)%4 == 0 {
			counts := make([]float64, 4*5)
			for _, p := range people {
				counts[5*p.home+p.compartment]++
			}
			values = append(values, counts...)
		}
	}
	return values
}

func TestBothSteppersFollowTheLawWrittenPersonByPerson(t *testing.T) {
	t.Parallel()
	const runs = 2500
	n := towns()
	rng := rand.New(rand.NewPCG(1, 2))
	var want sample
	for range runs {
		want.add(personByPerson(n, rng))
	}
	engineSample := func(t *testing.T, options stochastic.Options, r0 float64) (got sample) {
		s := &metapop.Scenario{
			Model: builtin("seiiar"), Days: personDays, Introductions: cases(0, personCases),
			Parameters: []metapop.Setting{{Name: "r0", Value: r0}, {Name: "latent_period", Value: personLatent}, {Name: "infectious_period", Value: personInfectious}},
			Interventions: []metapop.Intervention{{
				From: 4, Until: 10, Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.5}},
			}},
		}
		eachRun(t, byPlace(n, options), s, 1, 2*runs, func(r *stochastic.Realization) {
			var values []float64
			for day := 4; day <= personDays; day += 4 {
				for place := range 4 {
					for _, people := range r.Row(1+place, day)[:5] {
						values = append(values, float64(people))
					}
				}
			}
			got.add(values)
		})
		return got
	}
	bothSteppers(t, func(t *testing.T, options stochastic.Options) {
		checkAlike(t, engineSample(t, options, personR0), want)
	})
	checkErrorShows(t, engineSample(t, stochastic.Options{}, 1.02*personR0), want)
}
