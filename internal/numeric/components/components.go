// Package components finds the connected components of an undirected graph with numbered vertices.
//
// The search is that of github.com/dominikbraun/graph. That library keeps each edge in several maps, which is too slow
// for the half million links of a country. So [Of] gives it only the edges that matter, round by round, as in
// Borůvka's algorithm for spanning trees.
package components

import (
	"iter"
	"slices"

	"github.com/dominikbraun/graph"
)

// Of returns the components of the vertices 0 to count-1. Each is in rising order, and they are in the order of their
// least members. It ranges over the edges at most 1 + log2(count) times.
func Of(count int, edges iter.Seq2[int, int]) [][]int {
	// least has the least vertex that each is known to be joined to, which stands for its group.
	least := make([]int, count)
	for vertex := range least {
		least[vertex] = vertex
	}
	for joinGroups(least, edges) {
	}
	members := make([][]int, count)
	for vertex, group := range least {
		members[group] = append(members[group], vertex)
	}
	return slices.DeleteFunc(members, func(group []int) bool { return group == nil })
}

// joinGroups joins each group to at least one of its neighbours, and reports whether any had one.
func joinGroups(least []int, edges iter.Seq2[int, int]) bool {
	// Vertices are numbered from 1 here: the library's search loses a component that it enters at the zero value.
	g := graph.New(func(group int) int { return group + 1 }, graph.Directed())
	inGraph := make([]bool, len(least))
	for from, to := range edges {
		a, b := least[from], least[to]
		if a == b || inGraph[a] && inGraph[b] {
			continue
		}
		inGraph[a] = true
		inGraph[b] = true
		// The only error possible is that a vertex is there already.
		_ = g.AddVertex(a)
		_ = g.AddVertex(b)
		_ = g.AddEdge(a+1, b+1)
		_ = g.AddEdge(b+1, a+1)
	}
	// With every edge running both ways, strongly connected is connected. Only an undirected graph gives an error.
	found, _ := graph.StronglyConnectedComponents(g)
	for _, groups := range found {
		first := slices.Min(groups) - 1
		for _, group := range groups {
			least[group-1] = first
		}
	}
	for vertex, group := range least {
		least[vertex] = least[group]
	}
	return len(found) > 0
}
