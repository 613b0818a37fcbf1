package deterministic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/ode"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// valueLimit is the number of values that a solution, or the groups of commuters, may hold: 1.6 GB.
const valueLimit = 200_000_000

// Solver solves scenarios on one network. It keeps its storage, and the compiled model for as long as
// scenarios point to the same one, so repeated solves are cheap. It belongs to one goroutine.
type Solver struct {
	// Watch, unless nil, is called with each day as it is solved.
	Watch func(day int)

	network *mobility.Network
	options Options
	conditions
	integrator ode.Solver
	stops      ode.Stops

	// census divides the people by dividedBy, the ages of the latest scenario.
	census    *presence.AgeCensus
	dividedBy *metapop.Ages

	// These are rebuilt when the equations, the number of ages or the kind of coupling changes.
	local    *local
	history  *history
	coupling coupling
	kind     couplingKind

	scenario *metapop.Scenario
	initial  []float64
	record   record
	// refused is the first fault found between steps.
	refused error
	// watched is the first day that Watch has not seen. A solution that starts again does not repeat the others.
	watched int
}

// coupling joins the places, and keeps the ledger: the states by place of residence, and then the people
// who have made each move so far.
type coupling interface {
	// start begins a run from the states of day 0.
	start(initial []float64) error
	ledger() []float64
	// introduce moves up to count residents of a cell from the first compartment to another. It returns how many
	// it found, and how many of those had never been infected.
	introduce(cell, compartment int, count float64) (found, fresh float64)
	// restrict takes up the shares kept of each age on each link; nil means all.
	restrict(keep [][]float64) error
	// advance integrates from the dawn of one day to that of a later one, and records the days between.
	// changed tells that something is new at the first dawn.
	advance(ctx context.Context, day, until int, changed bool) error
}

// couplingKind names an implementation of [coupling].
type couplingKind uint8

const (
	byCommuting couplingKind = iota
	byMigration
	bySplitting
)

