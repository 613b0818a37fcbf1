package deterministic_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// longhand is sirs on a network, with an equation for every group, integrated by the classical method.
type longhand struct {
	groups []group
	y      []float64 // for each group: S, I, R, and the entries into I
	beta   func(place, day int) float64
}

// group is people who live in one place and, on days when away says so, spend the daytime in another.
type group struct {
	home, work int
	away       func(day int) bool
}

func always(int) bool { return true }

func (l *longhand) add(g group, people float64) {
	l.groups = append(l.groups, g)
	l.y = append(l.y, people, 0, 0, 0)
}

func (l *longhand) slope(y []float64, day int, daytime bool) []float64 {
	var present, infectious [4]float64
	sites := make([]int, len(l.groups))
	dy := make([]float64, len(y))
	for i, g := range l.groups {
		sites[i] = g.home
		if daytime && g.away(day) {
			sites[i] = g.work
		}
		present[sites[i]] += floats.Sum(y[4*i:][:3])
		infectious[sites[i]] += y[4*i+1]
	}
	for i, site := range sites {
		if present[site] > 0 {
			infections := l.beta(site, day) * y[4*i] * infectious[site] / present[site]
			recoveries := 0.1 * y[4*i+1]
			waning := y[4*i+2] / 180
			copy(dy[4*i:], []float64{waning - infections, infections - recoveries, recoveries - waning, infections})
		}
	}
	return dy
}

func (l *longhand) halfDay(slope func(y []float64) []float64) {
	const steps, h = 25, 0.02
	stage := func(h float64, k []float64) []float64 {
		return slope(floats.AddScaledTo(make([]float64, len(k)), l.y, h, k))
	}
	for range steps {
		k1 := slope(l.y)
		k2 := stage(h/2, k1)
		k3 := stage(h/2, k2)
		for i, k4 := range stage(h, k3) {
			l.y[i] += h / 6 * (k1[i] + 2*k2[i] + 2*k3[i] + k4)
		}
	}
}

// check compares the end of a day with a solution by place, and clears the entries.
func (l *longhand) check(t *testing.T, s *deterministic.Solution, day int) {
	t.Helper()
	var want [4][4]float64
	for i, g := range l.groups {
		floats.Add(want[g.home][:], l.y[4*i:][:4])
		l.y[4*i+3] = 0
	}
	for place := range want {
		for i, measure := range []string{"S", "I", "R", "new_I"} {
			got := s.Row(1+place, day)[slices.Index(s.Measures, measure)]
			near(t, fmt.Sprintf("%s of place %d on day %d", measure, place, day), got, want[place][i], 1e-7, 1)
		}
	}
}

// withStayers starts with one group for each place, of which the first holds ten cases.
func withStayers(network *mobility.Network, commuting bool) *longhand {
	l := &longhand{beta: func(int, int) float64 { return 0.4 }}
	for i, place := range network.Places() {
		l.add(group{i, i, always}, place.Population)
		for _, link := range network.LinksFrom(i) {
			if commuting {
				l.y[4*i] -= float64(link.Commuters)
			}
		}
	}
	l.y[0], l.y[1] = l.y[0]-10, 10
	return l
}

var everyLink = []int{0, 1, 2, 3, 4, 5}

func cut(from, until int, keep float64) metapop.Intervention {
	return metapop.Intervention{From: from, Until: until, Commuting: []metapop.LinkShare{{Links: everyLink, Keep: keep}}}
}

func TestCommutingEqualsAnEquationForEveryGroup(t *testing.T) {
	network := towns(1)
	scenario := outbreak(builtin("sirs"), 40, 10)
	scenario.Parameters = []metapop.Setting{{Name: "beta", Value: 0.9, Places: []int{1}, From: 5, Until: 25}}
	scenario.Interventions = []metapop.Intervention{
		cut(8, 20, 0.7), cut(12, 16, 0.3),
		{From: 22, Scale: map[string]float64{"beta": 0.5}},
	}
	s := solve(t, network, scenario, deterministic.Options{Groups: eachTown})

	l := withStayers(network, true)
	l.beta = func(place, day int) float64 {
		beta := 0.4
		if place == 1 && day >= 5 && day < 25 {
			beta = 0.9
		}
		if day >= 22 {
			beta /= 2
		}
		return beta
	}
	for _, link := range network.Links() {
		people := float64(link.Commuters)
		l.add(group{link.Home, link.Work, always}, 0.21*people)
		l.add(group{link.Home, link.Work, func(day int) bool { return day < 12 || day >= 16 }}, 0.49*people)
		l.add(group{link.Home, link.Work, func(day int) bool { return day < 8 || day >= 20 }}, 0.3*people)
	}
	for day := range scenario.Days {
		l.halfDay(func(y []float64) []float64 { return l.slope(y, day, true) })
		l.halfDay(func(y []float64) []float64 { return l.slope(y, day, false) })
		l.check(t, s, day+1)
	}
	near(t, "commuter-days lost", s.CommuterDaysLost, 1750*(8*0.3+4*0.79), 1e-12, 0)
}

