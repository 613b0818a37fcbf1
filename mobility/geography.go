package mobility

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
)

// geography is what flow models know of a network: where people live.
type geography struct {
	points      []point
	populations []float64
}

func newGeography(n *Network) (*geography, error) {
	if len(n.places) > maxGenerated {
		return nil, fault.New(fmt.Sprintf("flows can be modelled among %d places at most, not %d", maxGenerated, len(n.places)), "merge or leave out some")
	}
	g := &geography{}
	for i := range n.places {
		place := &n.places[i]
		if !place.Located {
			return nil, fault.New(label(place)+" has no coordinates", "modelled flows need the columns lat and lon for every place")
		}
		g.points = append(g.points, pointOf(place))
		g.populations = append(g.populations, place.Population)
	}
	return g, nil
}

// weigher lists the workplaces of one home with their weights, in any order, and returns the sum of the
// weights. The list is valid until the next call.
type weigher func(home int) (row []outflow, sum float64)

func (g *geography) weigher(m FlowModel) weigher {
	if m.Law == Gravity {
		return g.gravityWeigher(m)
	}
	return g.radiationWeigher(m)
}
