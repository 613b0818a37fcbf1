package scenario

import (
	"fmt"
	"strconv"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

// The values of keys that are not given.
const (
	DefaultModel       = "seiiar"
	DefaultDays        = 200
	DefaultRuns        = 100
	DefaultSeed        = 1
	DefaultStepsPerDay = 2
)

const (
	maxRuns    = 10_000_000
	maxWorkers = 4096
)

// settings are the keys that depend on no other.
var settings = []keyReader{
	{schema.Optional("start", schema.Date, "The date of day 0. With it, days may be given as dates."), (*Scenario).readStart},
	{schema.Optional("days", schema.Int, fmt.Sprintf("The last day. Default: %d.", DefaultDays)), (*Scenario).readLastDay},
	{schema.Optional("runs", schema.Int, fmt.Sprintf("The number of realizations. Default: %d.", DefaultRuns)), (*Scenario).readRuns},
	{schema.Optional("seed", schema.Int, fmt.Sprintf("The seed of the random numbers. Default: %d.", DefaultSeed)), (*Scenario).readSeed},
	{schema.Optional("workers", schema.Int, "Threads. No result depends on it. Default: the CPUs granted."), (*Scenario).readWorkers},
	{stepsKey, (*Scenario).readStepsPerDay},
	{stepperKey, (*Scenario).readStepper},
	{treesKey, (*Scenario).readTrees}, // follows the stepper
	{schema.Optional("trajectories", schema.Bool, "Also write each realization's daily counts."), (*Scenario).readTrajectories},
}

// readSettings comes before the tables, so that a slip in a number is refused at once.
func (s *Scenario) readSettings() error {
	s.Days = DefaultDays
	s.Runs = DefaultRuns
	s.Seed = DefaultSeed
	s.StepsPerDay = DefaultStepsPerDay
	return s.readEach(settings)
}

func (s *Scenario) readStart(node *yamlfile.Node) (err error) {
	s.Start, err = node.Date()
	return err
}

func (s *Scenario) readLastDay(node *yamlfile.Node) error {
	return node.Count("days", 1, metapop.MaxDays, &s.Days)
}

func (s *Scenario) readRuns(node *yamlfile.Node) error {
	return node.Count("runs", 1, maxRuns, &s.Runs)
}

func (s *Scenario) readWorkers(node *yamlfile.Node) error {
	return node.Count("workers", 0, maxWorkers, &s.Workers)
}

func (s *Scenario) readTrajectories(node *yamlfile.Node) (err error) {
	s.Trajectories, err = node.Bool()
	return err
}

func (s *Scenario) readSeed(node *yamlfile.Node) (err error) {
	if s.Seed, err = strconv.ParseUint(node.Value, 10, 64); err == nil {
		return nil
	}
	seed, err := node.Int()
	if err != nil || seed < 0 {
		return node.Fault(fmt.Sprintf("the seed cannot be %.30q", node.Value), "give a whole number from 0 to 2^64 - 1")
	}
	s.Seed = uint64(seed)
	return nil
}
