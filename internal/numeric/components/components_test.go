package components

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

func TestComponentsAgreeWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		count := 1 + random.IntN(80)
		g := simple.NewUndirectedGraph()
		for vertex := range count {
			g.AddNode(simple.Node(vertex))
		}
		edges := make([][2]int, random.IntN(2*count))
		for i := range edges {
			a, b := random.IntN(count), random.IntN(count)
			edges[i] = [2]int{a, b}
			if a != b {
				g.SetEdge(g.NewEdge(simple.Node(a), simple.Node(b)))
			}
		}
		var want [][]int
		for _, nodes := range topo.ConnectedComponents(g) {
			var members []int
			for _, node := range nodes {
				members = append(members, int(node.ID()))
			}
			slices.Sort(members)
			want = append(want, members)
		}
		slices.SortFunc(want, slices.Compare)
		got := Of(count, func(yield func(int, int) bool) {
			for i := 0; i < len(edges) && yield(edges[i][0], edges[i][1]); i++ {
			}
		})
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("the edges %v give %v, want %v", edges, got, want)
		}
	}
}
