package stochastic

import (
	"context"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/model/schedule"
	"github.com/pendolo/pendolo/metapop"
)

// Runner runs one realization after another in the same scratch space. It belongs to one goroutine.
// It remembers its last scenario, with its model, ages and campaigns, by their addresses. So change none of them in
// place: pass a changed copy. A copy of the scenario that shares those parts is cheap.
type Runner struct {
	// Watch, unless nil, is called after each day from day 1, with the realization so far. If it
	// returns false, the realization ends there.
	Watch func(day int, r *Realization) bool

	// Shared data.
	engine *engine
	chain  *chain
	plan   *plan

	// The state of the current realization.
	timeline *schedule.Timeline
	people   *population

	// Workers, with their scratch space.
	stepper  *stepper
	recorder *recorder
	// method is the stepper, or the lineage stepper that comes before it.
	method method
}

// method moves the people of a realization, and keeps the totals that the recorder reads.
type method interface {
	// begin sets up day 0, before its introductions.
	begin(plan *plan, seed uint64, run int)
	introduce(day int)
	dawn(day int, change schedule.Change) error
	step(time float64, daytime bool) error
}

// NewRunner returns a runner for one goroutine.
func (e *Engine) NewRunner() *Runner {
	return &Runner{engine: &e.engine, timeline: schedule.New(e.network)}
}

// Run returns realization number run, from 0, of a scenario. The result is valid until the next call:
// see [Realization.Clone].
func (r *Runner) Run(ctx context.Context, scenario *metapop.Scenario, seed uint64, run int) (*Realization, error) {
	if err := r.load(scenario); err != nil {
		return nil, err
	}
	if err := r.timeline.Start(scenario, r.chain.System); err != nil {
		return nil, err
	}
	r.recorder.start(r.plan, run)
	r.method.begin(r.plan, seed, run)
	result := &r.recorder.result
	for day := 0; ; day++ {
		r.method.introduce(day)
		r.recorder.recordDay(day)
		stopped := day > 0 && r.Watch != nil && !r.Watch(day, result)
		if stopped || day == scenario.Days {
			return result, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := r.runDay(day); err != nil {
			return nil, err
		}
	}
}

// load makes the plan of a scenario, unless it is the last one again.
func (r *Runner) load(scenario *metapop.Scenario) error {
	if r.plan != nil && r.plan.scenario == scenario {
		return nil
	}
	if scenario == nil || scenario.Model == nil {
		return fault.New("the scenario has no model", "give it one, such as a built-in one", fault.Key("model"))
	}
	r.plan = nil
	if r.chain == nil || r.chain.Model != scenario.Model {
		if err := scenario.Model.Validate(); err != nil {
			return err
		}
	}
	if err := scenario.Validate(r.engine.census.Places(), r.engine.census.Links()); err != nil {
		return err
	}
	l, err := r.engine.layoutFor(scenario.Ages)
	if err != nil {
		return err
	}
	if r.chain == nil || !r.chain.serves(scenario) || r.people.layout != l {
		if err := r.loadModel(scenario, l); err != nil {
			return err
		}
	}
	r.plan, err = newPlan(r.engine, r.chain, l, scenario)
	return err
}

// loadModel sizes the state and the scratch space for a scenario's model on a layout.
func (r *Runner) loadModel(scenario *metapop.Scenario, l *layout) error {
	c, err := newChain(scenario)
	if err != nil {
		return err
	}
	people := newPopulation(c, l)
	stepper, err := newStepper(r.engine, people, r.timeline)
	if err != nil {
		return err
	}
	recorder := newRecorder(c, r.engine, l, &people.totals)
	method, err := withLineage(r.engine, stepper, &recorder.result)
	if err != nil {
		return err
	}
	r.method = method
	r.chain = c
	r.people = people
	r.stepper = stepper
	r.recorder = recorder
	return nil
}

// runDay advances from one dawn to the next.
func (r *Runner) runDay(day int) error {
	change, err := r.timeline.Dawn(day, r.recorder.observe)
	if err != nil {
		return err
	}
	if r.plan.triggered {
		r.recorder.rememberDawn()
	}
	if err := r.method.dawn(day, change); err != nil {
		return err
	}
	steps := r.engine.steps
	for step := range steps {
		time := float64(day) + float64(step)/float64(steps)
		if err := r.method.step(time, presence.Daytime(step, steps)); err != nil {
			return err
		}
	}
	return nil
}
