package deterministic

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/presence"
)

// groups holds the stocks of the non-commuters of each place, and of the commuters of each link.
//
// The people of a link have ranks from 0 to 1, and a restriction holds at home those above the share that it
// keeps. A link's group is split into bands at each share that has been in force, so the same people stop
// and resume, in whatever state they are.
type groups struct {
	census  *presence.Census
	stocks  int
	stayers []float64 // a column of places for each stock
	people  []float64 // a column of bands for each stock
	bands   []band    // in order of link, and so of home
	site    []int32   // where each band spends the day
	first   []int     // each home's first band, and then their number
}

// band is the commuters of a link whose ranks lie from low to high.
type band struct {
	link      int32
	low, high float64
}

func (g *groups) check(stocks, bands int) error {
	if stocks*bands > cellLimit {
		return tooLarge("the groups of commuters", stocks*bands, "use fewer links, or fewer different shares of commuting")
	}
	return nil
}

// start gives each group its proportional share of its home's initial state.
func (g *groups) start(census *presence.Census, stocks int, initial []float64) {
	places := census.Places()
	links := census.Links()
	g.census = census
	g.stocks = stocks
	g.bands = g.bands[:0]
	g.stayers = zeros(g.stayers, stocks*places)
	g.people = zeros(g.people, stocks*links)
	for link := range links {
		g.bands = append(g.bands, band{int32(link), 0, 1})
		group := census.Commuters(link)
		for stock := range stocks {
			g.people[stock*links+link] = initial[stock*places+group.Home] * float64(group.People) / float64(census.Residents[group.Home])
		}
	}
	for place, residents := range census.Residents {
		share := 1.0
		if commuters := residents - census.Stayers(place).People; commuters > 0 {
			share -= float64(commuters) / float64(residents)
		}
		for stock := range stocks {
			g.stayers[stock*places+place] = initial[stock*places+place] * share
		}
	}
	g.index()
}

// index finds the first band of each home.
func (g *groups) index() {
	g.first = make([]int, g.census.Places()+1)
	for _, b := range g.bands {
		g.first[g.census.Commuters(int(b.link)).Home+1]++
	}
	for home := range g.census.Places() {
		g.first[home+1] += g.first[home]
	}
}

// restrict sets where each band spends the day, given the share kept on each link; nil means all.
func (g *groups) restrict(keep []float64) error {
	if keep != nil {
		if err := g.split(keep); err != nil {
			return err
		}
		g.index()
	}
	g.site = slices.Grow(g.site[:0], len(g.bands))
	for _, b := range g.bands {
		goes := keep == nil || (b.low+b.high)/2 <= keep[b.link]
		g.site = append(g.site, int32(g.census.Commuters(int(b.link)).Site(goes)))
	}
	return nil
}

// split cuts the bands through which a kept share runs.
func (g *groups) split(keep []float64) error {
	// Products of the same shares differ by rounding, which must not make new bands.
	const sliver = 1e-12
	cut := func(b band) bool { return keep[b.link] > b.low+sliver && keep[b.link] < b.high-sliver }
	count := len(g.bands)
	for _, b := range g.bands {
		if cut(b) {
			count++
		}
	}
	if err := g.check(g.stocks, count); err != nil || count == len(g.bands) {
		return err
	}
	bands := make([]band, 0, count)
	people := make([]float64, g.stocks*count)
	for i, b := range g.bands {
		add := func(low, high float64) {
			for stock := range g.stocks {
				people[stock*count+len(bands)] = g.people[stock*len(g.bands)+i] * ((high - low) / (b.high - b.low))
			}
			bands = append(bands, band{b.link, low, high})
		}
		if cut(b) {
			add(b.low, keep[b.link])
			add(keep[b.link], b.high)
		} else {
			add(b.low, b.high)
		}
	}
	g.bands = bands
	g.people = people
	return nil
}

// of returns the stocks of a home's n bands, whose columns lie stride apart.
func (g *groups) of(home int) (stocks []float64, stride, n int) {
	return g.people[g.first[home]:], len(g.bands), g.first[home+1] - g.first[home]
}

// countResidents sets one home's cells in a table of stocks.
func (g *groups) countResidents(table []float64, home int) {
	places := len(g.first) - 1
	stocks, stride, n := g.of(home)
	for stock := range g.stocks {
		table[stock*places+home] = g.stayers[stock*places+home] + floats.Sum(stocks[stock*stride:][:n])
	}
}

// countPresent sets a table of stocks to those who spend the day in each place, before occasional travel.
func (g *groups) countPresent(table []float64) {
	copy(table, g.stayers)
	for stock := range g.stocks {
		present := column(table, stock, len(g.first)-1)
		people := column(g.people, stock, len(g.site))
		for i, site := range g.site {
			present[site] += people[i]
		}
	}
}
