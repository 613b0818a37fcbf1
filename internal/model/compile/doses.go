package compile

import (
	"maps"
	"slices"

	"github.com/pendolo/pendolo/metapop"
)

// doseSet has a bit for each campaign whose dose a person has had.
type doseSet uint8

// dosing is the part of a scenario that decides which doses the states must remember.
//
// A campaign gives nobody two doses. If its moves lead out of S and nobody returns to S, being in S proves that one has
// had none. But where immunity wanes, S holds both kinds of people, and so does every compartment that leads to S.
// Only such compartments are split.
type dosing struct {
	campaigns []doseRule
	// seeded are the compartments that may hold people who have had no dose, without a transition into them.
	seeded []string
}

type doseRule struct {
	moves map[string]string
	// needs has the bit of the previous dose, if there is one.
	needs doseSet
}

func newDosing(scenario *metapop.Scenario) dosing {
	var d dosing
	for i, campaign := range scenario.Campaigns {
		rule := doseRule{moves: campaign.Moves}
		if previous, found := scenario.PreviousDose(i); found {
			rule.needs = 1 << previous
		}
		d.campaigns = append(d.campaigns, rule)
	}
	if d.campaigns == nil {
		return d
	}
	for c, name := range scenario.Model.Compartments {
		if c == 0 ||
			slices.ContainsFunc(scenario.Initial, func(i metapop.Initial) bool { return i.Compartment == name }) ||
			slices.ContainsFunc(scenario.Introductions, func(i metapop.Introduction) bool { return i.Compartment == name }) ||
			slices.ContainsFunc(scenario.Model.History, func(f metapop.Formula) bool { return f.Name == name }) {
			d.seeded = append(d.seeded, name)
		}
	}
	return d
}

func (d dosing) equal(other dosing) bool {
	same := func(a, b doseRule) bool { return a.needs == b.needs && maps.Equal(a.moves, b.moves) }
	return slices.Equal(d.seeded, other.seeded) && slices.EqualFunc(d.campaigns, other.campaigns, same)
}

// history is a compartment together with the doses that its people have had, as far as those still matter.
type history struct {
	compartment int
	doses       doseSet
}

// memory tells, for each compartment, which doses matter there.
type memory struct {
	*System
	matter []doseSet
}

// newMemory finds the doses that matter. A campaign's dose matters where it moves people, and in every compartment that
// leads there. Where a later dose matters, so does the previous one.
func newMemory(s *System) memory {
	m := memory{s, make([]doseSet, len(s.Model.Compartments))}
	var before []doseSet
	for !slices.Equal(m.matter, before) {
		before = slices.Clone(m.matter)
		for _, t := range s.Transitions {
			m.matter[t.From] |= m.matter[t.To]
		}
		for k, rule := range s.doses.campaigns {
			for c := range m.matter {
				if to, moves := m.moved(k, c); moves {
					m.matter[c] |= 1<<k | m.matter[to]
				}
				if m.matter[c]&(1<<k) != 0 {
					m.matter[c] |= rule.needs
				}
			}
		}
	}
	return m
}

// moved returns the compartment in which a dose leaves a person, and whether that is another.
func (m memory) moved(campaign, compartment int) (int, bool) {
	to, moves := m.doses.campaigns[campaign].moves[m.Model.Compartments[compartment]]
	if !moves {
		return compartment, false
	}
	return slices.Index(m.Model.Compartments, to), true
}

// enter returns the history of those who come to a compartment with some doses.
func (m memory) enter(compartment int, doses doseSet) history {
	return history{compartment, doses & m.matter[compartment]}
}

// dose returns what a campaign's dose makes of a history. It reports false if those people cannot have the dose, or
// if it makes no difference to them.
func (m memory) dose(campaign int, h history) (history, bool) {
	bit := doseSet(1) << campaign
	needs := m.doses.campaigns[campaign].needs
	if m.matter[h.compartment]&bit == 0 || h.doses&bit != 0 || h.doses&needs != needs {
		return h, false
	}
	to, _ := m.moved(campaign, h.compartment)
	return m.enter(to, h.doses|bit), true
}

// histories returns all that can occur, by breadth-first search from the seeded compartments, and one without doses
// for each compartment that nobody can reach.
func (m memory) histories() []history {
	var found []history
	add := func(h history) {
		if !slices.Contains(found, h) {
			found = append(found, h)
		}
	}
	next := 0
	explore := func() {
		for ; next < len(found) && len(found) <= maxStates; next++ {
			h := found[next]
			for _, t := range m.Transitions {
				if t.From == h.compartment {
					add(m.enter(t.To, h.doses))
				}
			}
			for k := range m.doses.campaigns {
				if dosed, ok := m.dose(k, h); ok {
					add(dosed)
				}
			}
		}
	}
	for _, name := range m.doses.seeded {
		add(history{compartment: slices.Index(m.Model.Compartments, name)})
	}
	explore()
	for c := range m.matter {
		if !slices.ContainsFunc(found, func(h history) bool { return h.compartment == c }) {
			add(history{compartment: c})
			explore()
		}
	}
	return found
}
