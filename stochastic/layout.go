package stochastic

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
)

// largeLink is the number of commuters from which a part costs less as counts than person by person, at two steps a
// day. Counts cost time in every step, and individuals only when something happens to them.
const largeLink = 160

// layout says how each group of the census is simulated: as counts, or as individuals with a number each.
// All workers read it.
//
// It is made of cells, the people of one age in one place. A commuter's cells at home and at work have the same age, so
// a network with ages is laid out as a larger one without.
type layout struct {
	*presence.AgeCensus

	// parts are in order of their home cells, and then of their links. Those from cell c begin at firstPart[c].
	parts     []part
	firstPart []int32

	// counted are the groups that are simulated as counts: the stayers of each cell, and then the large parts in their
	// order. Those from cell c begin at firstCounted[c].
	counted      []group
	firstCounted []int32
	// countedAt lists, for each place, the large parts that start or end there. bySize lists all groups, the larger
	// ones first. Both hold indices into counted.
	countedAt [][]int32
	bySize    []int32

	// Individuals are numbered part by part, so their numbers are their seats by home.
	byHome, byWork roster

	forLineage lineageLayout
}

// part is the commuters of one age on one link.
type part struct {
	home, work int32 // cells
	link       int32
	unit       unit
	people     int64
}

// group is people who are simulated as counts: the stayers of a cell, or a large part.
type group struct {
	home, work int32 // cells
	part       int32 // or none
	people     int64
}

// unit says where some people are held: the index of those held as counts, or the number of the first individual. The
// former is stored as its bitwise complement, which is negative.
type unit int32

func countedUnit(index int32) unit { return unit(^index) }

func (u unit) isCounted() bool { return u < 0 }

func (u unit) index() int32 {
	if u.isCounted() {
		return int32(^u)
	}
	return int32(u)
}

// newLayout simulates as counts the parts that have at least large commuters.
func newLayout(census *presence.AgeCensus, large int64) *layout {
	l := &layout{AgeCensus: census, countedAt: make([][]int32, census.Places())}
	for place := range l.Places() {
		for age, people := range l.AgesOf(l.Stayers(place)) {
			cell := int32(l.Cell(place, age))
			l.counted = append(l.counted, group{cell, cell, none, people})
		}
	}
	l.listParts()
	individuals := int64(0)
	for cell := range l.cells() {
		l.firstCounted = append(l.firstCounted, int32(len(l.counted)))
		for i := l.firstPart[cell]; i < l.firstPart[cell+1]; i++ {
			if p := &l.parts[i]; p.people < large && individuals+p.people < maxIndividuals {
				p.unit = unit(individuals)
				individuals += p.people
			} else {
				p.unit = l.addCounted(i)
			}
		}
	}
	l.firstCounted = append(l.firstCounted, int32(len(l.counted)))
	l.fillRosters(int(individuals))
	l.sortBySize()
	return l
}

func (l *layout) cells() int { return len(l.ResidentsByAge) }

func (l *layout) placeOf(cell int) int { return int(uint32(cell) / uint32(l.Ages)) }

func (l *layout) ageOf(cell int) int { return int(uint32(cell) % uint32(l.Ages)) }

// cellsOf returns the range of a place's cells: from first up to, but without, past.
func (l *layout) cellsOf(place int) (first, past int) { return place * l.Ages, (place + 1) * l.Ages }

func (l *layout) partsFrom(cell int) []part { return l.parts[l.firstPart[cell]:l.firstPart[cell+1]] }

// listParts divides the links by age.
func (l *layout) listParts() {
	l.parts = make([]part, 0, l.Parts())
	byAge := make([][]part, l.Ages)
	for home := range l.Places() {
		for link, past := l.LinksFrom(home); link < past; link++ {
			commuters := l.Commuters(link)
			for age, people := range l.AgesOf(commuters) {
				byAge[age] = append(byAge[age], part{
					home: int32(l.Cell(home, age)), work: int32(l.Cell(commuters.Work, age)), link: int32(link), people: people,
				})
			}
		}
		for age, parts := range byAge {
			l.firstPart = append(l.firstPart, int32(len(l.parts)))
			l.parts = append(l.parts, parts...)
			byAge[age] = parts[:0]
		}
	}
	l.firstPart = append(l.firstPart, int32(len(l.parts)))
}

// addCounted makes a counted group of part i.
func (l *layout) addCounted(i int32) unit {
	p := l.parts[i]
	index := int32(len(l.counted))
	l.counted = append(l.counted, group{p.home, p.work, i, p.people})
	for _, cell := range []int32{p.home, p.work} {
		place := l.placeOf(int(cell))
		l.countedAt[place] = append(l.countedAt[place], index)
	}
	return countedUnit(index)
}

// fillRosters seats the individuals.
func (l *layout) fillRosters(individuals int) {
	small := len(l.parts) - (len(l.counted) - l.cells())
	l.byHome = newRoster(l.cells(), small, individuals)
	l.byWork = newRoster(l.cells(), small, individuals)
	arriving := make([][]int32, l.cells())
	for i, p := range l.parts {
		if !p.unit.isCounted() {
			l.byHome.add(p.home, p)
			arriving[p.work] = append(arriving[p.work], int32(i))
		}
	}
	for _, parts := range arriving {
		for _, i := range parts {
			l.byWork.add(l.parts[i].work, l.parts[i])
		}
	}
}

// sortBySize sets bySize. Groups that are within a factor of two keep the order of their cells, so that a pass over them
// reads memory forwards. With ages the stayers come first, all in that order: neighbours are then alike already.
func (l *layout) sortBySize() {
	sizes := make([]int64, len(l.counted))
	for i, g := range l.counted {
		l.bySize = append(l.bySize, int32(i))
		sizes[i] = int64(bits.Len64(uint64(g.people)))
		if g.part == none && l.Ages > 1 {
			sizes[i] = math.MaxInt64
		}
	}
	slices.SortFunc(l.bySize, func(a, b int32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })
}

// newBitset returns an empty set with room for every individual.
func (l *layout) newBitset() bitset {
	return makeScattered[uint64](len(l.byHome.blocks), len(l.byHome.blocks))
}
