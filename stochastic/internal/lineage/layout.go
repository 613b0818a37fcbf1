package lineage

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
)

// MaxPeople is the limit on a network's population, since each person has a number.
const MaxPeople = 1<<31 - 1

// Layout numbers the people of a census, cell by cell of their homes. It never changes, so goroutines may share it.
type Layout struct {
	*presence.AgeCensus
	// parts has the stayers of each cell, and then the commuters. partsOn lists the parts of each link.
	parts   []part
	partsOn [][]int32
	// halls holds the seating of each cell, and placeOf its place.
	halls   []hall
	placeOf []int32
}

// part is people with consecutive numbers, who share an age, a home and a place of work.
type part struct {
	first, people int32
	home, work    int32 // cells
	link          int32
	needsCuts     bool
}

// hall seats all who could be in a cell under any scenario: its stayers, its other residents, and then its visitors.
type hall struct {
	firstPerson               int32
	stayers, residents, seats int32
	// rows seat the commuters. guide has, for every guideStep of their seats, the row of the first.
	rows  []seatRow
	guide []int32
}

// seatRow is the seats of one part, which end before past. The owner of a seat has the number seat + offset.
type seatRow struct{ past, offset, part, home, work int32 }

const guideStep = 16

// Commuters are the people of one age on one link.
type Commuters struct {
	Home, Work, Link int32 // two cells and a link
	People           int32
	// NeedsCuts asks for [Stepper.Cuts].
	NeedsCuts bool
}

// NewLayout numbers at most [MaxPeople]. The order of the commuters decides how restrictions are rounded.
func NewLayout(census *presence.AgeCensus, commuters []Commuters) *Layout {
	cells := len(census.ResidentsByAge)
	l := &Layout{AgeCensus: census, halls: make([]hall, cells), parts: make([]part, 0, cells+len(commuters))}
	var people int32
	for place := range census.Places() {
		for age, stayers := range census.AgesOf(census.Stayers(place)) {
			cell := int32(census.Cell(place, age))
			l.halls[cell] = hall{firstPerson: people, stayers: int32(stayers), residents: int32(census.ResidentsByAge[cell]), seats: int32(stayers)}
			l.parts = append(l.parts, part{people, int32(stayers), cell, cell, presence.NoLink, false})
			l.placeOf = append(l.placeOf, int32(place))
			people += l.halls[cell].residents
		}
	}
	l.partsOn = make([][]int32, census.Links())
	for _, c := range commuters {
		h := &l.halls[c.Home]
		p := part{h.firstPerson + h.seats, c.People, c.Home, c.Work, c.Link, c.NeedsCuts}
		l.partsOn[c.Link] = append(l.partsOn[c.Link], int32(len(l.parts)))
		h.add(len(l.parts), p)
		l.parts = append(l.parts, p)
	}
	for i := cells; i < len(l.parts); i++ {
		l.halls[l.parts[i].work].add(i, l.parts[i])
	}
	return l
}

func (h *hall) add(index int, p part) {
	h.rows = append(h.rows, seatRow{h.seats + p.people, p.first - h.seats, int32(index), p.home, p.work})
	h.seats += p.people
	for len(h.guide)*guideStep < int(h.seats-h.stayers) {
		h.guide = append(h.guide, int32(len(h.rows)-1))
	}
}

func (l *Layout) cells() int { return len(l.halls) }

// who is a person's number, their part, and the cells in which they spend the night and the day.
type who struct{ person, part, home, day int32 }

// cellIn returns the cell in which a person spends the night or the day.
func (w *who) cellIn(shift int) int32 {
	if shift == day {
		return w.day
	}
	return w.home
}

// stayer returns one of the stayers of a cell.
func stayer(person, cell int32) who { return who{person, cell, cell, cell} }

// seated returns the owner of a seat in a cell's hall, as if nobody were kept at home.
func (l *Layout) seated(cell, seat int32) who {
	h := &l.halls[cell]
	if seat < h.stayers {
		return stayer(h.firstPerson+seat, cell)
	}
	return h.commuter(seat, h.firstRow(seat))
}

// firstRow returns the row from which to search for a commuter's seat.
func (h *hall) firstRow(seat int32) int32 { return h.guide[uint32(seat-h.stayers)/guideStep] }

// commuter returns the owner of a seat that lies in a row, or in a later one.
func (h *hall) commuter(seat, row int32) who {
	for h.rows[row].past <= seat {
		row++
	}
	r := &h.rows[row]
	return who{seat + r.offset, r.part, r.home, r.work}
}

// residentRows returns the rows of the commuters who live in the hall's cell.
func (h *hall) residentRows() []seatRow {
	if visitors := slices.IndexFunc(h.rows, func(r seatRow) bool { return r.past > h.residents }); visitors >= 0 {
		return h.rows[:visitors]
	}
	return h.rows
}

// Person describes someone to the caller.
type Person struct {
	// Number is the same in every scenario on one census.
	Number int64
	// Home and Work are places, and Link is [presence.NoLink] for a stayer.
	Home, Work, Link, Age int
	// Part is the index of the person's [Commuters], and negative for a stayer.
	Part int
	// Rank is the person's position among the people of this age on the link. Restrictions keep the highest at home.
	Rank int64
}

func (l *Layout) describe(person, part int32) Person {
	p := &l.parts[part]
	return Person{
		Number: int64(person),
		Home:   int(l.placeOf[p.home]),
		Work:   int(l.placeOf[p.work]),
		Link:   int(p.link),
		Part:   int(part) - l.cells(),
		Age:    int(p.home) % l.Ages,
		Rank:   int64(person - p.first),
	}
}
