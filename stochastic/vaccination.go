package stochastic

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// vaccination chooses who gets the doses of a [campaign.Plan]. Those of one cell go to a random sample of its pool: the
// residents who have not had the dose, but have had any previous one.
//
// The sample is multivariate hypergeometric over the cell's individuals, its cohorts' states, and the rest of the pool.
// A cohort's state tells whether its people are in the pool wherever that matters. An individual has a bit for each dose
// instead, so of its state only the compartment and the stage count.
//
// A place sleeps for as long as doses are all that has happened to its residents. Its totals then follow from the plan.
// It is woken before any of them is exposed, and only then are the doses so far dealt out to people.
type vaccination struct {
	people *population
	plan   *campaign.Plan
	// day and step are those whose doses come next, and steps is the number in a day.
	day, step, steps int

	// These are by campaign: its previous dose or none, the individuals who have had it, and their number by cell.
	previous []int
	dosed    []bitset
	given    [][]int64

	// chosen are the individuals who are having a dose, and moved is scratch space for those of one state.
	chosen, moved []uint64

	// asleep is by place, and sleepers counts those that are.
	asleep   []bool
	sleepers int
}

func newVaccination(p *population) vaccination {
	v := vaccination{people: p, given: table[int64](len(p.chain.doses), p.layout.cells())}
	for range p.chain.doses {
		v.dosed = append(v.dosed, p.layout.newBitset())
		v.asleep = make([]bool, p.layout.Places())
	}
	return v
}

func (v *vaccination) start(plan *plan) {
	v.plan = plan.campaigns
	v.steps = plan.steps
	v.day = 0
	v.step = 0
	v.previous = plan.chain.previousDose
	clearAll(v.given)
	for _, dosed := range v.dosed {
		clear(dosed)
	}
	for place := range v.asleep {
		v.asleep[place] = !plan.needsEveryPlace()
	}
	v.sleepers = len(v.asleep) * vector.OneIf[int](!plan.needsEveryPlace())
}

// endStep gives the doses of a step. Later doses come first, so that nobody has two in one step.
func (v *vaccination) endStep() {
	p := v.people
	isLast := v.step == v.steps-1
	for k := range slices.Backward(v.dosed) {
		v.sortTravellers(k)
		for _, batch := range v.plan.Day(k, v.day).Batches {
			if v.sleepers == 0 || !v.asleep[p.layout.placeOf(batch.Cell)] {
				doses, pool := batch.InStep(v.day, v.step, v.steps)
				v.give(k, batch.Cell, doses, pool)
			} else if isLast {
				p.home.moved[p.chain.dormantDoses[k]][batch.Cell] += batch.Doses
			}
		}
		v.admit(k)
	}
	v.step++
	if isLast {
		v.day++
		v.step = 0
	}
}

// admit moves those who have had dose k to their new states.
func (v *vaccination) admit(k int) {
	p := v.people
	for _, move := range p.chain.seatedDoses[k] {
		v.moved = addNew(p.absent[move.from], append(v.moved[:0], v.chosen...))
		p.commuters.leaving[move.edge] = p.layout.byHome.appendTokens(p.commuters.leaving[move.edge], v.moved)
	}
	v.chosen = v.chosen[:0]
	for _, i := range p.chain.doses[k] {
		p.admit(i)
	}
}

// wakeHomes wakes the places where some individuals live.
func (v *vaccination) wakeHomes(tokens []token) {
	for i := 0; v.sleepers > 0 && i < len(tokens); i++ {
		v.wake(v.people.layout.placeOf(tokens[i].home()))
	}
}

// wake deals out all the doses that a sleeping place has had. A sample of a sample is a sample, so one draw for each
// campaign has the same distribution as those of every step.
func (v *vaccination) wake(place int) {
	if v.sleepers == 0 || !v.asleep[place] {
		return
	}
	v.asleep[place] = false
	v.sleepers--
	p := v.people
	p.activateStayers(place)
	for cell, past := p.layout.cellsOf(place); cell < past; cell++ {
		for index := p.layout.firstCounted[cell]; index < p.layout.firstCounted[cell+1]; index++ {
			p.activatePart(index)
		}
		pool := p.layout.ResidentsByAge[cell]
		for k, i := range p.chain.dormantDoses {
			doses := p.home.moved[i][cell] + v.earlierToday(k, cell)
			p.home.moved[i][cell] = 0 // they are counted again as they are admitted
			v.give(k, cell, doses, pool)
			v.admit(k)
			pool = doses
		}
	}
}

