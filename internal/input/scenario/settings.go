package scenario

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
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
	maxRuns        = 10_000_000
	maxStepsPerDay = 1440
	maxWorkers     = 4096
)

var settingKeys = []string{"start", "days", "runs", "seed", "workers", "steps_per_day", "stepper", "trajectories"}

// readSettings comes before the tables, so that a slip in a number is refused at once.
func (s *Scenario) readSettings() error {
	s.Days = DefaultDays
	s.Runs = DefaultRuns
	s.Seed = DefaultSeed
	s.StepsPerDay = DefaultStepsPerDay
	readers := map[string]func(*yamlfile.Node) error{
		"start":         func(n *yamlfile.Node) (err error) { s.Start, err = n.Date(); return err },
		"days":          func(n *yamlfile.Node) error { return n.Count("days", 1, metapop.MaxDays, &s.Days) },
		"runs":          func(n *yamlfile.Node) error { return n.Count("runs", 1, maxRuns, &s.Runs) },
		"workers":       func(n *yamlfile.Node) error { return n.Count("workers", 0, maxWorkers, &s.Workers) },
		"trajectories":  func(n *yamlfile.Node) (err error) { s.Trajectories, err = n.Bool(); return err },
		"seed":          s.readSeed,
		"steps_per_day": s.readStepsPerDay,
		"stepper":       s.readStepper,
	}
	for _, key := range settingKeys {
		if node := s.given.Get(key); node != nil {
			if err := readers[key](node); err != nil {
				return err
			}
		}
	}
	return nil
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

func (s *Scenario) readStepsPerDay(node *yamlfile.Node) error {
	err := node.Count("steps per day", 2, maxStepsPerDay, &s.StepsPerDay)
	if err == nil && s.StepsPerDay%2 != 0 {
		return node.Fault(fmt.Sprintf("%d steps cannot be shared between day and night", s.StepsPerDay),
			fmt.Sprintf("give an even number, such as %d", s.StepsPerDay+1))
	}
	return err
}

func (s *Scenario) readStepper(node *yamlfile.Node) error {
	name, err := node.Text()
	s.Plain = strings.EqualFold(name, "plain")
	if err == nil && !s.Plain && !strings.EqualFold(name, "fast") {
		return node.Fault(fmt.Sprintf("there is no stepper %q", name), fault.Suggest(name, []string{"fast", "plain"}))
	}
	return err
}
