package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/random"
)

// stepper advances a population by one step. It is both the plain stepper and the fast one: under the plain one the
// layout has no individuals, every place is reached, and each cohort gets a binomial draw of its own.
type stepper struct {
	plan     *plan
	timeline *schedule.Timeline
	people   *population

	rates *rates
	// rows is scratch space, by cohort.
	rows []int32
	// integrator is nil where no rate uses a variable.
	integrator *integrator
	exposure   exposure
	travel     travel
	migration  migration
}

func newStepper(e *engine, people *population, timeline *schedule.Timeline) (*stepper, error) {
	rates, err := newRates(people, e, timeline)
	if err != nil {
		return nil, err
	}
	integrator, err := newIntegrator(rates)
	if err != nil {
		return nil, err
	}
	return &stepper{
		integrator: integrator,
		timeline:   timeline,
		people:     people,
		rates:      rates,
		exposure:   newExposure(people),
		travel:     travel{people: people},
		migration:  migration{people: people},
	}, nil
}

func (s *stepper) begin(plan *plan, seed uint64, run int) {
	s.people.start(plan, seed, run)
	s.start(plan)
}

func (s *stepper) introduce(day int) { s.people.introduce(s.plan.scenario.Introductions, day) }

// start begins a realization.
func (s *stepper) start(plan *plan) {
	s.plan = plan
	s.rates.clock.start(plan.scenario.Days)
}

// dawn takes up what the timeline has changed, and sends the day's travellers off.
func (s *stepper) dawn(day int, change schedule.Change) error {
	p := s.people
	if change.Parameters {
		if err := s.setParameters(); err != nil {
			return err
		}
		p.calendars.revise(s.rates, &p.commuters)
	}
	if day == 0 && s.integrator != nil {
		s.integrator.start(p.variables, s.plan.values)
	}
	if change.Contacts {
		s.rates.forgetContacts()
	}
	if change.Commuting {
		p.restrict(s.timeline)
	}
	p.commuterDaysLost += p.restriction.keptAtHome()
	if p.migrating && (change.Commuting || day == 0) {
		s.migration.weighLinks(s.timeline)
	}
	s.travel.leave(s.timeline.Trips(), s.plan.scenario.Travel)
	return nil
}

// setParameters takes up the timeline's parameters, and refuses constant rates that a step cannot hold.
func (s *stepper) setParameters() error {
	if err := s.rates.setParameters(); err != nil {
		return err
	}
	s.rates.clock.setParameters(s.timeline, s.plan.layout)
	return nil
}

// step first takes all who leave a state, and only then lets them arrive, so that nobody moves twice.
//
// The exits from a state are drawn in turn, each with its probability given that the earlier ones were
// not taken. That is a multinomial draw, by the conditional binomial method.
func (s *stepper) step(time float64, daytime bool) error {
	p := s.people
	if !daytime {
		s.travel.comeHome()
	}
	s.rates.daytime = daytime
	daytime = daytime && !p.migrating
	pieces := s.rates.clock.pieces(time, time+s.rates.dt)
	if err := s.rates.update(&p.totals, &s.travel, daytime, pieces); err != nil {
		return err
	}
	if s.integrator != nil {
		s.integrator.beginStep(time)
	}
	for i := range p.chain.edges {
		if !p.chain.edges[i].isDose() {
			s.take(i, daytime)
		}
	}
	if p.migrating {
		s.migration.move(s.plan.migration, s.rates)
	}
	for i := range p.chain.edges {
		p.admit(i)
	}
	p.activate()
	p.vaccination.endStep()
	if s.integrator == nil {
		return nil
	}
	s.rates.load(&p.totals, &s.travel, daytime, 0)
	return s.integrator.endStep(p.variables, pieces)
}

// take draws all who follow edge i, and removes them from its source state.
func (s *stepper) take(i int, daytime bool) {
	p := s.people
	e := &p.chain.edges[i]
	exit := &s.rates.exits[e.transition]
	s.takeFromCohorts(i, exit, daytime)
	switch {
	case p.chain.states[e.from].seated:
		s.exposure.take(i, exit, daytime)
	case !p.calendars.serve(e.from):
		p.commuters.take(i, e.from, exit, &p.stream, whereabouts{daytime, p.restriction.keptIndividuals(), p.reach.rowOf})
	case i == p.chain.firstEdge[e.from]: // a calendar gives all the exits of its state at once
		p.calendars.advance(e.from, &p.commuters, &p.stream)
	}
	p.travellers.take(i, e.from, exit, &p.stream, whereabouts{daytime, nil, p.reach.rowOf})
}

// takeFromCohorts draws Binomial(count, probability) from each cohort.
func (s *stepper) takeFromCohorts(i int, exit *exit, daytime bool) {
	c := &s.people.cohorts
	stream := &s.people.stream
	from := s.people.chain.edges[i].from
	counts := c.counts[from]
	leaving := c.leaving[i]
	switch {
	case !c.occupied[from] || exit.highest == 0:
	case s.plan.plain:
		for j, row := range s.rowsOfCohorts(daytime) {
			if k := stream.Binomial(counts[j], exit.at(int(row))); k > 0 {
				counts[j] -= k
				leaving = append(leaving, random.Move{Index: j, People: k})
			}
		}
	case exit.fixed:
		leaving = stream.Thin(leaving, counts, exit.highest)
	default:
		leaving = stream.ThinAt(leaving, counts, s.rowsOfCohorts(daytime), exit.chances, exit.hazards)
	}
	c.leaving[i] = leaving
}

// rowsOfCohorts returns, for each cohort, the row of the probabilities that it meets.
func (s *stepper) rowsOfCohorts(daytime bool) []int32 {
	p := s.people
	sites := p.cohorts.home
	if s.travel.underWay() {
		sites = s.travel.sites
	} else if daytime {
		sites = p.cohorts.day
	}
	if p.reach.inOrder {
		return sites
	}
	rows := slices.Grow(s.rows[:0], len(sites))[:len(sites)]
	rowOf := p.reach.rowOf
	for i, site := range sites {
		rows[i] = rowOf[site]
	}
	s.rows = rows
	return rows
}
