package hubverse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// pairing is a target of the hub, and the measure that is submitted for it.
type pairing struct {
	*offer
	measure string
}

// matchTargets follows the user's TARGET=MEASURE. Without any, a measure goes to the first target that counts the same
// thing by its name. If none does, the first measure goes to the first target.
func (s *Submission) matchTargets(offers []*offer, wanted, measures []string) (pairings []pairing, err error) {
	var ids []string
	for _, o := range offers {
		ids = append(ids, o.target.ID)
	}
	isTaken := func(o *offer) bool {
		return slices.ContainsFunc(pairings, func(p pairing) bool { return p.offer == o })
	}
	for _, entry := range wanted {
		id, measure, named := strings.Cut(entry, "=")
		switch {
		case named:
		case slices.Contains(ids, id):
			measure = measures[0]
		case len(wanted) == 1:
			id = ids[0]
			measure = entry
		}
		at := slices.Index(ids, id)
		if at < 0 {
			return nil, s.hub.fault(fmt.Sprintf("the hub takes no quantiles by horizon of %q", id), "give `target` TARGET=MEASURE with one of "+listed(ids), "target")
		}
		if isTaken(offers[at]) {
			return nil, fault.New(fmt.Sprintf("two targets are named %q", id), "name each once")
		}
		pairings = append(pairings, pairing{offers[at], measure})
	}
	if pairings != nil {
		return pairings, nil
	}
	for _, measure := range measures {
		kind := text.Counted(measure)
		at := slices.IndexFunc(offers, func(o *offer) bool { return text.Counted(o.target.ID+" "+o.Name) == kind && !isTaken(o) })
		if kind != "" && at >= 0 {
			pairings = append(pairings, pairing{offers[at], measure})
		}
	}
	if pairings == nil {
		pairings = []pairing{{offers[0], measures[0]}}
		s.warn(fmt.Sprintf("submitted %q as the hub's target %q", measures[0], ids[0]), "if that is something else, give `target` TARGET=MEASURE", "target")
	}
	return pairings, nil
}

// matchLocations returns the hub's location for each place, or "". wanted has the user's PLACE=LOCATION, and a
// LOCATION alone for the only place or the total.
func (s *Submission) matchLocations(o *offer, wanted []string, places []Place) ([]string, error) {
	known := o.Columns[o.locationColumn()].all()
	find := func(name string) string {
		if at := slices.IndexFunc(known, func(location cell) bool { return text.Key(string(location)) == text.Key(name) }); at >= 0 {
			return string(known[at])
		}
		return ""
	}
	indexOf := func(name string) int {
		return slices.IndexFunc(places, func(p Place) bool {
			return slices.ContainsFunc(p, func(own string) bool { return text.Key(own) == text.Key(name) })
		})
	}
	whole := indexOf(text.Total)
	if len(places) == 1 {
		whole = 0
	}
	locations := make([]string, len(places))
	if known == nil && whole >= 0 {
		locations[whole] = text.Total
		return locations, nil
	}
	for _, entry := range wanted {
		place := whole
		location := entry
		if at := strings.LastIndex(entry, "="); at >= 0 {
			place = indexOf(entry[:at])
			location = entry[at+1:]
		}
		switch {
		case place < 0:
			return nil, fault.New(fmt.Sprintf("`location` %q names no place of the results", entry),
				fmt.Sprintf("write PLACE=LOCATION, with a place such as %q", places[0][0]), fault.Option("location"))
		case find(location) == "":
			return nil, s.hub.fault(fmt.Sprintf("the hub has no location %q", location), "use one of "+listed(known))
		case slices.Contains(locations, find(location)):
			return nil, fault.New(fmt.Sprintf("two places are given the location %q", location), "give each its own")
		}
		locations[place] = find(location)
	}
	var unknown []string
	for i, names := range places {
		for _, name := range names {
			if location := find(name); locations[i] == "" && !slices.Contains(locations, location) {
				locations[i] = location
			}
		}
		if locations[i] == "" {
			unknown = append(unknown, names[0])
		}
	}
	if len(unknown) == len(places) {
		return nil, s.hub.fault(fmt.Sprintf("the hub has no location among %s", listed(unknown)),
			"give `location` PLACE=LOCATION with one of "+listed(known), "location")
	}
	if unknown != nil {
		s.warn("left out of the submission, since the hub has no such location: "+listed(unknown), "`location` PLACE=LOCATION gives a place the hub's name", "location")
	}
	return locations, nil
}

// fixedColumns returns the value of each column that is the same in all the rows of a target. wanted has the user's
// COLUMN=VALUE, which a column needs if it has several values.
func (s *Submission) fixedColumns(o *offer, wanted []string) (map[string]string, error) {
	fixed := map[string]string{o.dateColumn(o.task): text.ISODate(s.Round)}
	for column, value := range o.Keys {
		fixed[column] = string(value)
	}
	for _, entry := range wanted {
		column, value, _ := strings.Cut(entry, "=")
		if !slices.Contains(o.Columns[column].all(), cell(value)) || !o.isFree(column) {
			return nil, s.hub.fault(fmt.Sprintf("`task` cannot be %q", entry), "write COLUMN=VALUE, for a column of task_ids that is no date, horizon, target or location", "task")
		}
		fixed[column] = value
	}
	for _, column := range s.header {
		choices := o.Columns[column].Required
		if len(choices) == 0 {
			choices = o.Columns[column].Optional
		}
		switch _, known := fixed[column]; {
		case known || len(choices) == 0 || !o.isFree(column):
		case len(choices) == 1:
			fixed[column] = string(choices[0])
		default:
			return nil, s.hub.fault(fmt.Sprintf("the hub's column %q may be %s", column, listed(choices)), fmt.Sprintf("choose one, as with `task` %q", column+"="+string(choices[0])), "task")
		}
	}
	return fixed, nil
}

// isFree reports whether a column is none of those whose meaning is known.
func (o *offer) isFree(column string) bool {
	_, isKey := o.Keys[column]
	return !isKey && !slices.Contains([]string{o.dateColumn(o.task), o.horizonColumn(), o.endColumn(), o.locationColumn()}, column)
}
