package run

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// outcome sums up the epidemic in one place or stratum. Its days are those of the realizations that
// reached it.
type outcome struct {
	reached                            float64
	arrival, peakDay, peak, attackRate stats.Interval
	// figures describe the outcomes that the scenario asks for. A place has none, unless it is a group too.
	figures []OutcomeSummary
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
	for i := range o.figures {
		o.figures[i].cells(rows)
	}
}

// writeOutcomes writes the tables groups, places and ages, and takes the headline results from the same numbers.
func (t *tabulator) writeOutcomes(ctx context.Context) error {
	outcomes := make([]outcome, t.outcomeRows())
	err := t.scan.series(ctx, len(outcomes), t.outcomeWidth(), func(b *block) error {
		return b.eachRow(ctx, func(i int, c columns) { outcomes[b.first+i] = t.describeOutcomeRow(c, b.first+i) })
	})
	if err != nil {
		return err
	}
	groups := outcomes[:len(t.Groups)]
	places := outcomes[len(t.Groups):][:t.Places]
	ages := outcomes[len(t.Groups)+t.Places:]
	t.warnings = append(t.warnings, t.checkAttackRates(groups, places, ages)...)
	t.summary.Arrivals = t.arrivals(groups, places)
	t.summary.Outcomes = groups[0].figures
	for age, label := range t.Ages {
		o := &ages[age]
		t.summary.ByAge = append(t.summary.ByAge, AgeSummary{label, t.Groups[0].Residents[age], stats.AsValue{Interval: o.attackRate}, o.figures})
	}
	if err := t.writeGroups(ctx, groups); err != nil {
		return err
	}
	if err := t.writeAges(ctx, ages); err != nil {
		return err
	}
	return t.writePlaces(ctx, places, groups)
}

func (p *plan) describeOutcomeRow(c columns, row int) outcome {
	stratum := p.stratumOfOutcomeRow(row)
	if stratum < 0 {
		return describeOutcome(c, p.Nodes[row-len(p.Groups)].Population)
	}
	group, age := p.stratum(stratum)
	population := p.Groups[group].Population
	if age != measure.AllAges {
		population = p.Groups[group].Residents[age]
	}
	o := describeOutcome(c, population)
	o.figures = p.describeFigures(c, stratum)
	return o
}

func (t *tabulator) writeGroups(ctx context.Context, groups []outcome) error {
	if t.Level == NodeLevel {
		groups = groups[:1]
	}
	header := slices.Concat([]string{"level", "place", "population"}, outcomeHeader, t.figureHeader())
	return t.folder.WriteTable("groups", header, func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, len(groups), func(rows *results.Rows, i int) {
			rows.Text(t.level(i), t.Groups[i].Name)
			rows.Int(t.Groups[i].Population)
			groups[i].cells(rows)
		})
	})
}

func (t *tabulator) writeAges(ctx context.Context, ages []outcome) error {
	if len(ages) == 0 {
		return nil
	}
	header := slices.Concat([]string{"level", "place", "age", "population"}, outcomeHeader, t.figureHeader())
	return t.folder.WriteTable("ages", header, func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, len(ages), func(rows *results.Rows, i int) {
			group, age := t.stratum(len(t.Groups) + i)
			rows.Text(t.level(group), t.Groups[group].Name, t.Ages[age])
			rows.Int(t.Groups[group].Residents[age])
			ages[i].cells(rows)
		})
	})
}

func (t *tabulator) writePlaces(ctx context.Context, places, groups []outcome) error {
	header := append([]string{"id", "name", "group", "population", "lat", "lon", "effective_distance"}, outcomeHeader...)
	if t.Level == NodeLevel {
		header = append(header, t.figureHeader()...)
		for i := range places {
			places[i].figures = groups[t.Nodes[i].Group].figures
		}
	}
	return t.folder.WriteTable("places", header, func(table *results.Table) error {
		return t.rowWriter(table).write(ctx, t.Places, func(rows *results.Rows, i int) {
			t.nodeCells(rows, &t.Nodes[i])
			places[i].cells(rows)
		})
	})
}

// checkAttackRates takes out the attack rates of places and groups that exchange migrants. Infections among changing
// residents are no share of the population of day 0. It also warns of any other rate above 1.
func (p *plan) checkAttackRates(groups, places, ages []outcome) []fault.Warning {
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
	for i := range ages {
		check(&ages[i], p.Groups[i/len(p.Ages)].Migrants)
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