// NewSolver returns a solver for a network.
func NewSolver(network *mobility.Network, options Options) (*Solver, error) {
	options, err := options.withDefaults(len(network.Places()))
	if err != nil {
		return nil, err
	}
	options.Groups = slices.Clone(options.Groups)
	s := &Solver{network: network, options: options, schedule: schedule.New(network)}
	s.census, err = presence.New(network).ByAge(nil)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Options returns the options in force, with their defaults filled in.
func (s *Solver) Options() Options { return s.options }

// Solve solves a scenario. The solution is valid until the next call.
func (s *Solver) Solve(ctx context.Context, scenario *metapop.Scenario) (*Solution, error) {
	s.watched = 0
	solution, err := s.solve(ctx, scenario, false)
	if errors.Is(err, errManyEvents) {
		return s.solve(ctx, scenario, true)
	}
	return solution, err
}

// solve solves from day 0. split asks for migration by [splitting].
func (s *Solver) solve(ctx context.Context, scenario *metapop.Scenario, split bool) (*Solution, error) {
	if err := s.start(scenario, split); err != nil {
		return nil, err
	}
	s.warnOfInstants()
	keptHome := 0.0
	for day := 0; day < scenario.Days; {
		introduced := s.beginDay(day)
		change, err := s.dawn(day)
		if err != nil {
			return nil, err
		}
		if change.Commuting {
			keptHome = s.keptHome()
		}
		dosed := s.dosing.dawn(day)
		until := s.nextChange(day)
		s.findStops(day, until)
		err = s.coupling.advance(ctx, day, until, introduced || dosed || change.Parameters || change.Commuting || change.Contacts)
		err = cmp.Or(s.refused, s.explain(err, s.integrator.Y))
		if err != nil {
			return nil, err
		}
		s.record.CommuterDaysLost += keptHome * float64(until-day)
		day = until
	}
	s.beginDay(scenario.Days)
	if s.refused != nil {
		return nil, s.refused
	}
	return &s.record.Solution, nil
}

func (s *Solver) start(scenario *metapop.Scenario, split bool) error {
	places := len(s.network.Places())
	links := len(s.network.Links())
	if err := scenario.Validate(places, links); err != nil {
		return err
	}
	if scenario.Migration != nil && scenario.Travel > 0 {
		return fault.New("occasional travel needs commuting, and this scenario has migration", "leave out one of the two", fault.Key("travel"))
	}
	kind := byMigration
	if split {
		kind = bySplitting
	} else if scenario.Migration == nil && len(scenario.Model.Compartments) > 0 && places > 1 && (links > 0 || scenario.Travel > 0) {
		kind = byCommuting
	}
	if err := s.divide(scenario.Ages); err != nil {
		return err
	}
	if s.local == nil || !s.local.serves(scenario) || s.ages != s.census.Ages || s.kind != kind {
		if err := s.compile(scenario, kind); err != nil {
			s.local = nil
			return err
		}
	}
	s.scenario = scenario
	s.refused = nil
	if err := cmp.Or(s.startRecord(), s.startDosing()); err != nil {
		return err
	}
	// The histories need the parameters of day 0, which no trigger can have changed before there is a state.
	if err := s.schedule.Start(scenario, s.local.System); err != nil {
		return err
	}
	if len(s.local.History) > 0 {
		if _, err := s.schedule.Dawn(0, observeNothing); err != nil {
			return err
		}
		s.history.start(s.census)
		if err := s.schedule.Start(scenario, s.local.System); err != nil {
			return err
		}
	}
	if err := s.placeInitial(); err != nil {
		return err
	}
	return s.coupling.start(s.initial)
}

// divide lays out the people by age.
func (s *Solver) divide(ages *metapop.Ages) error {
	if ages == s.dividedBy {
		return nil
	}
	census, err := s.census.ByAge(ages)
	if err == nil {
		s.census = census
		s.dividedBy = ages
	}
	return err
}

func (s *Solver) compile(scenario *metapop.Scenario, kind couplingKind) error {
	e, err := newEquations(scenario, kind == byCommuting)
	if err != nil {
		return err
	}
	s.ages = s.census.Ages
	// The integrator keeps some twenty copies of its state.
	if values := 20 * (len(e.states) + len(e.moves)) * len(s.census.ResidentsByAge); values > valueLimit && e.aged() {
		return tooLarge("the equations by age", values, "use fewer places, ages or stages")
	}
	if s.local, err = newLocal(e, &s.conditions, s.census.Places(), &s.integrator); err != nil {
		return err
	}
	if s.history, err = newHistory(s.local); err != nil {
		return err
	}
	if s.local.lags != nil {
		s.local.lags.history = s.history
	}
	s.record = newRecord(s.local)
	s.kind = kind
	switch kind {
	case byCommuting:
		s.coupling, err = newCommuting(s)
	case byMigration:
		s.coupling = newMigration(s)
	case bySplitting:
		s.coupling, err = newSplitting(s)
	}
	return err
}

// beginDay makes a day's introductions and records it. It reports whether there were any.
func (s *Solver) beginDay(day int) (introduced bool) {
	for _, in := range s.scenario.Introductions {
		if in.Day == day {
			s.introduce(in)
			introduced = true
		}
	}
	if day == 0 {
		s.history.initial = append(s.history.initial[:0], s.coupling.ledger()[:s.local.size()]...)
	}
	s.recordDay(day, s.coupling.ledger())
	s.raisePeaks(float64(day), s.coupling.ledger())
	return introduced
}

// dawn takes up what the schedule changes on a day.
func (s *Solver) dawn(day int) (schedule.Change, error) {
	change, err := s.schedule.Dawn(day, s.observe)
	if err != nil {
		return change, err
	}
	if change.Parameters {
		s.local.prepare()
	}
	if change.Commuting || day == 0 {
		err = s.coupling.restrict(s.schedule.KeepOfEach())
	}
	return change, err
}

// nextChange returns the next day at whose dawn something may change.
func (s *Solver) nextChange(day int) int {
	if len(s.scenario.Campaigns) > 0 || schedule.ContactsAlternate(s.scenario.Ages) {
		return day + 1
	}
	next := s.schedule.Next(day)
	for _, in := range s.scenario.Introductions {
		if in.Day > day {
			next = min(next, in.Day)
		}
	}
	return next
}

// keptHome returns the number of people whom restrictions keep off their link.
func (s *Solver) keptHome() (people float64) {
	keep := s.schedule.KeepOfEach()
	for link := 0; keep != nil && link < s.census.Links(); link++ {
		for age, commuters := range s.census.AgesOf(s.census.Commuters(link)) {
			people += (1 - keep[age][link]) * float64(commuters)
		}
	}
	return people
}

// integrate starts an integrator on a coupling's problem.
func (s *Solver) integrate(integrator *ode.Solver, problem ode.Problem, y []float64) {
	options := s.options.integrator()
	if s.local.usesTime && options.Step == 0 {
		options.Step = 1 // the stops leave out what changes slowly within a day
	}
	if s.local.forcings != nil {
		problem.NextStop = s.stops.Next
	}
	integrator.Start(problem, options, y)
}

// open gives an integrator the state from which to go on. Unless it has begun, it starts on the problem.
func (s *Solver) open(integrator *ode.Solver, problem func() ode.Problem, y []float64, begun bool) {
	if !begun {
		s.integrate(integrator, problem(), y)
		return
	}
	copy(integrator.Y, y)
	integrator.Restart()
}

// afterStep looks for peaks and faults in the step just taken.
func (s *Solver) afterStep() {
	s.record.Steps = s.integrator.Steps
	s.findPeaks()
	if s.local.lags != nil && s.refused == nil {
		s.refused = s.local.lags.check(s.integrator.T)
	}
}

func tooLarge(subject string, values int, remedy string) error {
	return fault.New(fmt.Sprintf("%s would hold %d values, past the limit of %d", subject, values, valueLimit), remedy)
}
