package hubverse

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/pendolo/pendolo/internal/text"
)

const week = 7

// offer is a target for which a round takes quantiles by horizon.
type offer struct {
	round
	task
	target
	// dates are those from which the horizons count, in order. horizons are in order too.
	dates    []time.Time
	horizons []int
	// period is the days from one horizon to the next. Horizon h ends period × h + shift days after a round's date.
	period, shift int
}

// offers returns all that the hub has.
func (h *Hub) offers() (offers []*offer, err error) {
	for _, r := range h.Rounds {
		for _, t := range r.Tasks {
			for _, target := range t.Targets {
				o := &offer{round: r, task: t, target: target, period: map[string]int{"day": 1, "week": week}[target.TimeUnit]}
				o.dates = datesIn(t.Columns[r.dateColumn(t)])
				for _, horizon := range t.Columns[t.horizonColumn()].all() {
					if n, err := strconv.ParseInt(string(horizon), 10, 16); err == nil {
						o.horizons = append(o.horizons, int(n))
					}
				}
				slices.Sort(o.horizons)
				o.horizons = slices.Compact(o.horizons)
				if target.IsStepAhead && o.period > 0 && o.dates != nil && o.horizons != nil && t.levels() != nil {
					o.findShift()
					offers = append(offers, o)
				}
			}
		}
	}
	if offers == nil {
		return nil, h.fault("the hub takes no quantiles of days or weeks ahead",
			"Pendolo needs a task with dated rounds, a column horizon, the output type quantile, and a target that is_step_ahead")
	}
	return offers, nil
}

func datesIn(column values) (dates []time.Time) {
	for _, value := range column.all() {
		if date, err := time.Parse(time.DateOnly, string(value)); err == nil {
			dates = append(dates, date)
		}
	}
	slices.SortFunc(dates, time.Time.Compare)
	return dates
}

func (o *offer) end(date time.Time, horizon int) time.Time {
	return date.AddDate(0, 0, o.period*horizon+o.shift)
}

// allowsEnd reports whether the hub lists a date as the end of a horizon, or lists none.
func (o *offer) allowsEnd(end time.Time) bool {
	return o.endColumn() == "" || slices.Contains(o.Columns[o.endColumn()].all(), cell(text.ISODate(end)))
}

// findShift dates the horizons. Where weeks end on the weekday of the rounds, horizon 0 ends on a round's date.
//
// Otherwise tasks.json gives no rule, and hubs follow one of two. Horizon 1 may be the week in which the round falls,
// as on the European COVID-19 hub. Or it is the week before, which is over but not yet published, as on RespiCast,
// whose horizons up to 0 revise published weeks. The dates that the hub lists decide if they suit only one rule.
func (o *offer) findShift() {
	ends := datesIn(o.Columns[o.endColumn()])
	if o.period != week || ends == nil || ends[0].Weekday() == o.dates[0].Weekday() {
		return
	}
	present := -int(o.dates[0].Weekday()-ends[0].Weekday()+week) % week
	suits := func(shift int) bool {
		o.shift = shift
		return o.allowsEnd(o.end(o.dates[0], o.horizons[0])) && o.allowsEnd(o.end(o.dates[len(o.dates)-1], o.horizons[len(o.horizons)-1]))
	}
	presentSuits := suits(present)
	previousSuits := suits(present - week)
	if presentSuits && !previousSuits || presentSuits == previousSuits && o.horizons[0] > 0 {
		o.shift = present
	}
}

// WeekEnd returns the last day of the hub's weeks.
func (h *Hub) WeekEnd() (time.Weekday, error) {
	offers, err := h.offers()
	if err != nil {
		return 0, err
	}
	for _, o := range slices.Backward(offers) {
		if o.period == week {
			return o.end(o.dates[0], 0).Weekday(), nil
		}
	}
	return 0, h.fault("the hub's horizons are days, and these forecasts are of weeks", "export an ensemble of pendolo run instead")
}

// chooseRound returns the round that the user names. Otherwise it is that of the source's Today, or else the first
// after the last day seen whose horizon 1 is not yet seen.
func (h *Hub) chooseRound(offers []*offer, request Request, source Source) (time.Time, error) {
	var all, open []time.Time
	for _, o := range offers {
		all = append(all, o.dates...)
		for _, date := range o.dates {
			if date.After(source.Seen) && (date.Equal(source.Today) || o.end(date, 1).After(source.Seen)) {
				open = append(open, date)
			}
		}
	}
	slices.SortFunc(all, time.Time.Compare)
	span := fmt.Sprintf("the hub's rounds run from %s to %s", text.ISODate(all[0]), text.ISODate(all[len(all)-1]))
	if request.Round != "" {
		date, err := time.Parse(time.DateOnly, request.Round)
		if err != nil {
			return date, h.fault(fmt.Sprintf("`origin` is %q", request.Round), "write the date of a round; "+span, "origin")
		}
		next, found := slices.BinarySearchFunc(all, date, time.Time.Compare)
		if !found {
			nearest := slices.CompactFunc(all[max(0, next-1):min(next+1, len(all))], time.Time.Equal)
			return date, h.fault("the hub has no round on "+request.Round, "give `origin` one such as "+text.ISODate(nearest[len(nearest)-1]), "origin")
		}
		return date, nil
	}
	const longestWait = 3 * week
	slices.SortFunc(open, time.Time.Compare)
	if open == nil || open[0].After(source.Seen.AddDate(0, 0, longestWait)) {
		return time.Time{}, h.fault(fmt.Sprintf("no round follows soon after %s: %s", text.ISODate(source.Seen), span),
			"use the hub's latest file and data, or name a round with `origin`", "origin")
	}
	return open[0], nil
}
