package topologies

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// Key is the top-level key that makes a scenario file a study of topologies.
const Key = "topologies"

const (
	maxFreshRuns = 100_000
	maxAtMost    = 10_000_000
	maxTop       = 100
	defaultTop   = 5
)

// Study is a scenario, and the links in it that may be closed.
type Study struct {
	Plan
	Scenario *scenario.Scenario

	section *yamlfile.Node
	// links are those of each candidate. A closed one keeps the share keep during the period.
	links  [][]int
	keep   float64
	period metapop.Period
	// outcome is what topologies are ranked by, among the residents that the observer watches.
	outcome  outcome.Outcome
	observer *outcome.Observer
	// Only the engine in use is set up.
	engine *stochastic.Engine
	solver deterministic.Options
	// treeEngine grows the trees of a screen, and decisions are what that came to at each strength.
	treeEngine *stochastic.Engine
	decisions  []*decision
	// prefersSearch keeps the default strategy of engine version 1, which had no screen.
	prefersSearch bool
}

// Load reads and checks a study.
func Load(tree *yamlfile.Node) (*Study, error) { return load(tree, command.Batch{}) }

// load is [Load] for a batch of work. Work that is resumed keeps the stepper and the strategy that it began with.
func load(tree *yamlfile.Node, batch command.Batch) (*Study, error) {
	sc, err := scenario.Load(tree, scenario.Options{Extra: Keys})
	if err != nil {
		return nil, err
	}
	s := &Study{Scenario: sc, section: tree.Get(Key), prefersSearch: resumesFirstEngine(batch)}
	if s.section == nil {
		err := tree.Fault("the file does not say which links may close", "add a key such as topologies: {between: province, budget: 10%}, or give `between`")
		return nil, fault.About(err, fault.Option("between"))
	}
	sc.Trees = false // a study writes none
	s.Model = sc.Model.Name
	s.Days = sc.Days
	s.Modelled = sc.Modelled
	s.Credit = sc.Credit
	f := s.section.Object(studyKeys)
	for _, read := range []func(*yamlfile.Fields){s.readClosure, s.readCandidates, s.readOutcome, s.readStrengths, s.readEngine, s.readBudget, s.readAtMost, s.readStrategy} {
		if f.Err() == nil {
			read(f)
		}
	}
	if f.Err() != nil {
		return nil, f.Err()
	}
	sc.WarnIfUnseeded()
	if s.Engine == engineStochastic {
		sc.AddWarnings(batch.ChooseStepper(sc)...)
		s.Stepper = cmp.Or(sc.Stepper, scenario.FastStepper)
	}
	return s, sc.Locate(s.startEngine())
}

func (s *Study) readClosure(f *yamlfile.Fields) {
	var err error
	s.period, err = s.Scenario.Period(f)
	f.Check(err)
	f.Number("commuting", &s.keep)
	if s.keep < 0 || s.keep >= 1 {
		f.Check(f.Get("commuting").Fault(fmt.Sprintf("a closed link cannot keep a share of %g", s.keep), "give a number from 0 to less than 1"))
	}
}

func (s *Study) readStrengths(f *yamlfile.Fields) {
	node := f.Get("strengths")
	if node == nil {
		s.Strengths = []float64{1}
		return
	}
	values, err := scenario.Values(node)
	f.Check(err)
	for _, value := range values {
		strength, err := yamlfile.Scalar(value).Number()
		switch {
		case err != nil || strength < 0:
			f.Check(node.Fault(fmt.Sprintf("a coupling strength cannot be %.40s", value), "give a number that is 0 or more"))
		case strength > 1 && s.Scenario.Migration == nil:
			f.Check(node.Fault(fmt.Sprintf("the coupling strength is %g, but commuting can only be cut", strength), "give from 0 to 1, or couple the places by migration"))
		}
		s.Strengths = append(s.Strengths, strength)
	}
	slices.Sort(s.Strengths)
	s.Strengths = slices.Compact(s.Strengths)
}

func (s *Study) readEngine(f *yamlfile.Fields) {
	s.Engine = readChoice(f, "engine", engineStochastic, engineStochastic, engineDeterministic)
	s.Top = readCount(f, "top", defaultTop, 1, maxTop)
	fresh := readCount(f, "fresh_runs", min(max(2*s.Scenario.Runs, scenario.DefaultRuns), maxFreshRuns), 2, maxFreshRuns)
	if s.Engine == engineStochastic {
		s.Runs = s.Scenario.Runs
		s.FreshRuns = fresh
		return
	}
	s.solver = s.Scenario.Solver
	s.solver.Groups = s.observer.Groups()
	if s.Scenario.Drawn != nil {
		s.Scenario.Warn(s.section, "the deterministic engine takes the medians of the drawn values", "")
	}
}

// readBudget takes trips a day, or a percentage of those that closing every candidate would take away.
func (s *Study) readBudget(f *yamlfile.Fields) {
	node := f.Get("budget")
	if node == nil {
		return
	}
	costs := s.costs()
	text, percent := strings.CutSuffix(node.Value, "%")
	budget, err := yamlfile.Scalar(strings.TrimSpace(text)).Number()
	if err != nil || budget < 0 {
		f.Check(node.Fault(fmt.Sprintf("the budget cannot be %.40q", node.Value), "give lost trips a day, such as 50000, or a share of the candidates' trips, such as 10%"))
		return
	}
	if percent {
		budget = budget / 100 * s.AllTrips()
	}
	s.Budget = &budget
	if budget < slices.Min(costs) {
		f.Check(node.Fault(fmt.Sprintf("a budget of %.6g trips a day closes nothing, since the smallest candidate has %.6g", budget, slices.Min(costs)),
			"raise it, or write a share with a percent sign, such as 10%"))
	}
}

func (s *Study) readAtMost(f *yamlfile.Fields) {
	s.AtMost = readCount(f, "at_most", 0, 1, maxAtMost)
}

// readChoice reads a key whose value is one of some words.
func readChoice(f *yamlfile.Fields, key, fallback string, choices ...string) string {
	word := fallback
	f.Text(key, &word)
	word = strings.ToLower(word)
	if !slices.Contains(choices, word) {
		f.Check(f.Get(key).Fault(fmt.Sprintf("there is no %s %.40q", key, word), fault.Suggest(word, choices)))
	}
	return word
}

func readCount(f *yamlfile.Fields, key string, fallback, least, most int) int {
	count := fallback
	f.Check(f.Get(key).Count(key, least, most, &count))
	return count
}
