package deterministic

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/model/presence"
)

// groups holds the stocks of the non-commuters of each cell, and of the commuters of each link and age. A home or a
// site is a cell.
//
// The people of a link have ranks from 0 to 1, and a restriction holds at home those above the share that it
// keeps. A link's group is split into bands at each share that has been in force, so the same people stop
// and resume, in whatever state they are.
type groups struct {
	census  *presence.AgeCensus
	stocks  int
	stayers []float64 // a column of cells for each stock
	people  []float64 // a column of bands for each stock
	bands   []band    // in order of home, and then of link
	site    []int32   // where each band spends the day
	first   []int     // each home's first band, and then their number
}

// band is the commuters of a link and an age whose ranks lie from low to high.
type band struct {
	link, age int32
	low, high float64
}

func (g *groups) check(stocks, bands int) error {
	if stocks*bands > valueLimit {
		return tooLarge("the groups of commuters", stocks*bands, "use fewer links, or fewer different shares of commuting")
	}
	return nil
}

// start gives each group its proportional share of its home's initial state.
func (g *groups) start(census *presence.AgeCensus, stocks int, initial []float64) error {
	cells := len(census.ResidentsByAge)
	g.census = census
	g.stocks = stocks
	sizes, commuters := g.listBands()
	if err := g.check(stocks, cells+len(g.bands)); err != nil {
		return err
	}
	g.stayers = zeros(g.stayers, stocks*cells)
	g.people = zeros(g.people, stocks*len(g.bands))
	for i, b := range g.bands {
		home := g.cell(b, false)
		for stock := range stocks {
			g.people[stock*len(g.bands)+i] = initial[stock*cells+home] * sizes[i] / float64(census.ResidentsByAge[home])
		}
	}
	for cell, residents := range census.ResidentsByAge {
		share := 1.0
		if commuters[cell] > 0 {
			share -= commuters[cell] / float64(residents)
		}
		for stock := range stocks {
			g.stayers[stock*cells+cell] = initial[stock*cells+cell] * share
		}
	}
	g.index()
	return nil
}

// listBands makes one band for each link and age. It returns the people of each, and their sum in each home.
func (g *groups) listBands() (sizes, commuters []float64) {
	type sized struct {
		link   int
		people int64
	}
	census := g.census
	byAge := make([][]sized, census.Ages)
	commuters = make([]float64, len(census.ResidentsByAge))
	g.bands = slices.Grow(g.bands[:0], census.Parts())
	sizes = make([]float64, 0, census.Parts())
	for place := range census.Places() {
		first, past := census.LinksFrom(place)
		for link := first; link < past; link++ {
			for age, people := range census.AgesOf(census.Commuters(link)) {
				byAge[age] = append(byAge[age], sized{link, people})
			}
		}
		for age, parts := range byAge {
			for _, part := range parts {
				g.bands = append(g.bands, band{int32(part.link), int32(age), 0, 1})
				sizes = append(sizes, float64(part.people))
				commuters[census.Cell(place, age)] += float64(part.people)
			}
			byAge[age] = parts[:0]
		}
	}
	return sizes, commuters
}

// cell returns where a band is, at work or at home.
func (g *groups) cell(b band, atWork bool) int {
	return g.census.Cell(g.census.Commuters(int(b.link)).Site(atWork), int(b.age))
}

// index finds the first band of each home.
func (g *groups) index() {
	cells := len(g.census.ResidentsByAge)
	g.first = make([]int, cells+1)
	for _, b := range g.bands {
		g.first[g.cell(b, false)+1]++
	}
	for home := range cells {
		g.first[home+1] += g.first[home]
	}
}

// restrict sets where each band spends the day, given the share kept of each age on each link; nil means all.
func (g *groups) restrict(keep [][]float64) error {
	if keep != nil {
		if err := g.split(keep); err != nil {
			return err
		}
		g.index()
	}
	g.site = slices.Grow(g.site[:0], len(g.bands))
	for _, b := range g.bands {
		goes := keep == nil || (b.low+b.high)/2 <= keep[b.age][b.link]
		g.site = append(g.site, int32(g.cell(b, goes)))
	}
	return nil
}

// split cuts the bands through which a kept share runs.
func (g *groups) split(keep [][]float64) error {
	// Products of the same shares differ by rounding, which must not make new bands.
	const sliver = 1e-12
	cut := func(b band) bool { return keep[b.age][b.link] > b.low+sliver && keep[b.age][b.link] < b.high-sliver }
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
			bands = append(bands, band{b.link, b.age, low, high})
		}
		if cut(b) {
			add(b.low, keep[b.age][b.link])
			add(keep[b.age][b.link], b.high)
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

// countResidents sets one home's values in a table of stocks.
func (g *groups) countResidents(table []float64, home int) {
	cells := len(g.first) - 1
	stocks, stride, n := g.of(home)
	for stock := range g.stocks {
		table[stock*cells+home] = g.stayers[stock*cells+home] + floats.Sum(stocks[stock*stride:][:n])
	}
}

// countPresent sets a table of stocks to those who spend the day in each cell, before occasional travel.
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
