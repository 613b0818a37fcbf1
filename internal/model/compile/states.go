package compile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

const (
	// MaxStages is the limit on the stages of one stay.
	MaxStages = 32
	// maxStates is the limit on the states that stages and doses make together.
	maxStates = 256
)

// splitter lays out the states of a model that has stages or doses.
type splitter struct {
	memory
	// declared are the transitions between compartments.
	declared []Transition
	// stagesOf lists, for each history, the state of each of its stages.
	stagesOf map[history][]int
	// totals holds, for each compartment of several states, the names of those states.
	totals map[string][]string
}

// splitCompartments replaces the transitions between compartments by those between states.
//
// A stay with exits at rates r_i has the mean 1 / Σ r_i. In k stages, a person leaves each but the last for the next at
// the rate k Σ r_i, and leaves the last by exit i at the rate k r_i. The mean and the share of each exit stay as they
// were, and the stay has the Erlang distribution (the linear chain trick: Lloyd 2001).
func (s *System) splitCompartments() error {
	if len(s.Model.Erlang) == 0 && len(s.doses.campaigns) == 0 {
		return nil
	}
	if err := s.checkStages(); err != nil {
		return fault.About(err, fault.Key("erlang"))
	}
	sp := splitter{memory: newMemory(s), declared: s.Transitions, stagesOf: map[history][]int{}, totals: map[string][]string{}}
	histories := sp.histories()
	for _, h := range histories {
		sp.addStates(h)
	}
	if len(s.States) > maxStates {
		return fault.New(fmt.Sprintf("stages and doses split the compartments into more than %d states", maxStates),
			"use fewer stages or fewer campaigns")
	}
	s.Transitions = nil
	for _, h := range histories {
		sp.addExits(h)
		sp.addDoses(h)
	}
	for i, derivative := range s.Derivatives {
		s.Derivatives[i] = sp.inStates(derivative)
	}
	return nil
}

func (s *System) checkStages() error {
	for _, name := range slices.Sorted(maps.Keys(s.Model.Erlang)) {
		c, err := s.Compartment(name)
		stages := s.Model.Erlang[name]
		switch {
		case err != nil:
			return err
		case stages < 1 || stages > MaxStages:
			return fault.New(fmt.Sprintf("the stay in %s cannot have %d stages", name, stages), fmt.Sprintf("give from 1 to %d", MaxStages))
		case stages > 1 && c == 0:
			return fault.New(fmt.Sprintf("%s holds everyone at the start, so its stay cannot have stages", name), "name another compartment")
		case stages > 1 && !slices.ContainsFunc(s.Transitions, func(t Transition) bool { return t.From == c && s.endsStay(t) }):
			return fault.New(fmt.Sprintf("no rate ends the stay in %s, so it cannot have stages", name),
				"name a compartment that people leave at a rate, other than by infection")
		}
	}
	return nil
}

// endsStay reports whether a declared transition is one of those that make up the length of a stay. Infection strikes
// at any time, and so does a flow that is not in proportion to its source.
func (s *System) endsStay(t Transition) bool {
	_, proportional := t.Flow.Without(s.States[t.From])
	return proportional && !t.ByContact && !s.Infects(t)
}

// addStates numbers the stages of a history. The first state of a compartment has its index and its name.
func (sp *splitter) addStates(h history) {
	name := sp.Model.Compartments[h.compartment]
	for range max(sp.Model.Erlang[name], 1) {
		state := h.compartment
		if known := len(sp.totals[name]); known > 0 {
			state = len(sp.States)
			sp.States = append(sp.States, name+"#"+strconv.Itoa(known+1))
			sp.CompartmentOf = append(sp.CompartmentOf, h.compartment)
			sp.Infected = append(sp.Infected, sp.Infected[h.compartment])
		}
		sp.stagesOf[h] = append(sp.stagesOf[h], state)
		sp.totals[name] = append(sp.totals[name], sp.States[state])
	}
}

// addExits adds the model's transitions out of a history, and those from each of its stages to the next.
func (sp *splitter) addExits(h history) {
	stages := sp.stagesOf[h]
	last := len(stages) - 1
	advance := Transition{Rate: expr.Number(0), Campaign: NoCampaign}
	for _, t := range sp.declared {
		if t.From != h.compartment {
			continue
		}
		to := sp.stagesOf[sp.enter(t.To, h.doses)][0]
		if !sp.endsStay(t) {
			for _, from := range stages {
				sp.add(t, from, to, sp.rateAtAnyStage(t))
			}
			continue
		}
		rate := expr.Mul(expr.Number(float64(len(stages))), sp.inStates(t.Rate))
		sp.add(t, stages[last], to, rate)
		advance.Rate = expr.Add(advance.Rate, rate)
		advance.Declared = t.Declared
	}
	for stage := range last {
		sp.add(advance, stages[stage], stages[stage+1], advance.Rate)
	}
}

// rateAtAnyStage returns the rate of a transition that does not end a stay. It is nil for a flow out of a compartment
// of one state, which stays as it is written.
func (sp *splitter) rateAtAnyStage(t Transition) *expr.Node {
	source := sp.States[t.From]
	if _, proportional := t.Flow.Without(source); proportional {
		return sp.inStates(t.Rate)
	}
	if len(sp.totals[source]) == 1 {
		return nil
	}
	// The states share the flow in proportion to their people. The floor keeps an empty compartment from giving 0/0.
	const nobody = 1e-12
	return sp.inStates(expr.Div(t.Flow, expr.Apply(expr.OpMax, expr.Name(source), expr.Number(nobody))))
}

// add adds a copy of a transition between two states, at a rate or, for nil, with its own flow.
func (sp *splitter) add(t Transition, from, to int, rate *expr.Node) {
	t.From, t.To = from, to
	if rate == nil {
		t.Rate = sp.inStates(t.Rate)
		t.Flow = sp.inStates(t.Flow)
	} else {
		t.Rate = rate
		t.Flow = expr.Mul(rate, expr.Name(sp.States[from]))
	}
	sp.Transitions = append(sp.Transitions, t)
}

// addDoses adds what each campaign does to a history. A dose that moves nobody leaves a person's stage as it is.
func (sp *splitter) addDoses(h history) {
	for campaign := range sp.doses.campaigns {
		dosed, ok := sp.dose(campaign, h)
		if !ok {
			continue
		}
		for stage, from := range sp.stagesOf[h] {
			if dosed.compartment != h.compartment {
				stage = 0
			}
			sp.add(Transition{Campaign: campaign}, from, sp.stagesOf[dosed][stage], expr.Number(0))
		}
	}
}

// inStates rewrites an expression so that each compartment becomes the sum of its states.
func (sp *splitter) inStates(n *expr.Node) *expr.Node {
	return n.Rewrite(func(node *expr.Node) *expr.Node {
		states := sp.totals[node.Name]
		if len(states) < 2 {
			return nil
		}
		sum := expr.Number(0)
		for _, state := range states {
			term := expr.Name(state)
			if node.Op == expr.OpLag {
				term = &expr.Node{Op: expr.OpLag, Name: state, Args: node.Args}
			}
			sum = expr.Add(sum, term)
		}
		return sum
	})
}
