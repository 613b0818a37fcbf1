package stochastic

import "github.com/pendolo/pendolo/mobility"

// crowdedLink is the number of commuters from which a link costs less as counts than person by person.
const crowdedLink = 512

// layout is the network in flat arrays, read by all workers. Everyone belongs to a crowd, which is
// simulated as counts, or is an individual commuter with a number.
type layout struct {
	links []mobility.Link
	// firstLink[p] is the first link whose home is p or later.
	firstLink []int
	// residents and byDay are the people in each place by night, and by day without restrictions.
	residents, byDay []int64

	// crowds start with the non-commuters of each place; crowded links follow.
	crowds []crowd
	// crowdedAt lists the crowded links that start or end in each place.
	crowdedAt [][]int32
	// unit leads from a link to its crowd c, as ^c, or to its index in past.
	unit []int32

	// Individuals are numbered link by link, so their numbers are their seats by home. For each of their
	// links, past is the number that follows its last commuter, and pastAtWork the seat by work that does.
	past, pastAtWork []uint32
	byHome, byWork   roster
	// vast tells that the rosters outgrow a core's share of the cache. Prefetching pays only then.
	vast bool
}

type crowd struct {
	home, work int32
	link       int32 // -1 for non-commuters
	size       int64
}

func newLayout(network *mobility.Network, crowded int64) *layout {
	places := network.Places()
	links := network.Links()
	l := &layout{links: links, firstLink: []int{0}, unit: make([]int32, len(links)), crowdedAt: make([][]int32, len(places))}
	for p, place := range places {
		size := int64(place.Population)
		l.residents = append(l.residents, size)
		l.byDay = append(l.byDay, size)
		l.crowds = append(l.crowds, crowd{int32(p), int32(p), -1, size})
		l.firstLink = append(l.firstLink, l.firstLink[p]+len(network.LinksFrom(p)))
	}
	individuals := int64(0)
	leaders := make([]token, 0, len(links))
	for i, link := range links {
		size := int64(link.Commuters)
		l.crowds[link.Home].size -= size
		l.byDay[link.Home] -= size
		l.byDay[link.Work] += size
		if size < crowded && individuals+size < maxIndividuals {
			l.unit[i] = int32(len(leaders))
			leaders = append(leaders, newToken(link.Home, link.Work)|token(individuals))
			individuals += size
			l.past = append(l.past, uint32(individuals))
			continue
		}
		c := int32(len(l.crowds))
		l.unit[i] = ^c
		l.crowds = append(l.crowds, crowd{int32(link.Home), int32(link.Work), int32(i), size})
		l.crowdedAt[link.Home], l.crowdedAt[link.Work] = append(l.crowdedAt[link.Home], c), append(l.crowdedAt[link.Work], c)
	}
	l.seat(leaders, int(individuals))
	return l
}

// numbers returns the range of the individuals on one of their links.
func (l *layout) numbers(i int32) (first, past uint32) {
	if i > 0 {
		first = l.past[i-1]
	}
	return first, l.past[i]
}

// seat fills the rosters, given the token of the first commuter on each link of individuals.
func (l *layout) seat(leaders []token, individuals int) {
	places := len(l.residents)
	arriving := make([][]int32, places)
	l.byHome = newRoster(places, len(leaders), individuals)
	l.byWork = newRoster(places, len(leaders), individuals)
	for i, t := range leaders {
		l.byHome.add(t.home(), t, l.past[i]-t.number())
		arriving[t.day()] = append(arriving[t.day()], int32(i))
	}
	l.pastAtWork = make([]uint32, len(leaders))
	l.vast = individuals > 4<<20
	for work, links := range arriving {
		for _, i := range links {
			people := l.past[i] - leaders[i].number()
			l.pastAtWork[i] = l.byWork.add(work, leaders[i], people) + people
		}
	}
}
