package lineage

import "github.com/pendolo/pendolo/internal/numeric/vector"

// attempt is the search for the person whom a hit reaches.
type attempt struct {
	// hit is its index. seat is the one drawn in the hall of its cell, and row is the seat's row, or an earlier one.
	hit, seat, row int32
}

// pickPeople draws, for each hit, one of those seated in its cell. It picks among all who could be there under any scenario,
// until it finds one who is. So two scenarios pick the same person, unless a restriction has moved that very person.
//
// To find a commuter misses the cache twice. Each stage is thus a short loop without a doubtful branch, in which the
// processor overlaps the misses.
func (s *Stepper) pickPeople(hits []hit, shift int) {
	halls := s.layout.halls
	open := resized(s.moves.attempts, len(hits))
	s.moves.attempts = open
	for i := range open {
		open[i].hit = int32(i)
	}
	for round := 0; len(open) > 0; round++ {
		open = s.pickStayers(hits, open, shift, round)
		for i := range open {
			a := &open[i]
			a.row = halls[hits[a.hit].cell].firstRow(a.seat)
		}
		for i := range open {
			a := &open[i]
			a.row += int32(vector.OneIf[int](halls[hits[a.hit].cell].rows[a.row].past <= a.seat))
		}
		absent := 0
		for _, a := range open {
			h := &hits[a.hit]
			h.who = s.restricted(halls[h.cell].commuter(a.seat, a.row))
			open[absent] = a
			absent += vector.OneIf[int](shift == day) & vector.OneIf[int](h.day != h.cell)
		}
		open = open[:absent]
	}
}

// pickStayers draws a seat for each attempt. A stayer is always there, so it returns only those that drew a commuter.
func (s *Stepper) pickStayers(hits []hit, open []attempt, shift, round int) []attempt {
	commuters := 0
	for _, a := range open {
		h := &hits[a.hit]
		hall := &s.layout.halls[h.cell]
		seats := hall.seats
		if shift == night {
			seats = hall.residents
		}
		a.seat = int32(h.key.child(round).below(int(seats)))
		h.who = stayer(hall.firstPerson+a.seat, h.cell)
		open[commuters] = a
		commuters += vector.OneIf[int](a.seat >= hall.stayers)
	}
	return open[:commuters]
}
