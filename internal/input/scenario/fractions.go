package scenario

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// Counts of people may be fractions, since equations take those, and fits give them. The warnings here are for the
// fractions that were probably meant as shares.

// warnIfShare warns, once for each compartment, of a count of less than one person. A population of 1 is the usual way
// to write a model in shares, so there it is no slip.
func (state initialState) warnIfShare(node *yamlfile.Node, compartment string, count float64, places []int) {
	residents := state.residents(places)
	if count <= 0 || count >= 1 || residents <= float64(len(places)) || state.doubted[compartment] {
		return
	}
	state.doubted[compartment] = true
	state.Warn(node, fmt.Sprintf("%s gets %g people, which is less than one, and not a share of the %s residents", compartment, count, text.Count(residents)),
		fmt.Sprintf("for that share write %.10g%% under initial, or give %s people", 100*count, text.Number(count*residents)))
}

// warnIfSharesOfAll warns of a place whose stated compartments, the first among them, add up to 1 or to 100 and not to
// its population. Equations would then be solved for so few people.
func (state initialState) warnIfSharesOfAll() {
	if len(state.Model.Compartments) == 0 || state.counts[state.Model.Compartments[0]] == nil {
		return
	}
	first := state.Model.Compartments[0]
	for place, p := range state.Network.Places() {
		stated := p.Population - state.room(place, "")
		for _, cell := range state.cells([]int{place}, metapop.AgeSet{}) {
			stated += state.counts[first][cell] // NaN where the first is not stated
		}
		for _, whole := range []float64{1, 100} {
			if math.Abs(stated-whole) <= 0.005*whole && p.Population > 1.01*whole {
				state.Warn(state.given.Get("initial"),
					fmt.Sprintf("the initial counts of %s add up to %g people, but %s live there", state.label(place), whole, text.Count(p.Population)),
					fmt.Sprintf("write shares with a percent sign, as 1%%, and leave out %s, which holds the rest", first))
				return
			}
		}
	}
}
