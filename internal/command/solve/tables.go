package solve

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command/contacts"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
)

// files lists the tables that a solution may write, for [results.Options].
func files(format results.Format) []string {
	return []string{format.File("trajectories"), "peaks.csv", "runs.csv", "groups.csv", "places.csv", "ages.csv", "doses.csv", contacts.File, overlay.File}
}

// Size estimates the one big table, whose numbers have all their digits and so hardly compress.
func (r *Result) Size(format results.Format) results.Size {
	bytes := int64(len(r.Strata)) * int64(r.Scenario.Days+1) * int64(30+17*len(r.Solution.Measures))
	if format != results.CSV {
		bytes /= 2
	}
	return results.Size{Name: format.File("trajectories"), Bytes: bytes}
}

// write writes the tables, and finishes the folder.
func (r *Result) write(ctx context.Context, folder *results.Folder) error {
	header := slices.Concat([]string{"run"}, r.KeyHeader(), r.Solution.Measures)
	err := folder.WriteBigTable("trajectories", header, func(table *results.Table) error { return r.trajectories(ctx, table) })
	write := func(name string, header []string, fill func(*results.Table)) {
		if err == nil {
			err = folder.WriteTable(name, header, func(table *results.Table) error {
				fill(table)
				return nil
			})
		}
	}
	write("peaks", []string{"measure", "time", "value"}, r.peaks)
	if r.Summary.Epidemic != nil || r.Gauges != nil {
		figures := slices.Concat(outcomeHeader, r.figureHeader())
		write("runs", r.runHeader(), r.run)
		write("groups", append([]string{"level", "place"}, figures...), r.groups)
		if r.Scenario.Ages != nil {
			write("ages", append([]string{"level", "place", "age"}, figures...), r.ages)
		}
		if r.Scenario.By != Node {
			figures = outcomeHeader
		}
		write("places", append([]string{"id", "name", "group", "lat", "lon"}, figures...), r.places)
	}
	if r.Summary.Campaigns != nil {
		write("doses", slices.Concat([]string{"campaign"}, r.ageAndDayHeader(), []string{"measure", "mean"}), r.doses)
	}
	if err == nil {
		err = contacts.Write(folder, contacts.Of(r.Scenario.Ages))
	}
	if err == nil && r.overlay != nil {
		overlay.Add(r.overlay, r.Solution)
		err = r.overlay.Write(folder)
	}
	if err != nil {
		return err
	}
	return folder.Finish(&r.Summary)
}

func (r *Result) trajectories(ctx context.Context, table *results.Table) error {
	for _, s := range r.Strata {
		if ctx.Err() != nil || table.Err() != nil {
			break
		}
		for day := range r.Scenario.Days + 1 {
			table.Int(1)
			r.Key(table, s, day)
			table.Float(measure.RowOf(r.Solution, s.Group, s.Age, day)...)
			table.EndRow()
		}
	}
	return ctx.Err()
}

func (r *Result) peaks(table *results.Table) {
	for _, peak := range r.Solution.Peaks {
		table.Text(peak.Measure)
		table.Float(peak.Time, peak.Value)
		table.EndRow()
	}
}

// run gives the solution as an ensemble's one realization, so that scripts read both kinds of folder alike.
func (r *Result) run(table *results.Table) {
	whole := r.Solution.Groups[0]
	table.Int(1)
	table.Int(int64(whole.PeakDay))
	table.Float(whole.Peak, whole.FinalSize)
	table.Bool(false)
	table.Float(r.Figures(r.Strata[0])...)
	if r.Summary.Campaigns != nil {
		var all CampaignSummary
		for _, c := range r.Summary.Campaigns {
			all.Given += c.Given
			all.Wasted += c.Wasted
			all.LeftOver += c.LeftOver
		}
		table.Float(all.Given, all.Wasted, all.LeftOver)
	}
	table.EndRow()
}

func (r *Result) runHeader() []string {
	header := append([]string{"run", "peak_day", "peak", "final_size", "extinct"}, r.FigureNames()...)
	if r.Summary.Campaigns != nil {
		header = append(header, "doses_given", "doses_wasted", "doses_left_over")
	}
	return header
}

func (r *Result) groups(table *results.Table) {
	for _, s := range r.Reported() {
		if s.Age == measure.AllAges {
			table.Text(r.Group(s.Group))
			r.endStratum(table, s)
		}
	}
}

func (r *Result) ages(table *results.Table) {
	for _, s := range r.Strata[len(r.Solution.Groups):] {
		table.Text(r.Group(s.Group))
		table.Text(r.AgeCell(s.Age)...)
		r.endStratum(table, s)
	}
}

// endStratum ends a row with the outcome of a stratum, and its figures.
func (r *Result) endStratum(table *results.Table, s Stratum) {
	outcome(table, s.Outcome(r.Solution), s.Population, r.openGroups[s.Group])
	table.Float(r.figureCells(s)...)
	table.EndRow()
}

func (r *Result) places(table *results.Table) {
	s := r.Scenario
	for i, place := range s.Network.Places() {
		group := ""
		lat := math.NaN()
		lon := math.NaN()
		if s.Groups != nil {
			group = s.GroupNames[s.Groups[i]]
		}
		if place.Located {
			lat = place.Lat
			lon = place.Lon
		}
		table.Text(place.ID, place.Name, group)
		table.Float(lat, lon)
		outcome(table, r.Solution.Places[i], place.Population, r.openPlaces[i])
		if s.By == Node {
			table.Float(r.figureCells(r.Strata[1+s.Groups[i]])...)
		}
		table.EndRow()
	}
}

var outcomeHeader = []string{"population", "reached", "arrival_day", "peak_day", "peak", "final_size", "attack_rate"}

// outcome adds the cells of outcomeHeader. What is open to migration has no attack rate.
func outcome(table *results.Table, o deterministic.Outcome, population float64, open bool) {
	reached := 0.0
	arrival := math.NaN()
	peakDay := math.NaN()
	if o.Arrival >= 0 {
		reached = 1
		arrival = float64(o.Arrival)
	}
	if o.Peak > 0 {
		peakDay = float64(o.PeakDay)
	}
	attack := attackRate(o, population)
	if open {
		attack = math.NaN()
	}
	table.Float(population, reached, arrival, peakDay, o.Peak, o.FinalSize, attack)
}
