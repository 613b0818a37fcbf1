package topologies

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/stochastic"
)

// summaries are the outcomes that concern the whole epidemic, with their words.
var summaries = map[string]string{
	"infections": "infections",
	"peak":       "people infected at the peak",
	"arrival":    "days until arrival",
	"reached":    "places reached",
}

// outcome is what topologies are ranked by.
type outcome struct {
	name string
	// column is that of a compartment or of its entries in the engines' rows, or -1 for one of the summaries.
	column int
	// entries tells that the column is summed over the days, and not read on the last.
	entries bool
	// area holds the places whose residents count, or is nil for all.
	area []int
}

// readOutcome takes a measure's name, or a map with it and places.
func (s *Study) readOutcome(f *yamlfile.Fields) {
	node := cmp.Or(f.Get("outcome"), yamlfile.Text("infections"))
	if node.Kind != yamlfile.KindMap {
		node = yamlfile.Map().With("measure", node)
	}
	o := &s.outcome
	g := node.Object(outcomeKeys)
	o.name = "infections"
	g.Text("measure", &o.name)
	var err error
	o.area, err = s.Scenario.Area(g)
	g.Check(err)
	measures := measure.Columns(s.Scenario.Model.Compartments)
	o.column = slices.Index(measures, o.name)
	daily := measure.Parse(o.name)
	switch {
	case o.column >= 0 && daily.Kind == measure.Entries:
		s.Outcome = "entries into " + daily.Compartment
		o.entries = true
	case o.column >= 0:
		s.Outcome = fmt.Sprintf("people in %s on the last day", o.name)
	case summaries[strings.ToLower(o.name)] != "":
		o.name = strings.ToLower(o.name)
		s.Outcome = summaries[o.name]
		s.Later = o.name == "arrival"
	default:
		g.Check(node.Get("measure").Fault(fmt.Sprintf("there is no outcome %.40q", o.name),
			fault.Suggest(o.name, append([]string{"infections", "peak", "arrival", "reached"}, measures...))))
	}
	if o.area != nil {
		s.Outcome += " in the chosen places"
	} else if s.Later {
		g.Check(node.Get("measure").Fault("arrival needs a destination", "write {measure: arrival, place: NAME}, or use places"))
	}
	f.Check(g.Err())
}

// groups returns the engines' option that makes the area a group of its own.
func (o *outcome) groups(places int) []int {
	if o.area == nil {
		return nil
	}
	groups := slices.Repeat([]int{1}, places)
	for _, place := range o.area {
		groups[place] = 0
	}
	return groups
}

// counts reports whether a place is in the area.
func (o *outcome) counts(place int) bool {
	_, within := slices.BinarySearch(o.area, place)
	return within || o.area == nil
}

// group is the area's number in the engines' results.
func (o *outcome) group() int {
	if o.area == nil {
		return 0
	}
	return 1
}

// score is what a topology comes to: a solution's figures, or the means of some realizations.
type score struct {
	outcome, infections, peak float64
	// margin is half the width of the paired interval of the benefit over the open network, or NaN.
	margin float64
}

// epidemic is a solution or a realization, among the residents of the area.
type epidemic[T int64 | float64] struct {
	days, arrival    int
	infections, peak T
	row              func(group, day int) []T
	// places are all those of the network.
	places  int
	reached func(place int) bool
}

func (o *outcome) ofSolution(r *deterministic.Solution) score {
	area := r.Groups[o.group()]
	return scoreOf(o, epidemic[float64]{
		days: r.Days(), arrival: area.Arrival, infections: area.FinalSize, peak: area.Peak, row: r.Row,
		places: len(r.Places), reached: func(place int) bool { return r.Places[place].Arrival >= 0 },
	})
}

func (o *outcome) ofRealization(r *stochastic.Realization) score {
	area := r.Groups[o.group()]
	return scoreOf(o, epidemic[int64]{
		days: r.Days(), arrival: area.Arrival, infections: area.FinalSize, peak: area.Peak, row: r.Row,
		places: len(r.Places), reached: func(place int) bool { return r.Places[place].Arrival >= 0 },
	})
}

// scoreOf takes the outcome from one epidemic. Where that never arrives, it counts the day after the last.
func scoreOf[T int64 | float64](o *outcome, c epidemic[T]) score {
	var value T
	switch {
	case o.entries:
		for day := range c.days + 1 {
			value += c.row(o.group(), day)[o.column]
		}
	case o.column >= 0:
		value = c.row(o.group(), c.days)[o.column]
	case o.name == "infections":
		value = c.infections
	case o.name == "peak":
		value = c.peak
	case o.name == "arrival" && c.arrival < 0:
		value = T(c.days + 1)
	case o.name == "arrival":
		value = T(c.arrival)
	default:
		for place := range c.places {
			if o.counts(place) && c.reached(place) {
				value++
			}
		}
	}
	return score{outcome: float64(value), infections: float64(c.infections), peak: float64(c.peak)}
}
