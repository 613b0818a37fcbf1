package derivative

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
)

// group is the people of one age in a group of the census, or a band of them. Its states are consecutive from first on.
//
// As in package deterministic, the people of a link have ranks from 0 to 1, and a restriction holds at home those above
// the share that it keeps. A link's group is split into bands at every share that is ever in force, so the same people
// stop and resume.
type group struct {
	presence.Group
	age int
	// low and high bound the ranks of the band.
	low, high float64
	first     int
}

func (g group) home() cell { return cell{g.Home, g.age} }

func (g group) people() float64 { return float64(g.People) * (g.high - g.low) }

// bandEdges returns the ranks, from 0 to 1, at which the segments' restrictions split one age of a group.
func bandEdges(g presence.Group, age int, segments []segment) []float64 {
	// Products of the same shares differ by rounding, which must not make new bands.
	const sliver = 1e-12
	edges := []float64{0, 1}
	for _, s := range segments {
		if s.keep == nil || g.Link == presence.NoLink {
			continue
		}
		keep := s.keep[age][g.Link]
		if keep < 1 && !slices.ContainsFunc(edges, func(edge float64) bool { return math.Abs(edge-keep) <= sliver }) {
			edges = append(edges, keep)
		}
	}
	slices.Sort(edges)
	return edges
}

// atHome returns the place of each group by night.
func (b *builder) atHome() (sites []int) {
	for _, g := range b.groups {
		sites = append(sites, g.Home)
	}
	return sites
}

// byDay returns the place of each group by day, given the share kept of each age on each link; nil means all.
func (b *builder) byDay(keep [][]float64) (sites []int) {
	for _, g := range b.groups {
		goes := keep == nil || g.Link == presence.NoLink || (g.low+g.high)/2 <= keep[g.age][g.Link]
		sites = append(sites, g.Site(goes))
	}
	return sites
}

// half is what sets the equations of half a day apart.
type half struct {
	// sites has the place of each group.
	sites []int
	// daytime is set only where contacts differ between day and night.
	daytime bool
}

// allRates returns the rates of the night, and then those of each different daytime. It tells each segment which of
// them is its own.
func (b *builder) allRates(segments []segment) (rates []*sheet) {
	known := []half{{sites: b.homes}}
	for i := range segments {
		day := half{b.byDay(segments[i].keep), schedule.ContactsAlternate(b.Scenario.Ages)}
		segments[i].daytime = slices.IndexFunc(known, func(other half) bool { return other.daytime == day.daytime && slices.Equal(other.sites, day.sites) })
		if segments[i].daytime < 0 {
			segments[i].daytime = len(known)
			known = append(known, day)
		}
	}
	for _, h := range known {
		rates = append(rates, b.rates(h))
	}
	return rates
}
