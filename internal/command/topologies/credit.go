package topologies

import (
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// A link's credit is what descends from its crossings: the daytime infections of its commuters, or by them, at work.
// Closing the link does not end those chains, but moves them. A commuter who stays home infects someone there, and
// the contact that would have infected a commuter falls on someone else at the workplace. A link's value is its
// credit, less what the moved chains would still give.

// target says which cases of a tree count towards the outcome.
type target struct {
	// words name those cases.
	words string
	// area tells for each place whether its residents count.
	area []bool
	// firstOf, unless nil, divides the places into sets, in each of which only the first case counts.
	firstOf func(place int) int
}

// newTarget counts the first case for an arrival, and the first of each place for the places reached. For every other
// outcome, infections stand in.
func (s *Study) newTarget() target {
	t := target{words: "infections", area: make([]bool, len(s.Scenario.Network.Places()))}
	groups := s.observer.Groups()
	for place := range t.area {
		t.area[place] = groups == nil || groups[place] == 0
	}
	switch s.outcome.Name {
	case "arrival":
		t.words = "first arrivals"
		t.firstOf = func(int) int { return 0 }
	case "reached":
		t.words = "places reached"
		t.firstOf = func(place int) int { return place }
	}
	if groups != nil {
		t.words += " in the chosen places"
	}
	return t
}

// subtree sums up a case and its descendants.
type subtree struct {
	// size is their number, and counted the number of those that count towards the outcome.
	size, counted float64
}

// subtrees returns that of each case.
func (t target) subtrees(tree []stochastic.Infection) []subtree {
	subtrees := make([]subtree, len(tree))
	reached := make([]bool, len(t.area))
	for i := range tree {
		home := tree[i].Home
		subtrees[i].size = 1
		switch {
		case !t.area[home]:
		case t.firstOf == nil:
			subtrees[i].counted = 1
		case !reached[t.firstOf(home)]:
			reached[t.firstOf(home)] = true
			subtrees[i].counted = 1
		}
	}
	// An infector comes before its cases, so one pass from the end completes every sum.
	for i := len(tree) - 1; i >= 0; i-- {
		if infector := tree[i].Infector; infector >= 0 {
			subtrees[infector].size += subtrees[i].size
			subtrees[infector].counted += subtrees[i].counted
		}
	}
	return subtrees
}

// crossing is an infection that closing a link would have moved.
type crossing struct {
	subtree
	link int
	// byCommuter tells that the link's commuter was the infector, and not the one infected.
	byCommuter bool
}

// site sums up the subtrees of the daytime infections in one place.
type site struct {
	subtree
	// expected sums the mean size of the subtrees that start on the same day anywhere, and squares its square.
	expected, squares float64
}

func (s *site) add(other site) {
	s.size += other.size
	s.counted += other.counted
	s.expected += other.expected
	s.squares += other.squares
}

// evidence is what one tree says about the links, from the infections on the days when a closure would act.
type evidence struct {
	crossings []crossing
	sites     []site
}

func (s *Study) evidenceOf(tree []stochastic.Infection, t target) evidence {
	subtrees := t.subtrees(tree)
	// The row of day d counts the infections of the day that starts at time d - 1.
	closable := func(c *stochastic.Infection) bool { return !c.Seeded && c.Daytime && s.period.Contains(c.Day-1) }
	atWork := func(c *stochastic.Infection, place int) bool { return c.Link >= 0 && c.Work == place }
	cases := make([]float64, s.Days+1)
	sizes := make([]float64, s.Days+1)
	for i := range tree {
		if c := &tree[i]; closable(c) {
			cases[c.Day]++
			sizes[c.Day] += subtrees[i].size
		}
	}
	e := evidence{sites: make([]site, len(t.area))}
	for i := range tree {
		c := &tree[i]
		if !closable(c) {
			continue
		}
		expected := sizes[c.Day] / cases[c.Day]
		e.sites[c.Place].add(site{subtrees[i], expected, expected * expected})
		infectorsLink := -1
		if c.Infector >= 0 && atWork(&tree[c.Infector], c.Place) {
			infector := &tree[c.Infector]
			infectorsLink = infector.Link
			// If the infector's own infection was a crossing, the link already has the credit for this one.
			if !closable(infector) || !atWork(infector, infector.Place) {
				e.crossings = append(e.crossings, crossing{subtrees[i], infector.Link, true})
			}
		}
		if atWork(c, c.Place) && c.Link != infectorsLink {
			e.crossings = append(e.crossings, crossing{subtrees[i], c.Link, false})
		}
	}
	return e
}

// outlook says what becomes of a chain that starts by day in some place.
type outlook struct {
	// growth is its size, over that of chains that start on the same day anywhere. It is under 1 where susceptible
	// people run short.
	growth float64
	// share is that of its cases which count towards the outcome.
	share float64
}

// outlooks estimates each place's. A place with n chains gets the weight n / (n + k), and a prior gets the rest: a
// growth of 1, and the share of all the places on its side of the area's border. Early chains outweigh late ones, so
// n is Kish's effective sample size, (Σ w)² / Σ w².
func (t target) outlooks(sites []site) []outlook {
	// Sizes vary by more than their mean, and growth between places by about a fifth. Shares differ far more clearly.
	const growthPrior, sharePrior = 50, 2
	sides := map[bool]*site{false: {}, true: {}}
	for place, s := range sites {
		sides[t.area[place]].add(s)
	}
	outlooks := make([]outlook, len(sites))
	for place, s := range sites {
		side := sides[t.area[place]]
		o := outlook{growth: 1, share: side.counted / max(side.size, 1)}
		if s.size > 0 {
			n := s.expected * s.expected / s.squares
			o.growth += (s.size/s.expected - o.growth) * n / (n + growthPrior)
			o.share += (s.counted/s.size - o.share) * n / (n + sharePrior)
		}
		outlooks[place] = o
	}
	return outlooks
}

// value returns the cases that count in a crossing's subtree, less those expected of the chain that would replace it.
func (c crossing) value(link mobility.Link, outlooks []outlook) float64 {
	home := outlooks[link.Home]
	work := outlooks[link.Work]
	if c.byCommuter {
		return c.counted - c.size*home.growth/work.growth*home.share
	}
	// An infected commuter spreads it in both places.
	growth := (home.growth + work.growth) / 2
	return c.counted - c.size*work.growth/growth*work.share
}
