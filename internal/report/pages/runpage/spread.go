package runpage

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// maxArrivalRows is the most groups or places in the chart of arrivals.
const maxArrivalRows = 24

// likely reports whether the epidemic reaches a place in about half of the outbreaks or more.
func (s *ensemble) likely(p *place) bool {
	return p.reached > 0 && p.reached >= s.OutbreakChance.Estimate/2
}

// byArrival returns the places likely to be reached, in that order, and then the others by their chance.
// A rare arrival may well be an early one, and must not head the list.
func (s *ensemble) byArrival(places []place) []place {
	rank := func(p *place) float64 {
		if s.likely(p) {
			return p.arrivalDay.Estimate
		}
		return float64(s.Days) + 2 - p.reached
	}
	return sorted(places, func(a, b *place) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.population, a.population))
	})
}

// sorted returns a sorted copy. It moves pointers, as places are large.
func sorted(places []place, compare func(a, b *place) int) []place {
	pointers := make([]*place, len(places))
	for i := range places {
		pointers[i] = &places[i]
	}
	slices.SortFunc(pointers, func(a, b *place) int { return cmp.Or(compare(a, b), cmp.Compare(a.id, b.id)) })
	ordered := make([]place, len(places))
	for i, p := range pointers {
		ordered[i] = *p
	}
	return ordered
}

// regions returns the groups or, where there are none, the places, in order of arrival.
func (s *ensemble) regions() []place {
	if len(s.groups) > 1 {
		return s.byArrival(s.groups)
	}
	return s.byArrival(s.places)
}

func (s *ensemble) spread() chart.Section {
	section := chart.Section{Title: "Spread"}
	if s.Places == 1 {
		return section
	}
	if spread, ok := s.spreadMap(); ok {
		section.Blocks = append(section.Blocks, spread)
	}
	if s.SeededEverywhere() {
		return section
	}
	arrivals := s.arrivals()
	distances, ok := s.distances()
	arrivals.Half = ok
	section.Blocks = append(section.Blocks, arrivals)
	if ok {
		section.Blocks = append(section.Blocks, distances)
	}
	return section
}

func (s *ensemble) spreadMap() (chart.SpreadMap, bool) {
	spread := chart.SpreadMap{Title: "Map of the epidemic", File: "arrival-map", Start: s.start, Days: s.frames.days}
	nodes := make([]chart.Node, len(s.places))
	unplaced := 0
	for i, p := range s.places {
		nodes[i] = chart.Node{ID: p.id, Name: p.name, Lat: p.lat, Lon: p.lon, Located: !math.IsNaN(p.lat), Size: p.population, Value: p.arrivalDay.Estimate}
		if !nodes[i].Located {
			unplaced++
		}
		spread.Places = append(spread.Places, chart.SpreadPlace{
			Node: nodes[i], Group: p.group, Infected: s.frames.infected[p.id], Reached: p.reached, PeakDay: p.peakDay.Estimate, AttackRate: p.attackRate.Estimate,
		})
	}
	spread.Caption = "Point at a place for its figures. The daily counts are means of "
	if s.MapRuns < s.Runs {
		spread.Caption += "the first "
	}
	spread.Caption += text.Plural(s.MapRuns, "realization") + "."
	if unplaced > 0 {
		spread.Caption += " Left out for want of coordinates: " + text.Plural(unplaced, "place") + "."
	}
	if s.Modelled {
		spread.Caption += " The flows between places are modelled."
	}
	return spread, s.MapRuns > 0 && chart.Mappable(nodes)
}

func (s *ensemble) arrivalAxis() chart.Axis {
	if s.start.IsZero() {
		return chart.Axis{Label: "Day of the first infection"}
	}
	return chart.Axis{Label: "Date of the first infection", Start: s.start}
}

func (s *ensemble) arrivals() chart.Figure {
	figure := chart.Figure{Title: "Order of arrival", Caption: "Median and 95% range, among the realizations that reach it."}
	if len(s.groups) > 1 {
		figure.Title += " by " + s.Level
	}
	regions := s.regions()
	if len(regions) > maxArrivalRows {
		figure.Caption += fmt.Sprintf(" These are the first %d of %s.", maxArrivalRows, text.Count(float64(len(regions))))
		regions = regions[:maxArrivalRows]
	}
	bars := chart.Bars{X: s.arrivalAxis()}
	days := chart.Series{Style: chart.Points}
	rare := false
	for _, p := range regions {
		label := p.name
		if p.reached < 0.95 {
			label += " (" + text.Percent(p.reached) + ")"
			rare = true
		}
		bars.Labels = append(bars.Labels, label)
		days.Y = append(days.Y, math.Round(p.arrivalDay.Estimate))
		days.Low = append(days.Low, math.Round(p.arrivalDay.Low))
		days.High = append(days.High, math.Round(p.arrivalDay.High))
	}
	if rare {
		figure.Caption += " In brackets, the chance of being reached, where it is under 95%."
	}
	bars.Series = []chart.Series{days}
	figure.Chart = bars
	return figure
}

// distances plots arrival against effective distance, if enough places have both.
func (s *ensemble) distances() (chart.Figure, bool) {
	points := chart.Series{Style: chart.Points}
	for _, p := range sorted(s.places, func(a, b *place) int { return cmp.Compare(b.population, a.population) }) {
		if s.likely(&p) && !math.IsNaN(p.distance) {
			points.X = append(points.X, p.distance)
			points.Y = append(points.Y, p.arrivalDay.Estimate)
			points.Labels = append(points.Labels, p.name)
		}
	}
	caption := "Each point is the median of a place that is likely to be reached. Effective distance is the shortest path from where the epidemic starts, when a link's " +
		"length is 1 − log of its share of the commuters who leave a place."
	if s.Modelled {
		caption += " The flows are modelled."
	}
	if r := stat.Correlation(points.X, points.Y, nil); len(points.X) >= 10 && !math.IsNaN(r) {
		caption += fmt.Sprintf(" The correlation is %.2f.", r)
	}
	plot := chart.XY{X: chart.Axis{Label: "Effective distance"}, Y: s.arrivalAxis(), Series: []chart.Series{points}, Tall: true}
	return chart.Figure{Title: "Arrival against effective distance", Caption: caption, Half: true, Chart: plot}, len(points.X) >= 3
}