func TestOccasionalTravellersAreDrawnAnewEachDay(t *testing.T) {
	const chance = 0.2
	network := towns(1)
	scenario := outbreak(builtin("sirs"), 30, 10)
	scenario.Travel = chance
	scenario.Interventions = []metapop.Intervention{{Travel: []metapop.TripShare{{Origins: []int{0}, Destinations: []int{2}, Keep: 0.25}}}}
	s := solve(t, network, scenario, deterministic.Options{Groups: eachTown})

	l := withStayers(network, true)
	places := network.Places()
	for _, link := range network.Links() {
		l.add(group{link.Home, link.Work, always}, float64(link.Commuters))
	}
	regulars := len(l.groups)
	for day := range scenario.Days {
		dawn := slices.Clone(l.y)
		for home := range places {
			for work := range places {
				share := chance * places[work].Population / (7800 - places[home].Population)
				if home == 0 && work == 2 {
					share /= 4
				}
				l.add(group{home, work, always}, 0)
				if work != home {
					floats.AddScaled(l.y[len(l.y)-4:], share, dawn[4*home:][:4])
					floats.AddScaled(l.y[4*home:][:4], -share, dawn[4*home:][:4])
				}
			}
		}
		l.halfDay(func(y []float64) []float64 { return l.slope(y, day, true) })
		for i := regulars; i < len(l.groups); i++ {
			floats.Add(l.y[4*l.groups[i].home:][:4], l.y[4*i:][:4])
		}
		l.groups = l.groups[:regulars]
		l.y = l.y[:4*regulars]
		l.halfDay(func(y []float64) []float64 { return l.slope(y, day, false) })
		l.check(t, s, day+1)
	}
}

func TestMigrationFollowsTheLaplacian(t *testing.T) {
	network := towns(1)
	scenario := outbreak(builtin("sirs"), 40, 10)
	scenario.Migration = map[string]float64{"S": 0.5, "I": 0.1}
	scenario.Interventions = []metapop.Intervention{cut(10, 20, 0.4)}
	s := solve(t, network, scenario, deterministic.Options{Groups: eachTown})

	l := withStayers(network, false)
	for day := range scenario.Days {
		slope := func(y []float64) []float64 {
			dy := l.slope(y, day, false)
			for _, link := range network.Links() {
				for c, strength := range []float64{0.5, 0.1} {
					flow := strength * float64(link.Commuters) / network.Places()[link.Home].Population * y[4*link.Home+c]
					if day >= 10 && day < 20 {
						flow *= 0.4
					}
					dy[4*link.Home+c] -= flow
					dy[4*link.Work+c] += flow
				}
			}
			return dy
		}
		l.halfDay(slope)
		l.halfDay(slope)
		l.check(t, s, day+1)
	}
}

// Past 32 places, a model with switches is integrated place by place. Empty places change nothing else.
func TestPlacesIntegratedApartAgreeWithPlacesIntegratedTogether(t *testing.T) {
	few := towns(10)
	scenario := outbreak(builtin("si2r2"), 90, 100)
	scenario.Parameters = []metapop.Setting{{Name: "sigma", Value: 0.08}, {Name: "tau", Value: 7.3, Places: []int{1}}}
	together := solve(t, few, scenario, deterministic.Options{})
	apart := solve(t, padded(few), scenario, deterministic.Options{})
	for day := range scenario.Days + 1 {
		for i, want := range together.Row(0, day) {
			near(t, fmt.Sprint(together.Measures[i], " on day ", day), apart.Row(0, day)[i], want, 1e-6, 1)
		}
	}
	near(t, "the peak's time", apart.Peaks[1].Time, together.Peaks[1].Time, 0.01, 0)
}

