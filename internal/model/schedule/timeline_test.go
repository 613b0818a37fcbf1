package schedule_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

var populations = []float64{100, 200, 300, 400}

// follow visits each day of a seiiar scenario on four places and three links.
func follow(t *testing.T, s metapop.Scenario, level func(day int) float64, visit func(day int, line *schedule.Timeline, sys *compile.System)) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var places []odmatrix.Place
	var flows []odmatrix.Flow
	for i, people := range populations {
		places = append(places, odmatrix.Place{ID: strconv.Itoa(i), Population: people})
		flows = append(flows, odmatrix.Flow{Origin: "0", Destination: strconv.Itoa(i), Count: 10})
	}
	network, err := mobility.New(places, flows)
	check(err)
	s.Model, err = metapop.Builtin("seiiar")
	check(err)
	sys, err := compile.New(s.Model)
	check(err)
	line := schedule.New(network)
	check(line.Start(&s, sys))
	for day := range s.Days {
		_, err := line.Dawn(day, func(compile.Measure, []int) float64 { return level(day) })
		check(err)
		visit(day, line, sys)
	}
}

func near(a, b float64) bool { return testenv.Within(a, b, 1e-12) }

func cut(from, until, policy int, keep float64, links ...int) metapop.Intervention {
	return metapop.Intervention{From: from, Until: until, Policy: policy, Commuting: []metapop.LinkShare{{Links: links, Keep: keep}}}
}

func TestCutsMultiplyExceptWithinOnePolicy(t *testing.T) {
	s := metapop.Scenario{Days: 5, Interventions: []metapop.Intervention{cut(1, 3, 0, 0.7, 0, 2), cut(2, 4, 1, 0.3, 0, 1), cut(2, 4, 1, 0.5, 1, 2)}}
	want := [][]float64{nil, {0.7, 1, 0.7}, {0.21, 0.3, 0.35}, {0.3, 0.3, 0.5}, nil}
	follow(t, s, nil, func(day int, line *schedule.Timeline, _ *compile.System) {
		if !slices.EqualFunc(line.Keep(), want[day], near) {
			t.Errorf("day %d keeps %v, want %v", day, line.Keep(), want[day])
		}
	})
}

func TestATriggeredMeasureLeavesNoGapWhileItsConditionLasts(t *testing.T) {
	measure := cut(0, 0, 0, 0.5, 0)
	measure.When = &metapop.Trigger{Measure: "incidence", Window: 2, Per: 100, Above: 3, Lasts: 7, Places: []int{1}}
	// Two days of 4 cases pass 3 per 100 of 200 residents, from day 6 to day 35.
	cases := func(day int) float64 {
		if day >= 5 && day <= 35 {
			return 4
		}
		return 0
	}
	follow(t, metapop.Scenario{Days: 50, Interventions: []metapop.Intervention{measure}}, cases, func(day int, line *schedule.Timeline, _ *compile.System) {
		if acts := line.Keep() != nil; acts != (day >= 6 && day < 42) {
			t.Errorf("on day %d the measure acts: %v", day, acts)
		}
	})
}

func TestFormulasFollowSettingsAndScales(t *testing.T) {
	s := metapop.Scenario{
		Days:          3,
		Parameters:    []metapop.Setting{{Name: "r0", Value: 8}, {Name: "r0", Value: 2, Places: []int{1}, From: 1}},
		Interventions: []metapop.Intervention{{From: 2, Scale: map[string]float64{"r0": 0.5}, Places: []int{1, 2}}},
	}
	want := [][]float64{{1, 1, 1, 1}, {1, 0.25, 1, 1}, {1, 0.125, 0.5, 1}}
	follow(t, s, nil, func(day int, line *schedule.Timeline, sys *compile.System) {
		for place, beta := range want[day] {
			if got := line.Parameters(place)[slices.Index(sys.Parameters, "beta")]; !near(got, beta) {
				t.Errorf("day %d, place %d: beta is %g, want %g", day, place, got, beta)
			}
		}
	})
}

func TestSumsOverTripsEqualThoseTakenPairByPair(t *testing.T) {
	s := metapop.Scenario{Days: 1, Travel: 0.1, Interventions: []metapop.Intervention{{
		Travel: []metapop.TripShare{{Origins: []int{0, 1}, Destinations: []int{1, 2, 3}, Keep: 0.25}},
	}}}
	chance := func(from, to int) float64 {
		p := 0.1 * populations[to] / (1000 - populations[from])
		switch {
		case from == to:
			return 0
		case from < 2 && to > 0:
			return p / 4
		}
		return p
	}
	follow(t, s, nil, func(_ int, line *schedule.Timeline, _ *compile.System) {
		values := []float64{2, 3, 5, 7}
		outward := make([]float64, 4)
		inward := make([]float64, 4)
		line.Trips().Outward(outward, values)
		line.Trips().Inward(inward, values)
		for i := range values {
			var out, in float64
			for j, value := range values {
				out += chance(i, j) * value
				in += chance(j, i) * value
			}
			if !near(outward[i], out) || !near(inward[i], in) {
				t.Errorf("place %d: got %g and %g, want %g and %g", i, outward[i], inward[i], out, in)
			}
		}
	})
}
