package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// dosing is the part of a chain that tells what doses do. Its slices are by campaign.
type dosing struct {
	// previousDose is the campaign whose dose must come first, or none.
	previousDose []int
	// doses lists the edges that a dose makes people follow.
	doses [][]int
	// seatedDoses lists the states out of which it moves an individual.
	seatedDoses [][]seatedDose
	// dormantDoses is the edge that it makes the dormant follow. It is complete only if the chain stays dormant.
	dormantDoses []int
}

// seatedDose is an edge for the individuals of a state. It may start from another state of the same compartment, since
// an individual's state need not tell the doses that they have had.
type seatedDose struct{ from, edge int }

// dosesFrom returns the transitions by dose out of a kind of state.
func (c *chain) dosesFrom(kind int) (transitions []int) {
	for i, t := range c.Transitions {
		if t.From == kind && t.Campaign != compile.NoCampaign {
			transitions = append(transitions, i)
		}
	}
	return transitions
}

// isSeated reports whether doses move people out of a kind's compartment, or into it while they can still be infected.
// The latter may be millions, whom hits find faster than a pool would.
func (c *chain) isSeated(kind int) bool {
	compartment := c.CompartmentOf[kind]
	isExposed := slices.ContainsFunc(c.exits[kind], func(i int) bool { return c.Infects(c.Transitions[i]) })
	return slices.ContainsFunc(c.Transitions, func(t compile.Transition) bool {
		target, moves := c.Enters(t)
		return t.Campaign != compile.NoCampaign && moves && (c.CompartmentOf[t.From] == compartment || target == compartment && isExposed)
	})
}

func (c *chain) findDoses(scenario *metapop.Scenario) {
	for k := range scenario.Campaigns {
		previous, found := scenario.PreviousDose(k)
		if !found {
			previous = none
		}
		var edges []int
		for i, e := range c.edges {
			if e.campaign == k {
				edges = append(edges, i)
			}
		}
		c.previousDose = append(c.previousDose, previous)
		c.doses = append(c.doses, edges)
		c.seatedDoses = append(c.seatedDoses, c.forIndividuals(edges))
	}
	c.findDormant()
}

// forIndividuals returns one of a campaign's edges for each state of the compartments from which it moves people.
func (c *chain) forIndividuals(edges []int) (moves []seatedDose) {
	for s, state := range c.states {
		j := slices.IndexFunc(edges, func(i int) bool {
			from := c.states[c.edges[i].from]
			return from.compartment == state.compartment && from.counted == state.counted && !c.edges[i].staysInCompartment
		})
		if j >= 0 {
			moves = append(moves, seatedDose{s, edges[j]})
		}
	}
	return moves
}

// findDormant follows a naive person through the campaigns. Places can sleep only if each dose follows the one before,
// so that the plan alone tells how many are in each of these states, and if those states neither change nor matter.
func (c *chain) findDormant() {
	dormant := []int{naive}
	for k, edges := range c.doses {
		j := slices.IndexFunc(edges, func(i int) bool { return c.edges[i].from == dormant[k] })
		if j < 0 || c.previousDose[k] != k-1 || c.edges[edges[j]].byDay != nil || c.edges[edges[j]].staysInCompartment {
			return
		}
		c.dormantDoses = append(c.dormantDoses, edges[j])
		dormant = append(dormant, c.edges[edges[j]].to)
	}
	for _, s := range dormant {
		c.states[s].dormant = true
	}
	for i, e := range c.edges {
		c.edges[i].spreads = c.states[e.from].dormant && !e.isDose()
	}
	c.staysDormant = len(c.Variables) == 0 && !slices.ContainsFunc(dormant, func(s int) bool {
		exits := c.exits[c.states[s].kind]
		return slices.ContainsFunc(exits, c.spontaneous) || len(exits) > 0 && !c.states[s].seated
	})
}

// spontaneous reports whether a transition may happen where all but the first compartment are empty.
func (c *chain) spontaneous(transition int) bool {
	return !c.Transitions[transition].Rate.Rewrite(func(n *expr.Node) *expr.Node {
		if kind := slices.Index(c.States, n.Name); kind >= 0 && c.CompartmentOf[kind] > 0 {
			return expr.Number(0)
		}
		return nil
	}).Is(0)
}
