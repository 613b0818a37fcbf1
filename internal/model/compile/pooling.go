package compile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// Pooling tells whose people a name counts, in the equations of one age group. It is a prefix to the name of a state.
type Pooling string

// The poolings.
const (
	// Own counts the age group itself.
	Own Pooling = ""
	// Total counts every age in the place.
	Total Pooling = "all "
	// Met weighs the ages by the group's contacts with them: N Σ_b M_ab X_b / N_b of [metapop.Ages].
	Met Pooling = "met "
)

// Of returns the name of a state under a pooling.
func (p Pooling) Of(state string) string { return string(p) + state }

// Unpool is the inverse of [Pooling.Of]. Any other name comes back as it is, with Own.
func Unpool(name string) (string, Pooling) {
	for _, pooling := range [...]Pooling{Total, Met} {
		if state, found := strings.CutPrefix(name, string(pooling)); found {
			return state, pooling
		}
	}
	return name, Own
}

// DoseRate names the rate, per person and day, at which those who wait for a campaign's dose get it.
func DoseRate(campaign int) string { return "dose " + strconv.Itoa(campaign) }

// ContactPooling returns the pooling under which a rate by contact reads the infected, in a scenario with these ages.
func ContactPooling(ages *metapop.Ages) Pooling {
	switch {
	case ages == nil:
		return Own
	case len(ages.Contacts) == 0:
		return Total
	}
	return Met
}

// Continuous returns the system as the differential equations of one age group, given the [ContactPooling]. Doses get
// their [DoseRate]. With ages, every state that an expression reads is pooled, and N is the place's total.
func (s *System) Continuous(contacts Pooling) *System {
	c := *s
	c.Transitions = slices.Clone(s.Transitions)
	for i := range c.Transitions {
		t := &c.Transitions[i]
		switch {
		case t.Campaign != NoCampaign:
			t.Rate = expr.Name(DoseRate(t.Campaign))
		case contacts != Own:
			t.Rate = s.pooledRate(*t, t.ByContact && contacts == Met)
		default:
			continue
		}
		t.Flow = expr.Mul(t.Rate, expr.Name(s.States[t.From]))
	}
	if contacts != Own {
		c.Derivatives = slices.Clone(s.Derivatives)
		for i, derivative := range c.Derivatives {
			c.Derivatives[i] = s.pool(derivative, false)
		}
	}
	return &c
}

// pooledRate returns the rate of a transition for one age. The ages share a flow in proportion to its source.
func (s *System) pooledRate(t Transition, byContact bool) *expr.Node {
	source := s.States[t.From]
	if _, proportional := t.Flow.Without(source); proportional {
		return s.pool(t.Rate, byContact)
	}
	return s.pool(expr.Div(s.Tapered(t), expr.Name(source)), false)
}

// pool makes an expression read the totals of states, or the infected who are met.
func (s *System) pool(n *expr.Node, byContact bool) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		state := slices.Index(s.States, node.Name)
		if state < 0 {
			return nil
		}
		pooling := Total
		if byContact && s.Infected[state] {
			pooling = Met
		}
		return &expr.Node{Op: node.Op, Name: pooling.Of(node.Name), Args: node.Args}
	})
}
