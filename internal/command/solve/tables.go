package solve

import (
	"context"
	"math"
	"slices"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command/overlay"
	"github.com/pendolo/pendolo/internal/store/results"
)

// files lists the tables that a solution may write, for [results.Options].
func files(format results.Format) []string {
	return []string{format.File("trajectories"), "peaks.csv", "runs.csv", "groups.csv", "places.csv", overlay.File}
}

// Size estimates the one big table, whose numbers have all their digits and so hardly compress.
func (r *Result) Size(format results.Format) results.Size {
	bytes := int64(len(r.Populations)) * int64(r.Scenario.Days+1) * int64(30+17*len(r.Solution.Measures))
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
	if r.Summary.Epidemic != nil {
		write("runs", []string{"run", "peak_day", "peak", "final_size", "extinct"}, r.run)
		write("groups", append([]string{"level", "place"}, outcomeHeader...), r.groups)
		write("places", append([]string{"id", "name", "group", "lat", "lon"}, outcomeHeader...), r.places)
	}
	if err == nil && r.overlay != nil {
		overlay.Add(r.overlay, r.Solution.Row)
		err = r.overlay.Write(folder)
	}
	if err != nil {
		return err
	}
	return folder.Finish(&r.Summary)
}

// KeyHeader names the cells that [Result.Key] adds.
func (r *Result) KeyHeader() []string {
	if r.Scenario.Start.IsZero() {
		return []string{"level", "place", "day"}
	}
	return []string{"level", "place", "day", "date"}
}

// Key adds the cells that identify a daily row.
func (r *Result) Key(table *results.Table, group, day int) {
	table.Text(r.Group(group))
	table.Int(int64(day))
	if !r.Scenario.Start.IsZero() {
		table.Date(r.Scenario.Start.AddDate(0, 0, day))
	}
}

func (r *Result) trajectories(ctx context.Context, table *results.Table) error {
	for group := 0; group < len(r.Populations) && ctx.Err() == nil && table.Err() == nil; group++ {
		for day := range r.Scenario.Days + 1 {
			table.Int(1)
			r.Key(table, group, day)
			table.Float(r.Solution.Row(group, day)...)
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
	table.Int(1)
	table.Int(int64(r.Summary.PeakDay))
	table.Float(r.Summary.Peak, r.Summary.FinalSize)
	table.Bool(false)
	table.EndRow()
}

// Reported returns how many of the groups get rows in groups.csv. By node, that is the total alone, since places.csv
// has the rest.
func (r *Result) Reported() int {
	if r.Scenario.By == Node {
		return 1
	}
	return len(r.Populations)
}

func (r *Result) groups(table *results.Table) {
	for group := range r.Reported() {
		table.Text(r.Group(group))
		outcome(table, r.Solution.Groups[group], r.Populations[group], r.openGroups[group])
	}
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
	}
}

var outcomeHeader = []string{"population", "reached", "arrival_day", "peak_day", "peak", "final_size", "attack_rate"}

// outcome ends a row with the cells of outcomeHeader. What is open to migration has no attack rate.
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
	table.EndRow()
}
