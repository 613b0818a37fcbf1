package ages

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

var dateHeaders = []string{"date", "data", "data_somministrazione"}

// Doses are the doses given on one day to the people of some ages in some places.
type Doses struct {
	Day int
	// Band is zero for all ages, and Places nil for everywhere.
	Band   Band
	Places []int
	Count  float64
}

// DoseReader reads tables of doses for a scenario.
type DoseReader struct {
	Network *mobility.Network
	// Groups has no labels if the scenario has no ages. The table's are then added up.
	Groups Groups
	// Start is the date of day 0, or zero.
	Start time.Time
	// Cumulative tells that the table has running totals.
	Cumulative bool
}

// doseSeries is the doses of one band in one area, by the number of their day's label.
type doseSeries map[int]float64

type seriesKey struct {
	area int
	band Band
}

// Read returns the doses of a table in order of their days, which may lie before day 0. Rows may come in any order.
func (d DoseReader) Read(source Source) ([]Doses, error) {
	r, err := source.open(slices.Concat(dateHeaders, []string{"day", "doses"})...)
	if err != nil {
		return nil, err
	}
	defer r.close()
	t, err := d.findColumns(r)
	if err != nil {
		return nil, err
	}
	for r.next() {
		if err := t.readRow(); err != nil {
			return nil, err
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	if err := t.areas.checkSomeKnown(source, len(t.series) > 0); err != nil {
		return nil, err
	}
	if t.repeats {
		if err := r.checkStrata("day and age", t.areas); err != nil {
			return nil, err
		}
	}
	days, err := t.days()
	if err != nil {
		return nil, err
	}
	return t.doses(days), nil
}

// doseTable is a table of doses while it is read.
type doseTable struct {
	DoseReader
	*rows
	date, day, age int
	count          []int
	areas          *areas
	// times are the labels of the days, and lines has the first line of each.
	times   labelSet
	lines   []int
	bands   map[string]Band
	series  map[seriesKey]doseSeries
	repeats bool
	// totals tells that rows for all ages were passed over.
	totals bool
}

func (d DoseReader) findColumns(r *rows) (*doseTable, error) {
	t := &doseTable{DoseReader: d, rows: r, bands: map[string]Band{}, series: map[seriesKey]doseSeries{}}
	var errs [5]error
	t.day, errs[0] = r.column("day", "day")
	t.date, errs[1] = r.column("date", dateHeaders...)
	t.age, errs[2] = r.column("age", ageHeaders...)
	t.count, errs[3] = r.columns("doses", "doses")
	t.areas, errs[4] = r.findAreas(d.Network)
	if t.count == nil {
		t.count = r.onlyNumbers()
	}
	if t.day >= 0 && (d.Start.IsZero() || r.source.Columns["day"] != nil) {
		t.date = -1
	}
	switch err := cmp.Or(errs[:]...); {
	case err != nil:
		return nil, err
	case t.date < 0 && t.day < 0:
		return nil, r.lacks("date")
	case t.count == nil:
		return nil, r.lacks("doses")
	case t.date >= 0 && d.Start.IsZero():
		return nil, r.headerFault("the doses have dates, and the scenario has no start", "add start, the date of day 0")
	}
	return t, nil
}

func (t *doseTable) readRow() error {
	area, err := t.areas.of(t.rows)
	if area < 0 {
		return err
	}
	label := t.Text(t.age)
	if t.age >= 0 && isTotal(label) {
		t.totals = true
		return nil
	}
	band, known := t.bands[label]
	if !known && t.age >= 0 {
		if band, err = t.readBand(label); err != nil {
			return fault.Locate(err, fault.Position{File: t.Path, Line: t.Line()})
		}
		t.bands[label] = band
	}
	count, err := t.sum(t.count...)
	if err != nil {
		return err
	}
	column := t.date
	if column < 0 {
		column = t.day
	}
	when := t.times.add(t.Text(column))
	if when == len(t.lines) {
		t.lines = append(t.lines, t.Line())
	}
	key := seriesKey{area, band}
	if t.series[key] == nil {
		t.series[key] = doseSeries{}
	}
	_, repeated := t.series[key][when]
	t.repeats = t.repeats || repeated
	t.series[key][when] += count
	return nil
}

// readBand reads a label. Without ages in the scenario any label will do, and gets a band that overlaps no other.
func (t *doseTable) readBand(label string) (Band, error) {
	if t.Groups.Labels == nil {
		if band, ok := ParseBand(label); ok {
			return band, nil
		}
		return Band{Open + len(t.bands), Open + len(t.bands) + 1}, nil
	}
	band, err := t.Groups.Band(label)
	if err == nil && band.Until <= t.Groups.Bands[0].From {
		err = fault.New("no age group has the ages "+label, "leave those rows out with `where`", whereOption)
	}
	return band, err
}

// days returns the day of each label of time.
func (t *doseTable) days() ([]int, error) {
	var days []int
	if t.date >= 0 {
		dates, bad, err := table.ParseDates(t.times.labels, t.source.Options.Dates)
		if err != nil {
			return nil, fault.Locate(err, fault.Position{File: t.Path, Line: t.lines[bad]})
		}
		for _, date := range dates {
			days = append(days, text.DaysBetween(t.Start, date))
		}
		return days, nil
	}
	for i, label := range t.times.labels {
		day, err := strconv.ParseFloat(label, 64)
		if err != nil || day != math.Trunc(day) || math.Abs(day) > metapop.MaxDays {
			return nil, fault.At(t.Path, t.lines[i], fmt.Sprintf("%.40q is not the number of a day", label), "give whole days from day 0, or call a column of dates date")
		}
		days = append(days, int(day))
	}
	return days, nil
}

// doses lists the doses of every series, by day.
func (t *doseTable) doses(days []int) (all []Doses) {
	if t.totals {
		t.source.warn("left out the rows for all ages together", "")
	}
	byBand := func(a, b seriesKey) int {
		return cmp.Or(a.area-b.area, a.band.From-b.band.From, a.band.Until-b.band.Until)
	}
	keys := slices.SortedFunc(maps.Keys(t.series), byBand)
	byDay := map[seriesKey][]Doses{}
	for _, key := range keys {
		for _, when := range slices.SortedFunc(maps.Keys(t.series[key]), func(a, b int) int { return cmp.Or(days[a]-days[b], a-b) }) {
			byDay[key] = append(byDay[key], Doses{days[when], key.band, t.areas.places[key.area], t.series[key][when]})
		}
	}
	t.warnOfCounts(byDay)
	for _, key := range keys {
		highest := 0.0
		if t.Cumulative {
			highest = t.carriedOver(key, byDay)
		}
		for _, doses := range byDay[key] {
			if t.Cumulative {
				doses.Count = max(doses.Count-highest, 0)
				highest += doses.Count
			}
			if t.Groups.Labels == nil {
				doses.Band = Band{}
			}
			if doses.Count > 0 {
				all = append(all, doses)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Doses) int { return a.Day - b.Day })
	return all
}

// carriedOver returns the part of a series' running total that earlier series have counted. Publishers change their
// bands: 12-19 may go on from where 16-19 ends. A band that is split passes its total on by years.
func (t *doseTable) carriedOver(key seriesKey, byDay map[seriesKey][]Doses) (doses float64) {
	bands := slices.SortedFunc(maps.Values(t.bands), func(a, b Band) int { return cmp.Or(a.From-b.From, a.Until-b.Until) })
	for _, band := range slices.Compact(bands) {
		earlier := byDay[seriesKey{key.area, band}]
		if last := len(earlier) - 1; last >= 0 && earlier[last].Day < byDay[key][0].Day {
			lived := band.overlap(Band{0, max(centenarian, band.From+1)})
			doses += earlier[last].Count * float64(lived.overlap(key.band).years()) / float64(lived.years())
		}
	}
	return doses
}

// warnOfCounts doubts daily doses that hardly ever fall, and running totals that do.
func (t *doseTable) warnOfCounts(byDay map[seriesKey][]Doses) {
	const fewestChanges, rarely = 20, 0.05
	var changes, falls int
	for _, series := range byDay {
		for i, doses := range series[1:] {
			if doses.Count != series[i].Count {
				changes++
			}
			if doses.Count < series[i].Count {
				falls++
			}
		}
	}
	switch {
	case t.Cumulative && falls > 0:
		t.source.warn(fmt.Sprintf("the running totals fall %s, and no doses are given until they are back", text.Plural(falls, "time")), "")
	case !t.Cumulative && changes >= fewestChanges && float64(falls) < rarely*float64(changes):
		t.source.warn("the doses hardly ever fall, so they may be running totals", "if so, add `counts` cumulative", fault.Option("counts"))
	}
}
