package lineage

import (
	"math/bits"
	"slices"
)

const (
	// ringSize is how many steps the calendar looks ahead. Whoever has nothing due by then is looked at again.
	ringSize = 64
	// notDue is the due step of someone who is not in the calendar, and vacant that of a record which is not in use.
	notDue = -1
	vacant = -2
)

// record is a person who is followed.
type record struct {
	key key
	who
	// due is the next step in which something may happen to them.
	due int32
	// node is their index in the tree.
	node  int32
	state uint8
	away  bool
}

// calendar files records under the step in which they are due.
//
// What a person does in a step is decided by one word, a hash of their key and the step. Its high half leads the uniform
// number for their exits, and its low half that for their first hit. Where both lie above the ceilings of the person's site,
// nothing happens. The calendar skips such steps, so the ceilings change the cost of a realization, and nothing else.
type calendar struct {
	records []record
	vacant  []int32
	// recordOf finds those in findable states by their number.
	recordOf map[int32]int32
	// ring may hold entries that no longer match their record's due step. Those are ignored.
	ring [ringSize][]int32
	// shiftsFrom gives the shifts of a day's steps, and of a ring's worth of further ones.
	shiftsFrom []uint8
	// throwing and staying are scratch space.
	throwing []visit
	staying  []int32
	// end is the number of steps in the realization.
	end int
}

func newCalendar(shiftOf []uint8) calendar {
	return calendar{recordOf: map[int32]int32{}, shiftsFrom: slices.Repeat(shiftOf, 2+ringSize/len(shiftOf))}
}

func (c *calendar) reset(end int) {
	c.end = end
	c.records = c.records[:0]
	c.vacant = c.vacant[:0]
	clear(c.recordOf)
	for i := range c.ring {
		c.ring[i] = c.ring[i][:0]
	}
}

// open returns the index of a record that is not in use.
func (c *calendar) open() int32 {
	if last := len(c.vacant) - 1; last >= 0 {
		i := c.vacant[last]
		c.vacant = c.vacant[:last]
		return i
	}
	c.records = slices.Grow(c.records, 1)[:len(c.records)+1]
	return int32(len(c.records) - 1)
}

func (c *calendar) close(i int32) {
	c.records[i].due = vacant
	c.vacant = append(c.vacant, i)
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

// file finds the first step, from a given one, in which something may happen to a person.
func (s *Stepper) file(i int32, from int) {
	c := &s.calendar
	r := &c.records[i]
	ceilings := [2]ceiling{
		night: s.chanceAt(s.siteOf(r, night), int(r.state)).ceiling,
		day:   s.chanceAt(s.siteOf(r, day), int(r.state)).ceiling,
	}
	due := firstDue(r.key, from, min(s.now+ringSize-1, c.end), &ceilings, c.shiftsFrom[s.inDay+from-s.now:])
	if int32(due) != r.due && due < c.end {
		entries := &c.ring[uint(due)%ringSize]
		*entries = append(*entries, i)
	}
	r.due = int32(due)
}

// firstDue returns the first step before last whose word lies under a ceiling, or else last. It touches no memory but
// its arguments, so a step that is skipped costs a hash.
func firstDue(k key, first, last int, ceilings *[2]ceiling, shifts []uint8) int {
	for i, shift := range shifts[:last-first] {
		word := k.child(first + i)
		c := &ceilings[shift&1]
		// One branch serves both tests: a difference is negative where the word lies under its ceiling.
		if (int64(word>>32)-int64(c.exit)-1)|(int64(uint32(word))-int64(c.hit)-1) < 0 {
			return first + i
		}
	}
	return last
}

// fileAll files everyone anew, from the current step.
func (s *Stepper) fileAll() {
	for i := range s.calendar.records {
		if s.calendar.records[i].due != vacant {
			s.file(int32(i), s.now)
		}
	}
}

// visit is a person who is due, with their word for the step.
type visit struct {
	word         key
	record, site int32
}

// visitDue draws the hits and the exits of all who are due. It first sorts them into three lists, without a branch that
// could be mispredicted: each is written to the end of every list, and the list grows only if they belong there.
func (s *Stepper) visitDue(shift int) {
	c := &s.calendar
	today := &c.ring[s.now%ringSize]
	throwing := resized(c.throwing, len(*today))
	leaving := resized(s.moves.exits, len(*today))
	staying := resized(c.staying, len(*today))
	var throw, leave, stay int
	for _, i := range *today {
		r := &c.records[i]
		if int(r.due) != s.now {
			continue
		}
		r.due = notDue
		word := r.key.child(s.now)
		site := s.siteOf(r, shift)
		chances := s.chanceAt(site, int(r.state))
		throwing[throw] = visit{word, i, int32(site)}
		leaving[leave] = visit{word, i, int32(site)}
		staying[stay] = i
		leaves := oneIf(word.unit() < chances.leave)
		throw += oneIf(firstGap(word) < chances.reach)
		leave += leaves
		stay += 1 - leaves
	}
	*today = (*today)[:0]
	c.throwing = throwing
	c.staying = staying
	s.moves.exits = leaving[:leave]
	for _, i := range staying[:stay] {
		s.file(i, s.now+1)
	}
	for i := range throw {
		s.throwHits(&throwing[i], shift)
	}
	s.landContacts(shift)
}

// firstGap returns the uniform number that places a case's lowest point in a step. The word's low half leads it.
func firstGap(word key) float64 { return key(bits.RotateLeft64(uint64(word), 32)).unit() }

// oneIf compiles to an instruction without a branch.
func oneIf(holds bool) (one int) {
	if holds {
		one = 1
	}
	return one
}
