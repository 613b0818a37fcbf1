package mobility

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/odmatrix"
)

// maxPeople bounds a network's population, so that every sum of people is exact in a float64.
const maxPeople = 1e12

// Network is a set of places joined by links. It never changes, so any number of goroutines may share
// it. The slices that its methods return are its own: read them, and change only copies.
type Network struct {
	places []odmatrix.Place
	links  []Link
	index  map[string]int
}

// Link is the commuters who live in one place and spend the day in another. Home and Work are indices
// into [Network.Places].
type Link struct {
	Home, Work, Commuters int
}

// New builds a network, which does not depend on the order of places or flows. Repeated pairs are
// summed, and flows from a place to itself are people who stay. Populations are rounded to whole
// people, and flows so that each origin keeps its total.
//
// New refuses repeated IDs, flows between unknown places, negative numbers, more commuters than
// residents, and more than 10^12 people in all.
func New(places []odmatrix.Place, flows []odmatrix.Flow) (*Network, error) {
	n, err := unlinked(places)
	if err != nil {
		return nil, err
	}
	if err := n.link(flows); err != nil {
		return nil, err
	}
	return n, nil
}

// Single returns a network of one well-mixed place, whose ID and name are "all".
func Single(population float64) (*Network, error) {
	return unlinked([]odmatrix.Place{{ID: "all", Population: population}})
}

// Places returns the places, sorted by ID. Their populations are whole numbers.
func (n *Network) Places() []odmatrix.Place { return n.places }

// Links returns the links, sorted by home and then by work. None is empty or joins a place to itself.
func (n *Network) Links() []Link { return n.links }

// LinksFrom returns the part of [Network.Links] that starts in one place.
func (n *Network) LinksFrom(home int) []Link {
	byHome := func(link Link, home int) int { return cmp.Compare(link.Home, home) }
	first, _ := slices.BinarySearchFunc(n.links, home, byHome)
	end, _ := slices.BinarySearchFunc(n.links, home+1, byHome)
	return n.links[first:end:end]
}

// unlinked returns a network of checked copies of the places.
func unlinked(places []odmatrix.Place) (*Network, error) {
	if len(places) == 0 {
		return nil, fault.New("the network has no places", "give at least one")
	}
	n := &Network{places: slices.Clone(places), index: make(map[string]int, len(places))}
	slices.SortFunc(n.places, func(a, b odmatrix.Place) int { return cmp.Compare(a.ID, b.ID) })
	total := 0.0
	for i := range n.places {
		place := &n.places[i]
		if err := checkPlace(place); err != nil {
			return nil, err
		}
		if _, repeated := n.index[place.ID]; repeated {
			return nil, fault.New(fmt.Sprintf("two places have the id %q", place.ID), "give each its own")
		}
		n.index[place.ID] = i
		place.Name = cmp.Or(place.Name, place.ID)
		place.Population = math.Round(place.Population)
		place.Columns = maps.Clone(place.Columns)
		place.Initial = maps.Clone(place.Initial)
		total += place.Population
	}
	if total > maxPeople {
		return nil, fault.New(fmt.Sprintf("the population is %g, and the limit is %g", total, maxPeople), "check its units")
	}
	return n, nil
}

func checkPlace(place *odmatrix.Place) error {
	switch {
	case place.ID == "":
		return fault.New("a place has no id", "give it one")
	case !isCount(place.Population):
		return fault.New(fmt.Sprintf("the population of %s is %g", label(place), place.Population), "give a number that is 0 or more")
	case place.Located && (!(math.Abs(place.Lat) <= 90) || !(math.Abs(place.Lon) <= 360)):
		return fault.New(fmt.Sprintf("%s lies at latitude %g, longitude %g", label(place), place.Lat, place.Lon), "give degrees")
	}
	return nil
}

func isCount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

// label names a place in a message.
func label(place *odmatrix.Place) string { return text.Printable(text.Label(place.ID, place.Name)) }
