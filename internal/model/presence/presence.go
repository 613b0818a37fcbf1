// Package presence is the one account of who is where by day and by night. Every engine takes its groups of people
// from here.
//
// Everyone has a home. The commuters of a link spend the first half of each day at its place of work, unless a
// restriction keeps them at home. All others, the stayers, spend it at home. By night everyone is at home.
//
// A [Census] lists these groups, and an [AgeCensus] divides each by age.
package presence

import (
	"iter"

	"github.com/pendolo/pendolo/mobility"
)

// Dusk is the time of day at which commuters are home again.
const Dusk = 0.5

// NoLink is the link of a group of stayers.
const NoLink = -1

// Daytime reports whether a step lies in the first half of its day. Steps count from 0.
func Daytime(step, stepsPerDay int) bool { return step < stepsPerDay/2 }

// Group is the people who share a home and a place by day: a place's stayers, or a link's commuters.
type Group struct {
	Home, Work int
	// Link is an index into the network's links, or NoLink.
	Link   int
	People int64
}

// Site returns the place where the group is, without restrictions.
func (g Group) Site(daytime bool) int {
	if daytime {
		return g.Work
	}
	return g.Home
}

// Census divides a network's people into groups. It never changes, so goroutines may share it.
type Census struct {
	// Residents and ByDay are the people in each place by night, and by day without restrictions.
	Residents, ByDay []int64

	links   []mobility.Link
	stayers []int64
	// firstLink[p] is the first link whose home is p or later.
	firstLink []int
}

// New divides the people of a network into stayers and commuters.
func New(network *mobility.Network) *Census {
	c := WithoutCommuting(network)
	c.links = network.Links()
	for _, link := range c.links {
		people := int64(link.Commuters)
		c.stayers[link.Home] -= people
		c.ByDay[link.Home] -= people
		c.ByDay[link.Work] += people
		c.firstLink[link.Home+1]++
	}
	for place := range c.stayers {
		c.firstLink[place+1] += c.firstLink[place]
	}
	return c
}

// WithoutCommuting makes everyone a stayer, as under migration.
func WithoutCommuting(network *mobility.Network) *Census {
	c := &Census{firstLink: make([]int, len(network.Places())+1)}
	for _, place := range network.Places() {
		people := int64(place.Population)
		c.Residents = append(c.Residents, people)
		c.ByDay = append(c.ByDay, people)
		c.stayers = append(c.stayers, people)
	}
	return c
}

// Places returns the number of places.
func (c *Census) Places() int { return len(c.stayers) }

// Links returns the number of links that carry commuters.
func (c *Census) Links() int { return len(c.links) }

// LinksFrom returns the range of the links that start in a place: from first up to, but without, past.
func (c *Census) LinksFrom(home int) (first, past int) { return c.firstLink[home], c.firstLink[home+1] }

// Stayers returns the residents of a place who do not commute.
func (c *Census) Stayers(place int) Group {
	return Group{Home: place, Work: place, Link: NoLink, People: c.stayers[place]}
}

// Commuters returns the people of a link.
func (c *Census) Commuters(link int) Group {
	l := c.links[link]
	return Group{Home: l.Home, Work: l.Work, Link: link, People: int64(l.Commuters)}
}

// GroupsOf yields all who live in a place: the stayers first, and then the commuters of each link.
func (c *Census) GroupsOf(home int) iter.Seq[Group] {
	return func(yield func(Group) bool) {
		if !yield(c.Stayers(home)) {
			return
		}
		first, past := c.LinksFrom(home)
		for link := first; link < past; link++ {
			if !yield(c.Commuters(link)) {
				return
			}
		}
	}
}
