package odmatrix

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/format/table"
)

// amount is people in millionths. Sums of integers are exact, so the account balances and nothing
// depends on the order of rows.
type amount int64

const person = 1e6

func amountOf(people float64) amount { return amount(float64(people*person) + 0.5) }

func (a amount) people() float64 { return float64(a) / person }

func (a amount) String() string {
	return strconv.FormatFloat(float64((a+person/200)/(person/100))/100, 'f', -1, 64)
}

// entry is the people who go from some origin to a zone or place.
type entry struct {
	to     int32
	people amount
}

// outflows are the entries of one origin. The first summed of them are sorted and distinct.
type outflows struct {
	entries []entry
	summed  int
}

// tally adds up the rows of flows tables, and accounts for everyone in them.
type tally struct {
	join  *joiner
	from  []outflows
	pairs int
	// newest is the origin whose row was begun last.
	newest int32
	read   amount
	// by has the people kept, and those filtered for each reason.
	by        [reasons]amount
	unmatched map[int32]amount
	shares    map[[2]string]amount
}

func newTally(join *joiner) *tally {
	return &tally{join: join, unmatched: map[int32]amount{}, shares: map[[2]string]amount{}}
}

// filter accounts for people whom a filter stopped.
func (t *tally) filter(why reason, people amount) {
	t.read += people
	t.by[why] += people
}

// add accounts for the people between two zones, and reports whether they are kept.
func (t *tally) add(origin, destination int32, people amount) bool {
	why, unknown := t.classify(origin, destination)
	switch {
	case people == 0:
		return false
	case unknown >= 0:
		t.read += people
		t.unmatched[unknown] += people
		// The destination is listed even if all its people count under their origins.
		if t.join.zones[destination].places == nil {
			t.unmatched[destination] += 0
		}
		return false
	}
	t.filter(why, people)
	if why == kept {
		t.addEntry(origin, entry{destination, people})
	}
	return why == kept
}

// classify tells whether a pair of zones is in the area, and else which of them is unmatched, or -1.
func (t *tally) classify(origin, destination int32) (why reason, unknown int32) {
	from := &t.join.zones[origin]
	to := &t.join.zones[destination]
	switch {
	case from.outside || to.outside:
		return forArea, -1
	case from.places == nil:
		return kept, origin
	case to.places == nil:
		return kept, destination
	}
	return kept, -1
}

func (t *tally) addEntry(origin int32, e entry) {
	if int(origin) >= len(t.from) {
		t.from = append(t.from, make([]outflows, int(origin)+1-len(t.from))...)
	}
	row := &t.from[origin]
	if last := len(row.entries) - 1; last >= 0 && row.entries[last].to == e.to {
		row.entries[last].people += e.people
		return
	}
	// Summing whenever a row has doubled keeps memory within a small multiple of the distinct pairs.
	if len(row.entries) >= max(2*row.summed, 512) {
		t.pairs -= len(row.entries)
		row.entries = sumEntries(row.entries)
		row.summed = len(row.entries)
		t.pairs += row.summed
	}
	// Neighbours in a table have much the same number of destinations, and growing by steps would copy more
	// than the table holds.
	if row.entries == nil && origin != t.newest {
		row.entries = make([]entry, 0, min(len(t.from[t.newest].entries)*5/4, 256))
		t.newest = origin
	}
	row.entries = append(row.entries, e)
	t.pairs++
}

// sumEntries sorts entries and sums those with the same destination, in place.
func sumEntries(entries []entry) []entry {
	slices.SortFunc(entries, func(a, b entry) int { return int(a.to - b.to) })
	summed := entries[:0]
	for _, e := range entries {
		if last := len(summed) - 1; last >= 0 && summed[last].to == e.to {
			summed[last].people += e.people
		} else {
			summed = append(summed, e)
		}
	}
	return summed
}

// checkLimits is called after each row.
func (t *tally) checkLimits(r *table.Reader) error {
	if t.read > maxPeople*person || t.pairs > maxPairs {
		return overLimit(r)
	}
	return nil
}

func overLimit(r *table.Reader) error {
	return r.Fault(-1, fmt.Sprintf("the flows pass the limit of %g people or %d pairs of places", maxPeople, maxPairs), "check the units, or keep a smaller area")
}

// absorb adds the flows and the account of another tally on the same joiner.
func (t *tally) absorb(other *tally) {
	for origin, row := range other.from {
		for _, e := range row.entries {
			t.addEntry(int32(origin), e)
		}
	}
	t.read += other.read
	for why, people := range other.by {
		t.by[why] += people
	}
	for z, people := range other.unmatched {
		t.unmatched[z] += people
	}
}
