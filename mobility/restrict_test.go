package mobility_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// linkedBy returns places A, B, C and so on, with flows given as "AB" for one from A to B.
func linkedBy(places int, flows map[string]float64) *mobility.Network {
	var nodes []odmatrix.Place
	for i := range places {
		nodes = append(nodes, odmatrix.Place{ID: string(rune('A' + i)), Population: 1e8})
	}
	var rows []odmatrix.Flow
	for pair, count := range flows {
		rows = append(rows, odmatrix.Flow{Origin: pair[:1], Destination: pair[1:], Count: count})
	}
	return testenv.Must(mobility.New(nodes, rows))
}

func randomlyLinked(seed uint64, places int) *mobility.Network {
	random := rand.New(rand.NewPCG(seed, 0))
	flows := map[string]float64{}
	for range 3 * places {
		flows[string([]rune{'A' + rune(random.IntN(places)), 'A' + rune(random.IntN(places))})] = float64(1 + random.IntN(1e6))
	}
	return linkedBy(places, flows)
}

func TestDirectionsOfASelectionAndOfTheRestShareOutEveryLinkOnce(t *testing.T) {
	n := randomlyLinked(1, 7)
	inside := []int{0, 3, 4}
	outside := []int{1, 2, 5, 6}
	if !slices.Equal(n.LinksAt(mobility.Inbound, inside)[0], n.LinksAt(mobility.Outbound, outside)[0]) {
		t.Error("what enters the selection does not leave the rest")
	}
	all := slices.Concat(n.LinksAt(mobility.Inbound|mobility.Outbound, inside)[0], n.LinksAt(mobility.Within, inside)[0], n.LinksAt(mobility.Within, outside)[0])
	slices.Sort(all)
	if len(all) != len(n.Links()) || len(slices.Compact(all)) != len(n.Links()) {
		t.Errorf("got %v for %d links", all, len(n.Links()))
	}
}

func TestLinkBetweennessAgreesWithGonum(t *testing.T) {
	for seed := range uint64(10) {
		n := randomlyLinked(seed, 20)
		g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
		for _, link := range n.Links() {
			leaving := 0
			for _, other := range n.LinksFrom(link.Home) {
				leaving += other.Commuters
			}
			g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(link.Home), simple.Node(link.Work), 1+math.Log(float64(leaving)/float64(link.Commuters))))
		}
		want := network.EdgeBetweennessWeighted(g, path.DijkstraAllPaths(g))
		for i, got := range n.LinkBetweenness() {
			link := n.Links()[i]
			if want := want[[2]int64{int64(link.Home), int64(link.Work)}]; !testenv.Within(got, want, 1e-5) {
				t.Errorf("network %d, link %v: got %g, want %g", seed, link, got, want)
			}
		}
	}
}

func TestPathsThatDifferOnlyByRoundingShareTheirPair(t *testing.T) {
	// From A to D, the shares of 1/(k+2) and 1/2 by way of B equal those of 2/(k+2) and 1/4 by way of C.
	for k := 2.0; k < 40; k++ {
		n := linkedBy(5, map[string]float64{"AB": 1, "AC": 2, "AE": k - 1, "BD": 1, "BE": 1, "CD": 1, "CE": 3})
		testenv.Near(t, "the betweenness of the link from A to B", n.LinkBetweenness()[0], 1.5, 1e-6)
	}
}

func ExampleNetwork_LinkBetweenness() {
	// Two equally good ways lead from A to D, and only one from there to E.
	n := linkedBy(5, map[string]float64{"AB": 10, "AC": 10, "BD": 5, "CD": 7, "DE": 1})
	fmt.Println(n.LinkBetweenness())
	// Output: [2 2 3 3 4]
}

func ExampleNetwork_LinksAt() {
	n := linkedBy(3, map[string]float64{"AB": 10, "BA": 20, "BC": 30, "CA": 40})
	for _, i := range n.LinksAt(mobility.Inbound|mobility.Outbound, []int{0, 1})[0] {
		fmt.Printf("%+v\n", n.Links()[i])
	}
	// Output:
	// {Home:1 Work:2 Commuters:30}
	// {Home:2 Work:0 Commuters:40}
}
