package mobility

import (
	"math"
	"slices"

	"github.com/dominikbraun/graph"

	"github.com/pendolo/pendolo/internal/numeric/components"
	"github.com/pendolo/pendolo/odmatrix"
)

// Graph returns the network as a directed graph of github.com/dominikbraun/graph. Each vertex is a place, under its ID
// and with its name as the attribute "label". Each edge leads from a home to a workplace, and its weight is the number
// of commuters.
//
// Every call makes a new graph, to which the caller may add and from which it may remove. The places' maps of columns
// are still the network's own.
func (n *Network) Graph() graph.Graph[string, odmatrix.Place] {
	return n.weightedGraph(func(link int) int { return n.links[link].Commuters })
}

// DistanceGraph is [Network.Graph] with other weights: the lengths of [Network.EffectiveDistances], in millionths.
// On it, [graph.ShortestPath] gives the route that an infection is most likely to take between two places.
func (n *Network) DistanceGraph() graph.Graph[string, odmatrix.Place] {
	lengths := n.effectiveLengths()
	return n.weightedGraph(func(link int) int { return int(math.Round(lengths[link] * 1e6)) })
}

func (n *Network) weightedGraph(weight func(link int) int) graph.Graph[string, odmatrix.Place] {
	g := graph.New(func(place odmatrix.Place) string { return place.ID }, graph.Directed(), graph.Weighted())
	// The library refuses only repeated vertices or edges and unknown ends, of which a network has none.
	for _, place := range n.places {
		_ = g.AddVertex(place, graph.VertexAttribute("label", place.Name))
	}
	for i, link := range n.links {
		_ = g.AddEdge(n.places[link.Home].ID, n.places[link.Work].ID, graph.EdgeWeight(weight(i)))
	}
	return g
}

// Components returns the connected components, the largest first, each as the indices of its places in rising order.
// It ignores the direction of links, since a commuter carries infection both ways.
func (n *Network) Components() [][]int {
	found := components.Of(len(n.places), func(yield func(int, int) bool) {
		for _, link := range n.links {
			if !yield(link.Home, link.Work) {
				return
			}
		}
	})
	slices.SortStableFunc(found, func(a, b []int) int { return len(b) - len(a) })
	return found
}
