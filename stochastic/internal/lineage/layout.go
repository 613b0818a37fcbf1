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
	// parts starts with the stayers of each cell. The parts of link l are those from firstPart[l] up to firstPart[l+1].
	parts     []part
	firstPart []int32
	// halls holds the seating of each cell, and placeOf its place.
	halls   []hall
	placeOf []int32
}

// part is people with consecutive numbers, who share an age, a home and a place of work.
type part struct {
	first, people int32
	home, work    int32 // cells
	link          int32
}

// hall seats all who could be in a cell under any scenario: its stayers, its other residents, and then its visitors.
type hall struct {
	firstPerson               int32
	stayers, residents, seats int32
	// The commuters of parts[i] have the seats that end before past[i].
	parts, past []int32
}

// NewLayout numbers at most [MaxPeople].
func NewLayout(census *presence.AgeCensus) *Layout {
	cells := len(census.ResidentsByAge)
	l := &Layout{AgeCensus: census, halls: make([]hall, cells), parts: make([]part, 0, cells+census.Links())}
	var people int32
	for place := range census.Places() {
		for age, stayers := range census.AgesOf(census.Stayers(place)) {
			cell := int32(census.Cell(place, age))
			l.halls[cell] = hall{firstPerson: people, stayers: int32(stayers), residents: int32(census.ResidentsByAge[cell]), seats: int32(stayers)}
			l.parts = append(l.parts, part{people, int32(stayers), cell, cell, presence.NoLink})
			l.placeOf = append(l.placeOf, int32(place))
			people += l.halls[cell].residents
		}
	}
	for link := range census.Links() {
		l.firstPart = append(l.firstPart, int32(len(l.parts)))
		group := census.Commuters(link)
		for age, commuters := range census.AgesOf(group) {
			home := int32(census.Cell(group.Home, age))
			h := &l.halls[home]
			l.parts = append(l.parts, part{h.firstPerson + h.seats, int32(commuters), home, int32(census.Cell(group.Work, age)), int32(link)})
			h.add(len(l.parts)-1, int32(commuters))
		}
	}
	l.firstPart = append(l.firstPart, int32(len(l.parts)))
	for i := cells; i < len(l.parts); i++ {
		l.halls[l.parts[i].work].add(i, l.parts[i].people)
	}
	return l
}

func (h *hall) add(part int, people int32) {
	h.seats += people
	h.parts = append(h.parts, int32(part))
	h.past = append(h.past, h.seats)
}

func (l *Layout) cells() int { return len(l.halls) }

// who is a person's number, and the part that they belong to.
type who struct{ person, part int32 }

// seated returns the owner of a seat in a cell's hall.
func (l *Layout) seated(cell, seat int32) who {
	h := &l.halls[cell]
	if seat < h.stayers {
		return who{h.firstPerson + seat, cell}
	}
	i, _ := slices.BinarySearch(h.past, seat+1)
	p := &l.parts[h.parts[i]]
	return who{p.first + p.people - (h.past[i] - seat), h.parts[i]}
}

// residentParts returns the commuting parts that live in a cell.
func (l *Layout) residentParts(cell int) []int32 {
	h := &l.halls[cell]
	n, _ := slices.BinarySearch(h.past, h.residents+1)
	return h.parts[:n]
}

// Person describes someone to the caller.
type Person struct {
	// Number is the same in every scenario on one census.
	Number int64
	// Home and Work are places, and Link is [presence.NoLink] for a stayer.
	Home, Work, Link, Age int
	// Rank is the person's position among the people of this age on the link. Restrictions keep the highest at home.
	Rank int64
}

func (l *Layout) describe(w who) Person {
	p := &l.parts[w.part]
	return Person{
		Number: int64(w.person),
		Home:   int(l.placeOf[p.home]),
		Work:   int(l.placeOf[p.work]),
		Link:   int(p.link),
		Age:    int(p.home) % l.Ages,
		Rank:   int64(w.person - p.first),
	}
}
