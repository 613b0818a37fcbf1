// Package derivative solves a scenario's equations together with their derivatives with respect to some
// unknowns: the forward sensitivities s' = (df/dy) s + df/dx.
//
// The model is written out for every group and age of people in a small network, as one expression for each
// state, and these are differentiated symbolically. Only the entries of df/dy that are not zero are
// computed, and each is then applied to all unknowns at once.
//
// [New] does the symbolic work once. layout.go numbers the states of the groups of commuting.go, and
// equations.go writes their expressions onto
// sheets, in terms of the piecewise constant inputs of inputs.go. sheet.go differentiates and compiles each sheet.
// A [Solver] does the numerical work. Each pass (pass.go) integrates the states with one lane of derivatives for each
// unknown. It evaluates the compiled sheets in frames (frame.go), and reads delayed states through past.go.
//
// Package deterministic has the same law, and the tests hold the two together. It cannot serve here: it evaluates
// one place's equations a column at a time, and carries commuters in propagators, which suits thousands of
// places but leaves no expression to differentiate.
package derivative

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// MaxStates is the limit on the number of equations, before their sensitivities.
const MaxStates = 2000

// maxBandStates is the limit once restrictions have split the commuters into bands.
const maxBandStates = 3 * MaxStates

// Migration names the unknown that multiplies the strength of every compartment's migration.
const Migration = "migration"

// Unknown is a parameter during a period, the value of a compartment or variable on day 0, [Migration],
// or a new parameter that only outputs use.
type Unknown struct {
	Name string
	metapop.Period
	// Places are where the value holds; nil means everywhere.
	Places []int
	// Ages are those for whom it holds. They share the value of a compartment in proportion to their residents.
	Ages metapop.AgeSet
}

// Output is a daily quantity. In its expression, compartments, variables, new_X and N are summed over
// the residents of Places (nil means all) who are of Ages, and parameters are those of the first place and age.
type Output struct {
	Expression *expr.Node
	Places     []int
	Ages       metapop.AgeSet
}

// Spec is what a [System] is compiled from.
type Spec struct {
	Network  *mobility.Network
	Scenario *metapop.Scenario
	Unknowns []Unknown
	Outputs  []Output
	// Alone, unless nil, leaves out all links and all other places.
	Alone []int
}

// System is a compiled [Spec]. It never changes, so goroutines may share it.
type System struct {
	states   int
	segments []segment
	// alternates tells that the rates may differ between day and night.
	alternates bool
	// rates has the function of the night, and then one for each different daytime.
	rates   []*function
	initial *function
	outputs *function
	// entries are the states that count entries into a compartment since day 0.
	entries []int
	jumps   []jump

	// lags are the past values that the rates use. Delays and history give a value for each.
	lags            []int
	delays, history *function
	// Delays are constant if they change only between segments, and moving if the unknowns move them.
	constantDelays, movingDelays bool
	// forcings are the parts of the rates that depend on time and inputs alone, and inputIndex numbers the inputs.
	forcings   []*expr.Node
	inputIndex map[string]int
	// firstUse is the day from which each unknown acts.
	firstUse []int
}

