package lineage

import "slices"

// vacant is the position of a record that is not in use.
const vacant = -1

// record is a person who is followed.
type record struct {
	key key
	who
	// position is their index among the watches, or vacant.
	position int32
	// node is their index in the tree.
	node  int32
	state uint8
	away  bool
}

// watch is the little that a sweep must read of a record.
type watch struct {
	key key
	// ceiling gives the index of the person's ceiling by night and by day.
	ceiling [2]uint32
}

// followed holds the people who are followed one by one. A record keeps its index for as long as it is in use.
type followed struct {
	records []record
	vacant  []int32
	// recordOf finds those in findable states by their number.
	recordOf map[int32]int32
	// watches has one for each record in use, without gaps, and owners has the indices of those records.
	watches []watch
	owners  []int32
}

func (f *followed) reset() {
	f.records = f.records[:0]
	f.vacant = f.vacant[:0]
	f.watches = f.watches[:0]
	f.owners = f.owners[:0]
	clear(f.recordOf)
}

// open returns the index of a record that was not in use, and gives it a watch. Neither is cleared.
func (f *followed) open() (i int32) {
	if last := len(f.vacant) - 1; last >= 0 {
		i = f.vacant[last]
		f.vacant = f.vacant[:last]
	} else {
		i = int32(len(f.records))
		f.records = slices.Grow(f.records, 1)[:i+1]
	}
	f.records[i].position = int32(len(f.watches))
	f.watches = append(f.watches, watch{})
	f.owners = append(f.owners, i)
	return i
}

// close frees a record. The last watch fills the gap that it leaves.
func (f *followed) close(i int32) {
	gap := f.records[i].position
	last := len(f.watches) - 1
	f.watches[gap] = f.watches[last]
	f.owners[gap] = f.owners[last]
	f.records[f.owners[gap]].position = gap
	f.watches = f.watches[:last]
	f.owners = f.owners[:last]
	f.records[i].position = vacant
	f.vacant = append(f.vacant, i)
}

// siteOf returns the site whose chances a followed person meets during the night or the day.
func (s *Stepper) siteOf(r *record, shift int) int {
	switch {
	case shift == night:
		return s.site(night, r.home)
	case s.travel.trips != nil && r.part == r.home && !r.away && !s.law.states[r.state].infected:
		return s.site(roaming, r.home)
	}
	return s.site(day, r.day)
}

// updateWatch follows a change in a person's key, state or whereabouts.
func (s *Stepper) updateWatch(r *record) {
	w := &s.followed.watches[r.position]
	w.key = r.key
	w.ceiling[night] = uint32(s.siteOf(r, night)*s.states + int(r.state))
	w.ceiling[day] = uint32(s.siteOf(r, day)*s.states + int(r.state))
}
