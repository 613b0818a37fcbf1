package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/odmatrix"
)

// outflow is the people, perhaps fractional, who go from some home to one workplace.
type outflow struct {
	work  int
	count float64
}

// link checks the flows, and turns them into links one home at a time.
func (n *Network) link(flows []odmatrix.Flow) error {
	byOrigin := func(a, b odmatrix.Flow) int { return strings.Compare(a.Origin, b.Origin) }
	if !slices.IsSortedFunc(flows, byOrigin) {
		flows = slices.SortedFunc(slices.Values(flows), byOrigin)
	}
	n.links = make([]Link, 0, len(flows))
	var row []outflow
	for len(flows) > 0 {
		origin := flows[0].Origin
		home, known := n.index[origin]
		if !known {
			return unknownEnd(origin)
		}
		row = row[:0]
		for len(flows) > 0 && flows[0].Origin == origin {
			flow := &flows[0]
			flows = flows[1:]
			work, known := n.index[flow.Destination]
			switch {
			case !known:
				return unknownEnd(flow.Destination)
			case !isCount(flow.Count):
				return fault.New(fmt.Sprintf("the flow from %s to %s is %g", origin, flow.Destination, flow.Count), "give a number that is 0 or more")
			case work != home && flow.Count > 0:
				row = append(row, outflow{work, flow.Count})
			}
		}
		if err := n.addLinks(home, sumRepeats(row)); err != nil {
			return err
		}
	}
	n.links = slices.Clip(n.links)
	return nil
}

func unknownEnd(id string) error {
	return fault.New(fmt.Sprintf("a flow names %q, which is the id of no place", id), "add the place or drop the flow")
}

// sumRepeats sorts a row by workplace and sums repeated ones, in place. It adds in order of size, since
// a floating-point sum would otherwise depend on the order of the input.
func sumRepeats(row []outflow) []outflow {
	slices.SortFunc(row, func(a, b outflow) int {
		if a.work != b.work {
			return a.work - b.work
		}
		return cmp.Compare(a.count, b.count)
	})
	summed := row[:0]
	for _, flow := range row {
		if last := len(summed) - 1; last >= 0 && summed[last].work == flow.work {
			summed[last].count += flow.count
		} else {
			summed = append(summed, flow)
		}
	}
	return summed
}

// addLinks appends the links of the next home, in whole people.
func (n *Network) addLinks(home int, row []outflow) error {
	total := 0.0
	for _, flow := range row {
		total += flow.count
	}
	if place := &n.places[home]; math.Round(total) > place.Population {
		cause := fmt.Sprintf("%s has %.0f residents, but %.0f commute from it", label(place), place.Population, total)
		return fault.New(cause, "correct the population or the flows")
	}
	roundKeepingTotal(row, math.Round(total))
	for _, flow := range row {
		if flow.count > 0 {
			n.links = append(n.links, Link{home, flow.work, int(flow.count)})
		}
	}
	return nil
}

// roundKeepingTotal rounds every count down, and then up those with the largest remainders until they
// add up to total (Hamilton's method). Of equal remainders the first wins.
func roundKeepingTotal(row []outflow, total float64) {
	type remainder struct {
		at   int
		size float64
	}
	var remainders []remainder
	for i, flow := range row {
		whole := math.Floor(flow.count)
		if whole != flow.count {
			remainders = append(remainders, remainder{i, flow.count - whole})
		}
		row[i].count = whole
		total -= whole
	}
	slices.SortFunc(remainders, func(a, b remainder) int {
		return cmp.Or(cmp.Compare(b.size, a.size), a.at-b.at)
	})
	for _, r := range remainders[:min(int(total), len(remainders))] {
		row[r.at].count++
	}
}