// New compiles a valid scenario. Its errors are bad input.
func New(spec Spec) (*System, error) {
	model, err := compile.For(spec.Scenario)
	if err != nil {
		return nil, err
	}
	b := &builder{Spec: spec, inputs: inputs{index: map[string]int{}, estimated: map[string]bool{}}}
	b.model = model.Continuous(compile.ContactPooling(spec.Scenario.Ages))
	if err := b.countPeople(); err != nil {
		return nil, err
	}
	b.layOut(nil)
	if err := b.check(); err != nil {
		return nil, err
	}
	if b.doses, err = campaign.New(b.census, spec.Scenario); err != nil {
		return nil, err
	}
	segments, err := b.segments()
	if err != nil {
		return nil, err
	}
	b.layOut(segments)
	if err := b.checkBands(); err != nil {
		return nil, err
	}
	s := &System{segments: segments, inputIndex: b.inputs.index, states: b.states, entries: b.entryStates(), jumps: b.jumps()}
	s.alternates = b.commuting || schedule.ContactsAlternate(spec.Scenario.Ages)
	for _, u := range spec.Unknowns {
		s.firstUse = append(s.firstUse, u.From)
	}
	// Every sheet is written before any is compiled, since they share one list of inputs.
	initial := b.initial()
	outputs := b.outputs()
	rates := b.allRates(segments)
	delays, history := b.past(rates[0])
	if b.err != nil {
		return nil, b.err
	}
	for _, l := range rates[0].lags {
		s.lags = append(s.lags, l.state)
	}
	s.initial = b.compile(initial)
	s.outputs = b.compile(outputs)
	s.delays = b.compile(delays)
	s.history = b.compile(history)
	for _, r := range rates {
		s.rates = append(s.rates, b.compile(r))
	}
	if b.err != nil {
		return nil, b.err
	}
	s.movingDelays = s.delays.moves()
	s.constantDelays = !slices.ContainsFunc(delays.rows, func(delay *expr.Node) bool {
		return slices.ContainsFunc(delay.Names(), func(name string) bool { return !slices.Contains(b.inputs.names, name) })
	})
	s.forcings = b.forcings(rates[0])
	for i := range segments {
		b.inputs.evaluate(&segments[i])
	}
	return s, nil
}

// forcings returns the parts of some rates that depend on time and inputs alone. Doses have no pulse within their day.
func (b *builder) forcings(rates *sheet) (forcings []*expr.Node) {
	isInput := func(name string) bool {
		_, ok := b.inputs.index[name]
		return ok
	}
	for _, row := range rates.rows {
		forcings = row.Forcings(forcings, isInput)
	}
	return slices.DeleteFunc(forcings, func(n *expr.Node) bool {
		return slices.ContainsFunc(n.Names(), func(name string) bool { return strings.HasPrefix(name, doseRole+" ") })
	})
}

// checkBands refuses restrictions that split the commuters too finely.
func (b *builder) checkBands() error {
	if b.states <= maxBandStates {
		return nil
	}
	cause := fmt.Sprintf("with these restrictions on commuting, least squares would need %d equations, past the limit of %d", b.states, maxBandStates)
	return fault.New(cause, "use fewer different shares of commuting, or fewer links", fault.Key("interventions"))
}

// check refuses what has no derivative, and what is too large to differentiate.
func (b *builder) check() error {
	const instead = "use periods, or method: abc"
	switch {
	case b.states > MaxStates && b.Scenario.Ages != nil:
		return fault.New(fmt.Sprintf("least squares would need %d equations for %d age groups, past the limit of %d", b.states, b.census.Ages, MaxStates),
			"merge the ages into fewer groups, aggregate the network, or use method: ensemble", fault.Key("ages"))
	case b.states > MaxStates:
		return fault.New(fmt.Sprintf("least squares would need %d equations on this network, past the limit of %d",
			b.states, MaxStates), "aggregate the network to regions or provinces, or use method: abc", fault.Key("nodes"))
	case b.Scenario.Travel > 0:
		return fault.New("least squares does not take occasional travel", "leave out travel, or use method: abc", fault.Key("travel"))
	case b.commuting && b.model.Delayed():
		return fault.New("least squares does not take commuting in a model with delays", "couple the places by migration", fault.Key("model"))
	}
	for _, v := range b.Scenario.Interventions {
		if v.When != nil {
			return fault.New("least squares does not take triggered interventions", "give their dates, "+instead, fault.Key("interventions"))
		}
	}
	return b.checkUnknownsByAge()
}

// checkUnknownsByAge has the schedule refuse a parameter of the model's equations that is estimated by age.
func (b *builder) checkUnknownsByAge() error {
	probe := *b.Scenario
	probe.Parameters = nil
	for _, u := range b.Unknowns {
		probe.Parameters = append(probe.Parameters, metapop.Setting{Name: u.Name, Ages: u.Ages})
	}
	return schedule.New(b.Network).Start(&probe, b.model)
}
