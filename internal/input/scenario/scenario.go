package scenario

import (
	"slices"
	"time"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/input/shapes"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// Format is the version of scenario files that this release writes, and the newest that it reads.
const Format = 1

// Scenario is an epidemic, the network that it runs on, and how to run it.
type Scenario struct {
	*metapop.Scenario
	Network *mobility.Network
	// Modelled tells that the flows come from a model and no census.
	Modelled bool
	// Credit names the sources of the built-in network, and is empty for any other.
	Credit string
	// Shapes are the outlines of the places, if the scenario names any.
	Shapes shapes.Shapes
	// File is the scenario file, if there is one.
	File string
	// Start is the date of day 0, or zero.
	Start       time.Time
	Runs        int
	Seed        uint64
	StepsPerDay int
	// Stepper is one of [Steppers]. It is empty if none was named or chosen, which runs the fast one.
	Stepper string
	// Trajectories asks for each realization's daily counts, and Trees for who infected whom.
	Trajectories, Trees bool
	// Workers is zero where all the granted CPUs are to be used.
	Workers int
	// By is the column that groups places in results, "node", or empty for the total alone. Groups gives
	// each place's index in GroupNames.
	By         string
	GroupNames []string
	Groups     []int
	// Solver is the method by which the scenario is solved as equations. Its Groups are nil.
	Solver deterministic.Options
	// Vary, unless nil, returns the scenario of one realization, with its drawn parameters.
	Vary func(run int) *metapop.Scenario
	// Drawn names the values that differ between realizations, and Draws gives those of one.
	Drawn []string
	Draws func(run int) []float64
	// DrawSources has a label for each drawn value. Values with different labels are independent.
	DrawSources []string
	// WithDrawn returns the scenario with the given values in place of the drawn ones.
	WithDrawn func(values []float64) *metapop.Scenario
	// Outcomes are the figures that the file asks of each realization, in its order.
	Outcomes []Outcome
	// Inputs are the files that were read, and Warnings the doubts about them and about the scenario.
	Inputs   []Input
	Warnings []fault.Warning

	// shift moves the periods of drawn values as it has moved the others.
	shift shift
	// given is the tree that was loaded.
	given *yamlfile.Node
	// autoSteps tells that StepsPerDay was chosen, and not given.
	autoSteps bool
	// model is a built-in model's name, or the user's model in full.
	model *yamlfile.Node
	// modelFile is the model as it was written, and modelSettings are the values of its key by_age.
	modelFile     *yamlfile.Node
	modelSettings []metapop.Setting
	// networkSource stands for all that the network was made from, and networkWarnings are what reading it found.
	networkSource   string
	networkWarnings []fault.Warning
	// shapesSource stands for all that the shapes were made from.
	shapesSource []string
	// residentsTable is the table of ages, census its people in its own bands, and ageGroups the groups made of those.
	residentsTable *ages.Residents
	census         ages.Pyramid
	ageGroups      ages.Groups
	// inputOf gives the file that each path in the tree names.
	inputOf map[mention]Input
}

// Options adapt [Load] to other kinds of file.
type Options struct {
	// Extra are top-level keys that the caller reads.
	Extra schema.Keys
	// Reuse lends its network, if that was made from the same keys and files.
	Reuse *Scenario
}

// Load reads a scenario and every file that it names. Bad input gets the position of the value at fault.
func Load(tree *yamlfile.Node, options Options) (*Scenario, error) {
	if err := checkKeys(tree, options.Extra); err != nil {
		return nil, err
	}
	s := newScenario(tree)
	readNetwork := func() error { return s.readNetwork(options.Reuse) }
	readShapes := func() error { return s.readShapes(options.Reuse) }
	readAges := func() error { return s.readAges(options.Reuse) }
	for _, step := range []func() error{s.readSettings, s.readModel, s.readErlang, readNetwork, s.readGroups, readShapes, readAges, s.readModelByAge, s.readPeople} {
		if err := step(); err != nil {
			return nil, tree.Locate(err)
		}
	}
	if err := s.readEach(sections); err != nil {
		return nil, err
	}
	if err := s.Validate(len(s.Network.Places()), len(s.Network.Links())); err != nil {
		return nil, s.Locate(err)
	}
	s.chooseSteps()
	return s, nil
}

func newScenario(tree *yamlfile.Node) *Scenario {
	return &Scenario{Scenario: &metapop.Scenario{}, File: tree.File, given: tree, inputOf: map[mention]Input{}}
}

// Warn records a warning about a value of the file. The node may be nil.
func (s *Scenario) Warn(node *yamlfile.Node, cause, remedy string, subjects ...fault.Subject) {
	var at fault.Position
	if node != nil {
		at = node.Position
	}
	s.AddWarnings(fault.Warn(at.File, at.Line, cause, remedy, subjects...))
}

// AddWarnings records those of the warnings that are new.
func (s *Scenario) AddWarnings(warnings ...fault.Warning) {
	for _, warning := range warnings {
		same := func(old fault.Warning) bool {
			return old.Position == warning.Position && old.Cause == warning.Cause && old.Remedy == warning.Remedy
		}
		if !slices.ContainsFunc(s.Warnings, same) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// NewEngine lays out the network for the scenario's stochastic runs, and checks that the scenario can run on it.
func (s *Scenario) NewEngine() (*stochastic.Engine, error) {
	engine, err := stochastic.NewEngine(s.Network, s.engineOptions())
	if err == nil {
		err = engine.Check(s.Scenario)
	}
	if err != nil {
		return nil, s.Locate(err)
	}
	return engine, nil
}

// check validates a part of the scenario, to blame the node that it was read from.
func (s *Scenario) check(node *yamlfile.Node, part metapop.Scenario) error {
	part.Model = s.Model
	part.Days = s.Days
	part.Ages = s.Ages
	return node.Locate(part.Validate(len(s.Network.Places()), len(s.Network.Links())))
}
