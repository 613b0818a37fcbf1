package schedule

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/metapop"
)

type trigger struct {
	*metapop.Trigger
	measure compile.Measure
	// limit is the threshold on the sum of the window, or on its mean if the measure counts people.
	limit  float64
	window []float64 // a ring of the latest days
	until  int
}

func (t *Timeline) startTriggers() error {
	t.triggers = slices.Grow(t.triggers[:0], len(t.acting))[:len(t.acting)]
	for i := range t.triggers {
		when := t.scenario.Interventions[i].When
		if when == nil {
			continue
		}
		measure, err := t.system.Measure(when.Measure)
		if err != nil {
			return err
		}
		measure.Ages = when.Ages
		limit := when.Above
		if when.Per > 0 {
			limit *= t.residents(when.Places, when.Ages) / when.Per
		}
		days := min(max(when.Window, 1), t.scenario.Days+1)
		t.triggers[i] = trigger{when, measure, limit, zeroed(t.triggers[i].window, days), 0}
	}
	return nil
}

// residents counts the people of some ages who live in some places (nil means all).
func (t *Timeline) residents(places []int, ages metapop.AgeSet) (total float64) {
	for place := range t.among(places) {
		if ages.All() {
			total += t.places[place]
			continue
		}
		for age := range ages.Among(t.scenario.Ages.Count()) {
			total += float64(t.scenario.Ages.Residents[place][age])
		}
	}
	return total
}

// check records the day's measure, and reports whether the intervention acts. The window fills before
// the intervention's period too, but the trigger fires only inside it.
func (g *trigger) check(day int, inPeriod bool, observe Observer) bool {
	g.window[day%len(g.window)] = observe(g.measure, g.Places)
	if !inPeriod {
		return false
	}
	level := 0.0
	for _, value := range g.window {
		level += value
	}
	if !g.measure.CountsEvents() {
		level /= float64(min(day+1, len(g.window)))
	}
	if level > g.limit {
		g.until = day + max(g.Lasts, 1)
	}
	return day < g.until
}
