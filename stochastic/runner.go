package stochastic

import (
	"context"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/metapop"
)

// Runner runs one realization after another in the same scratch space. It belongs to one goroutine.
// It remembers its last scenario and model by their addresses, so change neither in place: pass a changed
// copy. A copy of the scenario that points to the same model is cheap.
type Runner struct {
	// Watch, unless nil, is called after each day from day 1, with the realization so far. If it
	// returns false, the realization ends there.
	Watch func(day int, r *Realization) bool

	*engine
	scenario *metapop.Scenario
	chain    *chain
	timeline *schedule.Timeline
	stream   random.Stream

	home, day ledger
	reach     reach
	rates     *rates
	groups    groups
	// commuters are the individuals who have left the untouched state; travellers are away for the day.
	commuters, travellers pools
	calendars             []calendar // by state
	pages                 pages
	exposure              exposure
	restriction           restriction
	travel                travel
	migration             migration
	initial               []placement
	record                record
	result                Realization
}

// NewRunner returns a runner for one goroutine.
func (e *Engine) NewRunner() *Runner {
	return &Runner{engine: &e.engine, timeline: schedule.New(e.network)}
}

// Run returns realization number run, from 0, of a scenario. The result is valid until the next call.
func (r *Runner) Run(ctx context.Context, scenario *metapop.Scenario, seed uint64, run int) (*Realization, error) {
	if err := r.load(scenario); err != nil {
		return nil, err
	}
	if err := r.timeline.Start(scenario, r.chain.System); err != nil {
		return nil, err
	}
	r.stream.Seed(seed, run)
	r.reset(run)
	for day := 0; ; day++ {
		r.introduce(day)
		r.recordDay(day)
		if day > 0 && r.Watch != nil && !r.Watch(day, &r.result) || day == scenario.Days {
			return &r.result, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := r.runDay(day); err != nil {
			return nil, err
		}
	}
}

// load checks a scenario, and sizes the scratch space for its model.
func (r *Runner) load(scenario *metapop.Scenario) error {
	if scenario == r.scenario && scenario != nil {
		return nil
	}
	if scenario == nil || scenario.Model == nil {
		return fault.New("the scenario has no model", "give it one, such as a built-in one")
	}
	r.scenario = nil
	places := len(r.layout.residents)
	if r.chain == nil || r.chain.Model != scenario.Model {
		c, err := newChain(scenario.Model)
		if err != nil {
			return err
		}
		if r.rates, err = newRates(c, r.network, r.steps); err != nil {
			r.chain = nil
			return err
		}
		r.chain = c
		r.home = newLedger(c, places)
		r.day = newLedger(c, places)
		r.groups = newGroups(c, r.layout)
		r.commuters = newPools(c)
		r.travellers = newPools(c)
		r.calendars = make([]calendar, len(c.states))
		r.record = newRecord(c, r.engine)
	}
	if err := scenario.Validate(places, len(r.layout.links)); err != nil {
		return err
	}
	if err := r.planInitial(scenario); err != nil {
		return err
	}
	if err := r.planMigration(scenario); err != nil {
		return err
	}
	r.scenario = scenario
	return nil
}

func (r *Runner) reset(run int) {
	r.home.reset(r.layout.residents)
	r.day.reset(r.layout.byDay)
	r.rates.reset()
	r.groups.reset()
	r.commuters.reset()
	r.travellers.reset()
	r.resetCalendars()
	r.exposure.reset(r.layout)
	r.restriction.reset(r.stream.Float64())
	r.resetResult(run)
	r.reach.reset(len(r.layout.residents))
	if r.plain || !r.chain.dormant || r.chain.Infected[0] || r.scenario.Travel > 0 || r.migration.on {
		for place := range r.layout.residents {
			r.reach.add(place)
		}
	}
	r.placeInitial()
}

func (r *Runner) runDay(day int) error {
	if err := r.dawn(day); err != nil {
		return err
	}
	for step := range r.steps {
		if step == r.steps/2 {
			r.bringTravellersHome()
		}
		daytime := step < r.steps/2 && !r.migration.on
		if err := r.updateRates(float64(day)+float64(step)/float64(r.steps), daytime); err != nil {
			return err
		}
		r.step(daytime)
	}
	r.result.CommuterDaysLost += r.restriction.total
	return nil
}

func (r *Runner) dawn(day int) error {
	change, err := r.timeline.Dawn(day, r.observe)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(r.scenario.Interventions, func(v metapop.Intervention) bool { return v.When != nil }) {
		r.record.rememberMoves(&r.home)
	}
	if change.Parameters {
		if err := r.rates.setParameters(r.timeline); err != nil {
			return err
		}
		r.reviseCalendars()
	}
	if day == 0 {
		r.startVariables()
	}
	if change.Commuting {
		r.restrict()
	}
	if r.migration.on && (change.Commuting || day == 0) {
		r.weighLinks()
	}
	r.sendTravellers()
	return nil
}

// step first takes all who leave a state, and only then lets them arrive, so that nobody moves twice.
//
// The exits from a state are drawn in turn, each with its probability given that the earlier ones were
// not taken. That is a multinomial draw.
func (r *Runner) step(daytime bool) {
	for i, e := range r.chain.edges {
		r.takeFromGroups(i, daytime)
		switch {
		case e.from == untouched:
			r.expose(i, daytime)
		case len(r.calendars[e.from].exits) == 0:
			r.commuters.take(i, e, r.rates, &r.stream, daytime)
		case i == r.chain.firstEdge[e.from]:
			r.turnCalendar(e.from)
		}
		r.travellers.take(i, e, r.rates, &r.stream, daytime)
	}
	if r.migration.on {
		r.migrate()
	}
	for i, e := range r.chain.edges {
		r.admitToGroups(i)
		r.commuters.admit(i, e, &r.home, &r.day, r.chain.states[e.to].followed)
		r.travellers.admit(i, e, &r.home, &r.day, true)
	}
	r.wake()
}
