package outcome

import (
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/stochastic"
)

// Observer watches the epidemics of one scenario among the residents of an area.
type Observer struct {
	// area lists places in rising order, or is nil for all.
	area   []int
	places int
	// howToChoose tells the user how to give an area.
	howToChoose string
	// columns names the measures in the engines' daily rows, and those at the indices incidence add up to incidence.
	columns   []string
	incidence []int
	// asked are the outcomes of the scenario's own key. Those that select places cannot be taken in an area too, so
	// elsewhere has only their names.
	asked     []*measure.Gauge
	elsewhere []string
	// groups is the engines' option of that name.
	groups []int
}

// NewObserver reads the area from the keys place, places and except. howToChoose is the remedy where an outcome needs
// an area, and they give none.
func NewObserver(s *scenario.Scenario, f *yamlfile.Fields, howToChoose string) (*Observer, error) {
	area, err := s.Area(f)
	if err != nil {
		return nil, err
	}
	system, err := compile.New(s.Model)
	if err != nil {
		return nil, s.Locate(err)
	}
	w := &Observer{
		area: area, places: len(s.Network.Places()), howToChoose: howToChoose,
		columns: measure.Columns(s.Model.Compartments), incidence: system.IncidenceColumns(),
	}
	w.setGroups(s)
	for i := range s.Outcomes {
		if o := &s.Outcomes[i]; area == nil || o.Places == nil {
			w.asked = append(w.asked, s.Gauge(o, w.groups))
		} else {
			w.elsewhere = append(w.elsewhere, o.Figures()...)
		}
	}
	return w, nil
}

// setGroups makes the area a group of its own. Without one, it keeps the scenario's groups if an outcome selects some.
func (w *Observer) setGroups(s *scenario.Scenario) {
	if w.area != nil {
		w.groups = slices.Repeat([]int{1}, w.places)
		for _, place := range w.area {
			w.groups[place] = 0
		}
	} else if slices.ContainsFunc(s.Outcomes, func(o scenario.Outcome) bool { return o.Places != nil }) {
		w.groups = s.Groups
	}
}

// Groups returns the option with which the engine must be set up.
func (w *Observer) Groups() []int { return w.groups }

// group is the area's number in the engines' results, where 0 is the whole network.
func (w *Observer) group() int {
	if w.area == nil {
		return 0
	}
	return 1
}

// Epidemic is a realization or a solution, seen in the observer's area. It is valid as long as that is.
type Epidemic struct {
	observer *Observer
	// arrival is -1 for never.
	days, arrival, peakDay int
	finalSize, peak        float64
	at                     func(day, column int) float64
	reached                func(place int) bool
	figures                func(*measure.Gauge) []float64
}

// Realization returns a result of the stochastic engine as an epidemic.
func (w *Observer) Realization(r *stochastic.Realization) *Epidemic {
	area := r.Groups[w.group()]
	return &Epidemic{
		observer: w, days: r.Days(), arrival: area.Arrival, peakDay: area.PeakDay, finalSize: float64(area.FinalSize), peak: float64(area.Peak),
		at:      func(day, column int) float64 { return float64(r.Row(w.group(), day)[column]) },
		reached: func(place int) bool { return r.Places[place].Arrival >= 0 },
		figures: func(g *measure.Gauge) []float64 { return measure.AppendFigures(nil, g, r, w.group(), measure.AllAges) },
	}
}

// Solution returns a result of the deterministic engine as an epidemic.
func (w *Observer) Solution(s *deterministic.Solution) *Epidemic {
	area := s.Groups[w.group()]
	return &Epidemic{
		observer: w, days: s.Days(), arrival: area.Arrival, peakDay: area.PeakDay, finalSize: area.FinalSize, peak: area.Peak,
		at:      func(day, column int) float64 { return s.Row(w.group(), day)[column] },
		reached: func(place int) bool { return s.Places[place].Arrival >= 0 },
		figures: func(g *measure.Gauge) []float64 { return measure.AppendFigures(nil, g, s, w.group(), measure.AllAges) },
	}
}

// Size returns the number of people ever infected, and the most at once.
func (e *Epidemic) Size() (infections, peak float64) { return e.finalSize, e.peak }

// Curve returns the infections up to each day.
func (e *Epidemic) Curve() Curve {
	return NewCurve(e.days, func(day int) (infections float64) {
		for _, column := range e.observer.incidence {
			infections += e.at(day, column)
		}
		return infections
	})
}

func (e *Epidemic) infections() float64 { return e.finalSize }

func (e *Epidemic) sum(column int) (total float64) {
	for day := range e.days + 1 {
		total += e.at(day, column)
	}
	return total
}

// arrivalDay is the day after the last if the epidemic never arrives.
func (e *Epidemic) arrivalDay() float64 {
	if e.arrival < 0 {
		return float64(e.days + 1)
	}
	return float64(e.arrival)
}

func (e *Epidemic) placesReached() (count float64) {
	area := e.observer.area
	for place := range e.observer.places {
		_, within := slices.BinarySearch(area, place)
		if (within || area == nil) && e.reached(place) {
			count++
		}
	}
	return count
}