func TestFullCordonLetsNothingOut(t *testing.T) {
	for _, migration := range []map[string]float64{nil, {"S": 1, "I": 1}} {
		scenario := outbreak(builtin("sir"), 60, 10)
		scenario.Migration = migration
		scenario.Interventions = []metapop.Intervention{cut(0, 0, 0)}
		s := solve(t, towns(1), scenario, deterministic.Options{})
		alone := solve(t, single(5000), outbreak(builtin("sir"), 60, 10), deterministic.Options{})
		near(t, "the final size inside", s.Places[0].FinalSize, alone.Groups[0].FinalSize, 1e-8, 0)
		for _, outside := range s.Places[1:] {
			if outside.FinalSize != 0 || outside.Arrival != -1 {
				t.Errorf("a place outside has %+v", outside)
			}
		}
	}
}

func TestTriggerActsLikeTheDatesOnWhichItFires(t *testing.T) {
	for _, migration := range []map[string]float64{nil, {"S": 0.2, "I": 0.2}} {
		scenario := outbreak(builtin("sir"), 80, 10)
		options := deterministic.Options{Groups: eachTown}
		scenario.Migration = migration
		measure := cut(0, 0, 0.5)
		measure.Scale = map[string]float64{"beta": 0.2}
		measure.When = &metapop.Trigger{Measure: "new_I", Window: 3, Per: 1000, Above: 30, Lasts: 7, Places: []int{0}}
		scenario.Interventions = []metapop.Intervention{measure}
		triggered := solve(t, towns(1), scenario, options)

		scenario.Interventions = nil
		measure.When = nil
		for day, until := 3, 0; day < scenario.Days; day++ {
			if triggered.Row(1, day)[4]+triggered.Row(1, day-1)[4]+triggered.Row(1, day-2)[4] > 150 {
				measure.From = max(day, until)
				measure.Until = day + 7
				until = day + 7
				scenario.Interventions = append(scenario.Interventions, measure)
			}
		}
		if len(scenario.Interventions) < 3 {
			t.Fatalf("the trigger fired %d times", len(scenario.Interventions))
		}
		dated := solve(t, towns(1), scenario, options)
		near(t, "the final size", triggered.Groups[0].FinalSize, dated.Groups[0].FinalSize, 1e-8, 0)
		near(t, "commuter-days lost", triggered.CommuterDaysLost, dated.CommuterDaysLost, 1e-12, 0)
	}
}

func TestIntroductionsTakeCommutersOnceStayersRunOut(t *testing.T) {
	// Of the 800 people of place 2, 300 stay. Nobody infects, and introduced cases only recover.
	scenario := &metapop.Scenario{
		Model: builtin("sir"), Days: 10, Parameters: []metapop.Setting{{Name: "beta"}},
		Introductions: []metapop.Introduction{{Place: 2, Compartment: "I", Count: 500, Day: 3}, {Place: 2, Compartment: "I", Count: 400, Day: 10}},
	}
	s := solve(t, towns(1), scenario, deterministic.Options{})
	near(t, "I on day 2", total(s, "I", 2), 0, 0, 0)
	near(t, "I on day 3", total(s, "I", 3), 500, 1e-12, 0)
	near(t, "new_I on day 3", total(s, "new_I", 3), 0, 0, 0)
	near(t, "I on day 10", total(s, "I", 10), 300+500*0.4965853037914, 1e-9, 0)
	if s.Places[2].Arrival != 3 || len(s.Warnings) != 1 {
		t.Errorf("arrival on day %d, and warnings %q", s.Places[2].Arrival, s.Warnings)
	}
}

func TestReusedSolverGivesTheSameBitsAsANewOne(t *testing.T) {
	options := deterministic.Options{Groups: eachTown}
	solver := testenv.Must(deterministic.NewSolver(towns(1), options))
	sirs := builtin("sirs")
	delayed := builtin("si2r2")
	for i, model := range []*metapop.Model{sirs, sirs, sirs, sirs, delayed, delayed, delayed, delayed, sirs} {
		scenario := outbreak(model, 30-i, float64(5+i))
		if i%2 == 0 {
			scenario.Interventions = []metapop.Intervention{cut(i, 20, 0.5)}
		}
		if i%4 > 1 {
			scenario.Migration = map[string]float64{"S": 0.3, model.Infected[0]: 0.1}
		}
		got := testenv.Must(solver.Solve(t.Context(), scenario))
		want := solve(t, towns(1), scenario, options)
		if fmt.Sprint(*got) != fmt.Sprint(*want) {
			t.Errorf("scenario %d differs", i)
		}
	}
}
