package stochastic

import (
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// exposure finds the individuals who leave a seated state, without visiting the others.
//
// Let p be the transition's probability in a cell with n seats, and h = -log(1 - p) its hazard. The cell gets
// Poisson(n h) hits, each on a seat chosen at random. By the splitting property of the Poisson distribution, each seat
// then gets Poisson(h) hits, independently, and so at least one with probability p. Hits on those who are in another
// state, or whom a restriction keeps elsewhere, are dropped.
//
// Hits pass in batches through loops that have no unpredictable branch.
type exposure struct {
	people *population
	// edge and where say what is being drawn.
	edge  int
	where setting

	// hits counts the hits by row. sizes and hazards are scratch space by row.
	hits    []random.Move
	sizes   []int64
	hazards []float64
	// runs describes a batch of hits. The first hit on each cell has that cell's seats, and the others have zero.
	runs [random.MaxWords]random.Span
}

// manyHits is the probability above which a cell would get more hits than it has seats.
const manyHits = 0.63

// setting says which individuals are exposed, and where.
type setting int

const (
	homeByNight setting = iota // everyone
	workByDay                  // those who commute
	homeByDay                  // those whom a restriction keeps there
)

func newExposure(people *population) exposure {
	return exposure{people: people, sizes: make([]int64, people.layout.cells())}
}

// take draws the individuals who follow edge i out of a seated state.
func (x *exposure) take(i int, exit *exit, daytime bool) {
	p := x.people
	if p.layout.byHome.seats == 0 || p.migrating || exit.highest == 0 {
		return
	}
	x.edge = i
	if daytime {
		x.expose(workByDay, exit, p.layout.byWork.sizes)
		if p.restriction.inForce {
			x.expose(homeByDay, exit, p.restriction.exposedAtHome)
		}
	} else {
		x.expose(homeByNight, exit, p.layout.byHome.sizes)
	}
	if !p.reach.complete() {
		for _, t := range p.commuters.leaving[i] {
			p.reach.addCell(t.home())
			p.reach.addCell(t.work())
		}
	}
}

func (x *exposure) seating() *roster {
	if x.where == workByDay {
		return &x.people.layout.byWork
	}
	return &x.people.layout.byHome
}

// marks returns the seats on which a hit is known to be useless, or nil.
func (x *exposure) marks() bitset {
	p := x.people
	switch from := p.chain.edges[x.edge].from; {
	case x.where != workByDay:
		return p.absent[from]
	case from != naive:
		return nil
	case p.restriction.inForce:
		return p.restriction.hitAtWork
	}
	return p.hitAtWork
}

// expose throws the hits of one setting, given the number of seats in each cell.
func (x *exposure) expose(where setting, exit *exit, sizes []int64) {
	p := x.people
	x.where = where
	sizes = p.reach.byRow(sizes, x.sizes)
	hazards := exit.hazards[:len(sizes)]
	if exit.highest > manyHits {
		hazards = x.exposeSeatBySeat(exit, sizes)
	}
	x.hits = p.stream.Poissons(x.hits[:0], sizes, hazards)

	spans := x.seating().spans
	cells := p.reach.cells
	filled := 0
	for _, hits := range x.hits {
		seats := spans[cells[hits.Index]]
		x.runs[filled] = seats
		for filled += int(hits.People); filled >= len(x.runs); {
			x.throw(len(x.runs))
			filled -= len(x.runs)
			x.runs[0] = seats
		}
	}
	x.throw(filled)
}

// throw picks the seats of the first hits of the batch, strikes them, and clears the batch.
func (x *exposure) throw(hits int) {
	seats := x.people.stream.Words(hits)
	random.Within(seats, x.runs[:])
	clear(x.runs[:max(hits, 1)])
	x.strike(seats)
}

// exposeSeatBySeat makes a Bernoulli draw for every seat of the cells that would get many hits. That is cheaper, and it
// works at probability 1, whose hazard is infinite. It returns the hazards that are left.
func (x *exposure) exposeSeatBySeat(exit *exit, sizes []int64) []float64 {
	p := x.people
	x.hazards = append(x.hazards[:0], exit.hazards[:len(sizes)]...)
	for row, chance := range exit.chances[:len(sizes)] {
		if chance <= manyHits {
			continue
		}
		x.hazards[row] = 0
		seat := x.seating().spans[p.reach.cells[row]].First()
		for left := int(sizes[row]); left > 0; left -= random.MaxWords {
			words := p.stream.Words(min(left, random.MaxWords))
			hit := words[:0]
			for _, word := range words {
				if random.Unit(word) < chance {
					hit = append(hit, seat)
				}
				seat++
			}
			x.strike(hit)
		}
	}
	return x.hazards
}

// strike adds to the edge's leavers those whom the hits on some seats move.
func (x *exposure) strike(seats []uint64) {
	p := x.people
	from := p.chain.edges[x.edge].from
	if x.where == homeByDay {
		seats = keepMembers(seats, p.restriction.keptHome)
	}
	// Most hits are useless, so it pays to drop them before any write to the marks.
	switch marks := x.marks(); {
	case marks == nil:
	case x.where == workByDay: // a seat that is hit twice is dropped below
		seats = dropMembers(seats, marks)
		addAll(marks, seats)
	default:
		seats = addNew(marks, dropMembers(seats, marks))
	}
	earlier := len(p.commuters.leaving[x.edge])
	all := x.seating().appendTokens(p.commuters.leaving[x.edge], seats)
	tokens := all[earlier:]
	if x.where == workByDay {
		if p.restriction.inForce {
			tokens = dropMembers(tokens, p.restriction.keptHome)
		}
		p.vaccination.wakeHomes(tokens)
		tokens = addNew(p.absent[from], tokens)
	}
	p.commuters.leaving[x.edge] = all[:earlier+len(tokens)]
}

// The filters below work in place, on numbers or on tokens.

func keepMembers[T ~uint64](people []T, set bitset) []T {
	return vector.KeepByBit(people, set, maxIndividuals-1, 1)
}

func dropMembers[T ~uint64](people []T, set bitset) []T {
	return vector.KeepByBit(people, set, maxIndividuals-1, 0)
}

// addNew adds people to a set, and keeps those who were not in it. It first sets all bits of the others, and leaves
// dropping them to another loop. In one loop, each read of the set might wait for the address of the write before it.
//
//go:noinline
func addNew[T ~uint64](set bitset, people []T) []T {
	for i, person := range people {
		people[i] = person | T(set.add(token(person).number())-1)
	}
	return vector.DropAllOnes(people)
}

//go:noinline
func addAll(set bitset, numbers []uint64) {
	for _, number := range numbers {
		set.add(number)
	}
}
