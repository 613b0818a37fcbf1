package mobility

import (
	"cmp"
	"math"
	"slices"
)

// opportunities describes a workplace of n residents, with s people nearer to a home of m than it is. Those are the
// radiation law's intervening opportunities.
type opportunities struct {
	// before is log((m+s)/m), and after is log((m+s+n)/m).
	before, after float64
}

// weight is (m/(m+s))^selectivity - (m/(m+s+n))^selectivity, in a form that keeps its digits where n is far below s.
func (o opportunities) weight(selectivity float64) float64 {
	return -math.Exp(-selectivity*o.before) * math.Expm1(selectivity*(o.before-o.after))
}

func (g *geography) radiationWeigher(m FlowModel) weigher {
	workplaces := make([]opportunities, len(g.points))
	row := make([]outflow, len(g.points))
	return func(home int) ([]outflow, float64) {
		g.countOpportunities(home, workplaces)
		sum := 0.0
		for work, o := range workplaces {
			row[work] = outflow{work, o.weight(m.Selectivity)}
			sum += row[work].count
		}
		return row, sum
	}
}

// countOpportunities fills in the opportunities of every workplace, as seen from a home. The home's own have no weight.
func (g *geography) countOpportunities(home int, workplaces []opportunities) {
	byDistance := make([]placeAt, 0, len(g.points))
	for work, to := range g.points {
		if work != home {
			byDistance = append(byDistance, placeAt{work, g.points[home].distance(to)})
		}
	}
	slices.SortFunc(byDistance, func(a, b placeAt) int {
		if a.distance != b.distance {
			return cmp.Compare(a.distance, b.distance)
		}
		return a.place - b.place
	})
	workplaces[home] = opportunities{}
	residents := max(g.populations[home], 1)
	within := residents
	before := 0.0
	for _, work := range byDistance {
		within += g.populations[work.place]
		after := math.Log(within / residents)
		workplaces[work.place] = opportunities{before, after}
		before = after
	}
}
