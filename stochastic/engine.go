package stochastic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

// maxStepsPerDay is one step a minute.
const maxStepsPerDay = 1440

// Options set up an [Engine]. The zero value gives the fast stepper, two steps a day, and totals only.
type Options struct {
	// StepsPerDay is even. The first half of the steps are daytime. Zero means 2.
	StepsPerDay int
	// Plain selects the plain stepper, which is far slower and serves as a check.
	Plain bool
	// Lineage selects the lineage stepper, under which scenarios differ only where an intervention acts, until
	// [HandOver] people are infected. It does not run every scenario: see [Engine.CheckLineage].
	Lineage bool
	// Trees selects the lineage stepper, and has it record who infected whom. It then never hands over.
	Trees bool
	// Groups gives each place the number, from 0, of the group in which its residents are reported.
	Groups []int
}

// Engine runs scenarios on one network. It never changes, so goroutines may share it.
type Engine struct{ engine }

// engine is what runners share.
type engine struct {
	network *mobility.Network
	census  *presence.Census
	shared  *shared
	steps   int
	plain   bool
	// large is the size from which commuters are simulated as counts.
	large int64
	// lineage tells that the lineage stepper is selected. That hands over at handOver infected, or records trees.
	lineage  bool
	handOver int64
	trees    bool
	// groupOf is each place's row among the results: 1 + its group, or 0 where there are only totals.
	groupOf []int32
	// reported is the number of groups in the results.
	reported int
}

// NewEngine prepares a network for simulation.
func NewEngine(network *mobility.Network, options Options) (*Engine, error) {
	places := len(network.Places())
	e := &Engine{engine{network: network, steps: cmp.Or(options.StepsPerDay, 2), plain: options.Plain, groupOf: make([]int32, places)}}
	switch {
	case e.steps < 2 || e.steps%2 != 0 || e.steps > maxStepsPerDay:
		return nil, fault.New(fmt.Sprintf("a day cannot have %d steps", e.steps),
			fmt.Sprintf("give `steps_per_day` an even number from 2 to %d, half for the day and half for the night", maxStepsPerDay),
			fault.Option("steps_per_day"), fault.Key("steps_per_day"))
	case options.Plain && (options.Lineage || options.Trees):
		return nil, fault.New("the plain stepper has no lineages", "use `stepper` lineage", fault.Option("stepper"), fault.Key("stepper"))
	case places > maxCells:
		return nil, fault.New(fmt.Sprintf("%d places are past the stochastic engine's limit of %d", places, maxCells),
			"aggregate them into larger areas")
	case options.Groups != nil && (len(options.Groups) != places || slices.Min(options.Groups) < 0 || slices.Max(options.Groups) >= places):
		return nil, fault.New("the groups do not fit the network", fmt.Sprintf("give each of the %d places a group number below that", places))
	}
	for place, group := range options.Groups {
		e.groupOf[place] = int32(1 + group)
		e.reported = max(e.reported, 1+group)
	}
	if options.Lineage || options.Trees {
		e.lineage = true
		e.handOver = HandOver
		e.trees = options.Trees
	}
	if !e.plain {
		e.large = int64(largeLink * e.steps / 2)
	}
	e.census = presence.New(network)
	e.shared = new(shared)
	return e, nil
}

// Check returns the error that a scenario is sure to meet, or would meet once its triggers fire,
// without running it.
func (e *Engine) Check(scenario *metapop.Scenario) error { return e.NewRunner().Check(scenario) }

// Check is [Engine.Check], but keeps the compiled model for the next scenario. It ends the runner's latest realization.
func (r *Runner) Check(scenario *metapop.Scenario) error {
	if err := r.load(scenario); err != nil {
		return err
	}
	// One pass in which no trigger fires, and one in which all do.
	for _, level := range []float64{math.Inf(-1), math.Inf(1)} {
		if err := r.timeline.Start(scenario, r.chain.System); err != nil {
			return err
		}
		for day := 0; day < scenario.Days; day = r.timeline.Next(day) {
			change, err := r.timeline.Dawn(day, func(compile.Measure, []int) float64 { return level })
			if err == nil && change.Parameters {
				err = r.stepper.rates.setParameters()
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
