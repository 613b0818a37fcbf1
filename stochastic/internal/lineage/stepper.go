package lineage

import (
	"iter"
	"slices"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// The shifts. With occasional travel, an uninfected stayer's day is roaming: its chances are averaged over where they may be.
const (
	night = iota
	day
	roaming
	shifts
)

// Tree is told who infects whom.
type Tree interface {
	// Infected returns an index for the new case. The infector is such an index, or -1.
	Infected(person Person, state, place, infector int) int
	// Ended tells that a case is no longer infected.
	Ended(index int)
}

// Start is what a realization starts from.
type Start struct {
	Scenario *metapop.Scenario
	Doses    *campaign.Plan
	Seed     uint64
	Run      int
	// Phase shifts the rounding of restrictions. It is uniform in (0, 1).
	Phase float64
	// Moved counts each transition by the cell of residence: first infections in column 1, and all others in column 0.
	Moved [][2][]int64
	// Seeded is told of each seed, and whether it is a first infection.
	Seeded func(home, state int, first bool)
	// Tree may be nil.
	Tree Tree
}

// Stepper runs one realization after another. It belongs to one goroutine.
type Stepper struct {
	// Capped tells that chances came to more than 1, and were scaled down.
	Capped bool

	law      *Law
	layout   *Layout
	network  *mobility.Network
	timeline *schedule.Timeline
	// cells and states are their numbers.
	cells, states int

	start Start
	root  key
	// now counts the steps made, and shiftOf gives the shift of each step of a day.
	now     int
	shiftOf []uint8

	statuses statuses
	// present counts people by site and state. The roaming shift has the stayers who are not away.
	present []int32
	// seated counts, by site, those whom the census and the restrictions put there. It ignores travel.
	seated []int32
	// unfollowed counts, by state, those who are not followed.
	unfollowed []int64
	infected   int64
	// seeds counts the infected seeds of each cell.
	seeds []int32

	followed    followed
	rates       rates
	moves       moves
	restriction restriction
	travel      travel
	pools       pools
}

// New returns a stepper that follows a timeline, which the caller moves from dawn to dawn.
func New(law *Law, layout *Layout, network *mobility.Network, timeline *schedule.Timeline, stepsPerDay int) *Stepper {
	sites := shifts * layout.cells()
	last := layout.halls[layout.cells()-1]
	s := &Stepper{
		law:        law,
		layout:     layout,
		cells:      layout.cells(),
		states:     len(law.states),
		network:    network,
		timeline:   timeline,
		shiftOf:    make([]uint8, stepsPerDay),
		statuses:   newStatuses(int(last.firstPerson + last.residents)),
		present:    make([]int32, sites*len(law.states)),
		seated:     make([]int32, sites),
		unfollowed: make([]int64, len(law.states)),
		seeds:      make([]int32, layout.cells()),
		followed:   followed{recordOf: map[int32]int32{}},
		moves:      moves{winners: map[int32]int{}},
		rates:      newRates(law, layout),
	}
	for step := range s.shiftOf {
		if presence.Daytime(step, stepsPerDay) {
			s.shiftOf[step] = day
		}
	}
	return s
}

// site returns the index of a cell during a shift.
func (s *Stepper) site(shift int, cell int32) int { return shift*s.cells + int(cell) }

// peopleAt returns the counts of a site by state.
func (s *Stepper) peopleAt(site int) []int32 {
	return s.present[site*s.states:][:s.states]
}

// Start makes everyone naive. The timeline has been started.
func (s *Stepper) Start(start Start) {
	s.Capped = false
	s.start = start
	s.root = key(start.Seed).child(1).child(start.Run)
	s.now = 0
	s.infected = 0
	clear(s.present)
	clear(s.unfollowed)
	clear(s.seeds)
	for cell := range int32(s.cells) {
		h := &s.layout.halls[cell]
		s.unfollowed[0] += int64(h.residents)
		for shift, people := range [shifts]int32{h.residents, int32(s.layout.ByDayByAge[cell]), h.stayers} {
			s.seated[s.site(shift, cell)] = people
			s.peopleAt(s.site(shift, cell))[0] = people
		}
	}
	s.statuses.reset()
	s.followed.reset()
	s.rates.reset()
	s.restriction.reset(s.layout)
	s.travel.reset(s.timeline.Trips())
	s.pools.reset(len(start.Scenario.Campaigns), s.cells)
}

// Dawn takes up what the timeline has changed, and sends the day's travellers off.
func (s *Stepper) Dawn(change schedule.Change) {
	if change.Parameters || change.Commuting || change.Contacts {
		s.rates.outdate()
	}
	if change.Commuting {
		s.restrict()
	}
	if s.travel.trips != nil {
		s.sendTravellers()
	}
}

// Step makes one step. pieces are the times at which it is cut, from its start to its end, to average a rate that uses t.
func (s *Stepper) Step(pieces []float64) error {
	shift := int(s.shiftOf[s.now%len(s.shiftOf)])
	if shift == night {
		s.bringTravellersHome()
	}
	if err := s.updateRates(shift, pieces); err != nil {
		return err
	}
	s.visitFollowed(shift)
	if s.isRoaming(shift) {
		s.hitTravellers()
	}
	if s.hasBackground() {
		s.hitBackground(shift)
	}
	s.now++
	s.makeMoves(shift)
	s.giveDoses(s.now - 1)
	return nil
}

// Infected returns the number of people in the infected states.
func (s *Stepper) Infected() int64 { return s.infected }

// Reached lists the places in which someone lives who is not naive, and perhaps others. It only grows.
func (s *Stepper) Reached() []int32 { return s.rates.changes[night].reached }

// Record is what has become of a person.
type Record struct {
	Person
	State       int
	WasInfected bool
}

// Records yields all who are not naive: those of one age on one link together, in order of rank.
func (s *Stepper) Records() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for _, r := range s.followed.records {
			if r.position != vacant {
				st := s.statuses.at(r.person)
				*st = st.in(int(r.state))
			}
		}
		for i, p := range s.layout.parts {
			for person, st := range s.statuses.among(p.first, p.first+p.people) {
				if !yield(Record{s.layout.describe(person, int32(i)), st.state(), st&wasInfected != 0}) {
					return
				}
			}
		}
	}
}

// resized returns n values, in the storage of s if that is large enough. They are not cleared.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
