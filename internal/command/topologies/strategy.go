package topologies

import (
	"errors"
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/mobility"
)

const (
	// maxScores limits the topologies scored, at all strengths together.
	maxScores      = 1 << 24
	maxEvaluations = 1_000_000
	// maxSearched is the most candidates of a search. Above fewSearched, a screen is the default.
	maxSearched = 5000
	fewSearched = 200
	// A screen grows four trees for each of the scenario's runs, within these bounds.
	fewestTrees = 100
	mostTrees   = 4000
)

// readStrategy takes the strategy named, or the one that fits, and checks that it can do the study.
func (s *Study) readStrategy(f *yamlfile.Fields) {
	n := len(s.Candidates)
	// The search screens the candidates with 3n evaluations.
	evaluations := readCount(f, "evaluations", 300+4*n, 2, maxEvaluations)
	s.Strategy = readChoice(f, "strategy", s.fittingStrategy(evaluations), strategyExhaustive, strategySearch, strategyScreen)
	named := f.Get("strategy")
	var noTrees error
	if s.Strategy == strategyScreen && s.limited() {
		noTrees = s.startTrees()
	}
	if noTrees != nil && named == nil && n <= maxSearched {
		s.Strategy = strategySearch
		s.Scenario.Warn(s.section, "the candidates are searched, and not screened by transmission trees, because "+causeOf(noTrees),
			"write strategy: search to drop this warning")
	}
	switch {
	case f.Err() != nil:
		return
	case s.Strategy != strategyExhaustive && !s.limited():
		f.Check(named.Fault(fmt.Sprintf("a %s needs a budget of lost trips, or a limit on the candidates closed", s.Strategy),
			"add one, such as budget: 10% or at_most: 10"))
	case s.Strategy == strategyScreen && noTrees != nil:
		f.Check(fault.New(fmt.Sprintf("the %d candidates cannot be screened by transmission trees: %s", n, causeOf(noTrees)),
			fmt.Sprintf("search among up to %d, grouped as with between: province, or chosen with links or min_trips", maxSearched)))
	case s.Strategy == strategyScreen:
		trees := min(max(4*s.Runs, fewestTrees), mostTrees)
		s.Screen = &Screen{Candidates: n, Trips: s.AllTrips(), Trees: trees, Counted: s.newTarget().words}
	case s.Strategy == strategySearch && n > maxSearched:
		f.Check(tooManyCandidates(n))
	case s.Strategy == strategySearch:
		s.Evaluations = evaluations
	case n > mobility.MaxEnumerated:
		f.Check(fault.New(fmt.Sprintf("%d candidates have too many topologies to score all, and the limit is %d candidates", n, mobility.MaxEnumerated),
			"set a limit, such as budget: 10% or at_most: 10, or make fewer with between, directed: false, links or min_trips"))
	}
	if f.Err() == nil && s.Topologies()*len(s.Strengths) > maxScores {
		f.Check(fault.New(fmt.Sprintf("%d topologies at %d strengths are past the limit of %d scores", s.Topologies(), len(s.Strengths), maxScores),
			"take fewer strengths or candidates"))
	}
}

// fittingStrategy lists every topology where there is no limit, or where that takes no longer than a search.
func (s *Study) fittingStrategy(evaluations int) string {
	n := len(s.Candidates)
	switch {
	case !s.limited() || n <= mobility.MaxEnumerated && 1<<n <= evaluations:
		return strategyExhaustive
	case n > maxSearched:
		return strategyScreen
	case s.Engine == engineStochastic && !s.prefersSearch && (s.AtMost > 0 || n > fewSearched):
		return strategyScreen
	}
	return strategySearch
}

// startTrees sets up the engine that grows a screen's trees, or returns why there can be none.
func (s *Study) startTrees() (err error) {
	if s.Engine != engineStochastic {
		return errors.New("the deterministic engine has no single cases")
	}
	traced := *s.Scenario
	traced.Groups = nil
	traced.Stepper = scenario.LineageStepper
	traced.Trees = true
	s.treeEngine, err = traced.NewEngine()
	return err
}

// causeOf returns an error's cause, without its position and remedy.
func causeOf(err error) string {
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		return bad.Cause
	}
	return err.Error()
}

func tooManyCandidates(count int) error {
	return fault.New(fmt.Sprintf("there are %d candidates, and the limit is %d", count, maxSearched),
		"group the links, as with between: province, or choose some with links or min_trips")
}
