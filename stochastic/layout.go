package stochastic

import "github.com/pendolo/pendolo/internal/model/presence"

const (
	// largeLink is the number of commuters from which a link costs less as counts than person by person.
	largeLink = 512
	// cachedIndividuals is the number of individuals whose rosters fit in a core's share of the cache.
	cachedIndividuals = 4 << 20
)

// layout says how each group of the census is simulated: as counts, or as individuals with a number each.
// All workers read it.
type layout struct {
	*presence.Census

	// counted are the groups that are simulated as counts: the stayers of each place, and then the large links.
	counted []presence.Group
	// countedAt lists, for each place, the large links that start or end there, as indices into counted.
	countedAt [][]int32
	// units tells where each link's people are.
	units []unit

	// Individuals are numbered link by link, so their numbers are their seats by home. For each small link,
	// past is the number that follows its last commuter, and pastAtWork the seat by work that does.
	past, pastAtWork []uint32
	byHome, byWork   roster
	// exceedsCache tells that the rosters outgrow the cache. Prefetching pays only then.
	exceedsCache bool
}

// unit is an index into one of two lists: of people held as counts, or of small links. The former is stored as its
// bitwise complement, which is negative.
type unit int32

func countedUnit(index int32) unit { return unit(^index) }

func (u unit) isCounted() bool { return u < 0 }

func (u unit) index() int32 {
	if u.isCounted() {
		return int32(^u)
	}
	return int32(u)
}

// newLayout simulates as counts the links that have at least large commuters.
func newLayout(census *presence.Census, large int64) *layout {
	l := &layout{Census: census, units: make([]unit, census.Links()), countedAt: make([][]int32, census.Places())}
	for place := range census.Places() {
		l.counted = append(l.counted, census.Stayers(place))
	}
	individuals := int64(0)
	firstTokens := make([]token, 0, census.Links())
	for link := range census.Links() {
		group := census.Commuters(link)
		if group.People < large && individuals+group.People < maxIndividuals {
			l.units[link] = unit(len(firstTokens))
			firstTokens = append(firstTokens, newToken(group.Home, group.Work)|token(individuals))
			individuals += group.People
			l.past = append(l.past, uint32(individuals))
			continue
		}
		index := int32(len(l.counted))
		l.units[link] = countedUnit(index)
		l.counted = append(l.counted, group)
		l.countedAt[group.Home] = append(l.countedAt[group.Home], index)
		l.countedAt[group.Work] = append(l.countedAt[group.Work], index)
	}
	l.exceedsCache = individuals > cachedIndividuals
	l.fillRosters(firstTokens, int(individuals))
	return l
}

// fillRosters seats the individuals, given the token of the first commuter on each small link.
func (l *layout) fillRosters(firstTokens []token, individuals int) {
	arriving := make([][]int32, l.Places())
	l.byHome = newRoster(l.Places(), len(firstTokens), individuals)
	for i, t := range firstTokens {
		l.byHome.add(t.home(), t, l.past[i]-t.number())
		arriving[t.day()] = append(arriving[t.day()], int32(i))
	}
	l.byWork = newRoster(l.Places(), len(firstTokens), individuals)
	l.pastAtWork = make([]uint32, len(firstTokens))
	for work, links := range arriving {
		for _, i := range links {
			people := l.past[i] - firstTokens[i].number()
			l.pastAtWork[i] = l.byWork.add(work, firstTokens[i], people) + people
		}
	}
}

// numbers returns the range of the individuals on a small link.
func (l *layout) numbers(smallLink int32) (first, past uint32) {
	if smallLink > 0 {
		first = l.past[smallLink-1]
	}
	return first, l.past[smallLink]
}

// newBitset returns an empty set with room for every individual.
func (l *layout) newBitset() bitset { return make(bitset, len(l.byHome.blocks)) }
