package run

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// outcome sums up the epidemic in one place or group. Its days are those of the realizations that
// reached it.
type outcome struct {
	reached                            float64
	arrival, peakDay, peak, attackRate stats.Interval
}

var outcomeHeader = []string{
	"reached", "arrival_day", "arrival_day_low", "arrival_day_high", "peak_day", "peak_day_low", "peak_day_high",
	"peak", "peak_low", "peak_high", "attack_rate", "attack_rate_low", "attack_rate_high",
}

func describeOutcome(c columns, population int64) outcome {
	arrivals := c.column(outcomeArrival)
	peakDays := c.column(outcomePeakDay)
	// Move the days of the realizations that reached the place to the front.
	reached := 0
	for run, arrival := range arrivals {
		if arrival >= 0 {
			arrivals[reached] = arrival
			peakDays[reached] = peakDays[run]
			reached++
		}
	}
	size := stochastic.Describe(c.column(outcomeFinalSize))
	return outcome{
		reached:    results.Round(float64(reached)/float64(c.runs), 9),
		arrival:    central(arrivals[:reached]),
		peakDay:    central(peakDays[:reached]),
		peak:       central(c.column(outcomePeak)),
		attackRate: shareOf(stats.Interval{Estimate: size.Mean, Low: size.Quantiles[lowest], High: size.Quantiles[highest]}, population),
	}
}

func (o *outcome) cells(rows *results.Rows) {
	rows.Float(o.reached)
	for _, r := range [...]stats.Interval{o.arrival, o.peakDay, o.peak, o.attackRate} {
		rows.Float(r.Estimate, r.Low, r.High)
	}
}

// writeOutcomes writes the tables groups and places, and finds the order of arrival.
func (t *tabulator) writeOutcomes(ctx context.Context) error {
	outcomes := make([]outcome, len(t.Groups)+t.Places)
	groups := outcomes[:len(t.Groups)]
	places := outcomes[len(t.Groups):]
	population := func(i int) int64 {
		if i < len(groups) {
			return t.Groups[i].Population
		}
		return t.Nodes[i-len(groups)].Population
	}
	err := t.scan.series(ctx, len(outcomes), outcomeFields, func(b *block) error {
		return b.eachRow(ctx, func(i int, c columns) { outcomes[b.first+i] = describeOutcome(c, population(b.first+i)) })
	})
	if err != nil {
		return err
	}
	t.warnings = append(t.warnings, t.checkAttackRates(groups, places)...)
	listed := len(groups)
	if t.Level == NodeLevel {
		listed = 1
	}
	t.summary.Arrivals = t.arrivals(groups, places)
	err = t.folder.WriteTable("groups", append([]string{"level", "place", "population"}, outcomeHeader...), func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, listed, func(rows *results.Rows, i int) {
			rows.Text(t.level(i), t.Groups[i].Name)
			rows.Int(t.Groups[i].Population)
			groups[i].cells(rows)
		})
	})
	if err != nil {
		return err
	}
	header := append([]string{"id", "name", "group", "population", "lat", "lon", "effective_distance"}, outcomeHeader...)
	return t.folder.WriteTable("places", header, func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, t.Places, func(rows *results.Rows, i int) {
			t.nodeCells(rows, &t.Nodes[i])
			places[i].cells(rows)
		})
	})
}

// checkAttackRates takes out the attack rates of places and groups that exchange migrants. Infections among changing
// residents are no share of the population of day 0. It also warns of any other rate above 1.
func (p *plan) checkAttackRates(groups, places []outcome) []fault.Warning {
	migrants := false
	aboveOne := false
	check := func(o *outcome, hasMigrants bool) {
		if hasMigrants {
			o.attackRate = stats.Exact(math.NaN())
			migrants = true
		}
		aboveOne = aboveOne || o.attackRate.Estimate > 1 || o.attackRate.High > 1
	}
	for i := range groups {
		check(&groups[i], p.Groups[i].Migrants)
	}
	for i := range places {
		check(&places[i], p.Nodes[i].Migrants)
	}
	var warnings []fault.Warning
	if migrants {
		warnings = append(warnings, fault.Warn("", 0,
			"under migration a place's residents change, so attack_rate is left empty for the places and groups that exchange people",
			"use that of the total, or the daily infections in curves.csv and summary.csv"))
	}
	if aboveOne {
		warnings = append(warnings, fault.Warn("", 0,
			"an attack rate is above 1, since it counts people who were born or moved in, and divides by the population of day 0",
			"read it as infections per person of day 0"))
	}
	return warnings
}

func (p *plan) nodeCells(rows *results.Rows, n *node) {
	group := ""
	lat := math.NaN()
	lon := math.NaN()
	distance := math.NaN()
	if n.Group > 0 {
		group = p.Groups[n.Group].Name
	}
	if n.Located {
		lat = n.Lat
		lon = n.Lon
	}
	if n.Distance >= 0 {
		distance = n.Distance
	}
	rows.Text(n.ID, n.Name, group)
	rows.Int(n.Population)
	rows.Float(lat, lon, distance)
}

// arrivals lists the first groups that the epidemic reaches, or the first places if there are no groups.
// Those that it mostly misses come last, since a rare arrival may well be an early one.
func (p *plan) arrivals(groups, places []outcome) []Arrival {
	const most = 200
	list := []Arrival{}
	add := func(name string, o outcome) {
		if o.reached > 0 {
			list = append(list, Arrival{Place: name, Reached: o.reached, Day: stats.AsValue{Interval: o.arrival}})
		}
	}
	switch {
	case p.Level != "" && p.Level != NodeLevel:
		for i, o := range groups[1:] {
			add(p.Groups[1+i].Name, o)
		}
	case p.Places > 1:
		for i, o := range places {
			add(p.Nodes[i].Name, o)
		}
	}
	// A place is usually reached if that happens at least half as often as for the most often reached.
	usual := 0.0
	for _, a := range list {
		usual = max(usual, a.Reached/2)
	}
	slices.SortStableFunc(list, func(a, b Arrival) int {
		return cmp.Or(
			cmp.Compare(min(b.Reached, usual), min(a.Reached, usual)),
			cmp.Compare(a.Day.Estimate, b.Day.Estimate),
			cmp.Compare(a.Day.High, b.Day.High),
		)
	})
	return list[:min(len(list), most)]
}