// earlierToday returns the doses of campaign k that a cell has had in today's steps so far.
func (v *vaccination) earlierToday(k, cell int) (total int64) {
	if v.step == 0 {
		return 0
	}
	batches := v.plan.Day(k, v.day).Batches
	i, found := slices.BinarySearchFunc(batches, cell, func(b campaign.Batch, cell int) int { return b.Cell - cell })
	for step := 0; found && step < v.step; step++ {
		doses, _ := batches[i].InStep(v.day, step, v.steps)
		total += doses
	}
	return total
}

// urn is a multivariate hypergeometric draw in progress: the doses that are left, for the people who are left.
type urn struct {
	stream      *random.Stream
	doses, pool int64
}

// take returns the doses that go to the next people of the pool.
func (s *urn) take(people int64) int64 {
	doses := s.stream.Hypergeometric(s.pool, people, s.doses)
	s.pool -= people
	s.doses -= doses
	return doses
}

// give deals doses of campaign k to the pool of a cell, and leaves them for admit.
func (v *vaccination) give(k, cell int, doses, pool int64) {
	if doses == 0 {
		return
	}
	p := v.people
	s := urn{&p.stream, doses, pool}
	waiting := p.layout.byHome.sizes[cell]
	if previous := v.previous[k]; previous != none {
		waiting = v.given[previous][cell]
	}
	waiting -= v.given[k][cell]
	for range s.take(waiting) {
		number := v.pick(k, p.layout.byHome.spans[cell], waiting)
		v.dosed[k].add(number)
		v.chosen = append(v.chosen, number)
		v.given[k][cell]++
		waiting--
	}
	v.giveGroup(k, int32(cell), &s)
	for index := p.layout.firstCounted[cell]; index < p.layout.firstCounted[cell+1] && s.doses > 0; index++ {
		v.giveGroup(k, index, &s)
	}
	v.giveTravellers(k, cell, &s)
}

func (v *vaccination) giveGroup(k int, index int32, s *urn) {
	c := &v.people.cohorts
	for cohort := c.first[index]; cohort != none; cohort = c.ranks[cohort].next {
		for _, i := range v.people.chain.doses[k] {
			count := &c.counts[v.people.chain.edges[i].from][cohort]
			if doses := s.take(*count); doses > 0 {
				*count -= doses
				c.leaving[i] = append(c.leaving[i], random.Move{Index: int(cohort), People: doses})
			}
		}
	}
}

// waitingIn returns one word of the set of individuals who are in the pool of campaign k.
func (v *vaccination) waitingIn(k int, word uint64) uint64 {
	if previous := v.previous[k]; previous != none {
		return v.dosed[previous][word] &^ v.dosed[k][word]
	}
	return ^v.dosed[k][word]
}

// pick returns the number of a random individual among those of a cell who wait for dose k.
func (v *vaccination) pick(k int, seats random.Span, waiting int64) uint64 {
	stream := &v.people.stream
	// Trying seats at random takes size / waiting tries, and counting through them takes size / 64 words.
	for waiting >= 64 {
		number := seats.First() + random.Below(stream.Uint64(), seats.Size())
		if v.waitingIn(k, number/64)>>(number%64)&1 == 1 {
			return number
		}
	}
	rank := int(random.Below(stream.Uint64(), uint64(waiting)))
	word := seats.First() / 64
	members := v.waitingIn(k, word) &^ lowBits(seats.First()%64)
	for rank >= bits.OnesCount64(members) {
		rank -= bits.OnesCount64(members)
		word++
		members = v.waitingIn(k, word)
	}
	for range rank {
		members &= members - 1 // drops the lowest
	}
	return 64*word + uint64(bits.TrailingZeros64(members))
}

// sortTravellers puts the travellers who may get dose k in order of their homes.
func (v *vaccination) sortTravellers(k int) {
	for _, i := range v.people.chain.doses[k] {
		slices.Sort(v.people.travellers.of[v.people.chain.edges[i].from])
	}
}

// giveTravellers deals doses to the stayers of a cell who are away for the day.
func (v *vaccination) giveTravellers(k, cell int, s *urn) {
	p := v.people
	for _, i := range p.chain.doses[k] {
		pool := &p.travellers.of[p.chain.edges[i].from]
		if len(*pool) == 0 {
			continue
		}
		byHome := func(t token, cell int) int { return cmp.Compare(t.home(), cell) }
		first, _ := slices.BinarySearchFunc(*pool, cell, byHome)
		past, _ := slices.BinarySearchFunc(*pool, cell+1, byHome)
		for range s.take(int64(past - first)) {
			chosen := first + int(random.Below(p.stream.Uint64(), uint64(past-first)))
			p.travellers.leaving[i] = append(p.travellers.leaving[i], (*pool)[chosen])
			*pool = slices.Delete(*pool, chosen, chosen+1)
			past--
		}
	}
}
