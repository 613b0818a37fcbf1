package topologies

import (
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/mobility"
)

// Command names the result folders of this package.
const Command = "topologies"

const (
	engineStochastic    = "stochastic"
	engineDeterministic = "deterministic"
	strategyExhaustive  = "exhaustive"
	strategySearch      = "search"
	strategyScreen      = "screen"
)

// Plan is all that the tables need besides the scores. The checkpoint holds it.
type Plan struct {
	Model    string `json:"model"`
	Days     int    `json:"days"`
	Modelled bool   `json:"modelled"`
	Credit   string `json:"credit,omitempty"`
	Engine   string `json:"engine"`
	// Stepper is empty for the deterministic engine, and in folders of engine version 1.
	Stepper  string `json:"stepper,omitempty"`
	Strategy string `json:"strategy"`
	// Outcome is what topologies are ranked by, in words. Less of it is better, unless Later.
	Outcome string `json:"outcome"`
	Later   bool   `json:"later_is_better"`
	// Budget is in lost trips a day, or nil.
	Budget *float64 `json:"budget"`
	// AtMost, unless zero, limits the number of candidates closed.
	AtMost    int       `json:"at_most,omitempty"`
	Strengths []float64 `json:"strengths"`
	// Runs are the realizations behind each score, and FreshRuns those that score the Top best again. Both
	// are zero for the deterministic engine.
	Runs      int `json:"runs,omitempty"`
	FreshRuns int `json:"fresh_runs,omitempty"`
	Top       int `json:"top"`
	// Evaluations limits a search, at each strength.
	Evaluations int `json:"evaluations,omitempty"`
	// Screen is nil under the other strategies. A screen's summary lists only the candidates of the ranked topologies.
	Screen     *Screen     `json:"screen,omitempty"`
	Candidates []Candidate `json:"candidates"`
	Nodes      []Node      `json:"nodes"`
}

// Screen describes the appraisal of all candidates by transmission trees.
type Screen struct {
	// Candidates is their number, and Trips are those lost by closing them all.
	Candidates int     `json:"candidates"`
	Trips      float64 `json:"trips"`
	Trees      int     `json:"trees"`
	// Counted names the cases of which a candidate's credit and value are a number.
	Counted string `json:"counted"`
}

// Candidate is a link, or a group of links that open and close together.
type Candidate struct {
	Name string `json:"name"`
	// LostTrips are the daily trips that closing it takes away.
	LostTrips float64 `json:"lost_trips"`
	Edges     []Edge  `json:"edges"`
}

// Node is a place or a group of places in a drawing. Lat and Lon are those of its centre of population.
type Node struct {
	// ID is empty for a group.
	ID         string  `json:"id,omitempty"`
	Name       string  `json:"name"`
	Population float64 `json:"population"`
	Located    bool    `json:"located"`
	Lat        float64 `json:"lat"`
	Lon        float64 `json:"lon"`
}

// Edge is the part of a candidate that joins two of the plan's nodes.
type Edge struct {
	From      int `json:"from"`
	To        int `json:"to"`
	Commuters int `json:"commuters"`
}

func (p *Plan) costs() []float64 {
	costs := make([]float64, len(p.Candidates))
	for i, candidate := range p.Candidates {
		costs[i] = candidate.LostTrips
	}
	return costs
}

// AllTrips are those lost by closing every candidate.
func (p *Plan) AllTrips() float64 {
	if p.Screen != nil {
		return p.Screen.Trips
	}
	return mobility.Topology(slices.Repeat([]bool{true}, len(p.Candidates))).Cost(p.costs())
}

// CandidateCount is the number of candidates that the study chose from.
func (p *Plan) CandidateCount() int {
	if p.Screen != nil {
		return p.Screen.Candidates
	}
	return len(p.Candidates)
}

// limited reports whether the study has a budget, or a limit on the candidates closed.
func (p *Plan) limited() bool { return p.Budget != nil || p.AtMost > 0 }

// allows reports whether so many closed candidates, which lose so many trips, are within the limits.
func (p *Plan) allows(count int, trips float64) bool {
	return (p.AtMost == 0 || count <= p.AtMost) && (p.Budget == nil || trips <= *p.Budget)
}

// fits reports whether a topology is within the limits.
func (p *Plan) fits(closed mobility.Topology) bool {
	return p.allows(closed.Count(), closed.Cost(p.costs()))
}

// limits returns a search that has the plan's costs and limits.
func (p *Plan) limits() mobility.Search {
	search := mobility.Search{Costs: p.costs(), Budget: math.Inf(1), AtMost: p.AtMost}
	if p.Budget != nil {
		search.Budget = *p.Budget
	}
	return search
}

func (p *Plan) biggestFirst() mobility.Topology { return p.limits().BiggestFirst() }

// loss turns an outcome into what is to be made small.
func (p *Plan) loss(outcome float64) float64 {
	if p.Later {
		return -outcome
	}
	return outcome
}

// benefit is how much better one outcome is than a reference.
func (p *Plan) benefit(reference, outcome float64) float64 {
	return p.loss(reference) - p.loss(outcome)
}

// block is the number of topologies in one record of an enumeration: enough that solving them outweighs
// storing them, while a small study still has records for several shards.
func (p *Plan) block() int {
	if p.Engine == engineStochastic {
		return 1
	}
	return 1 << min(max(len(p.Candidates)-8, 0), 8)
}

// Topologies returns how many are scored at each strength, at most.
func (p *Plan) Topologies() int {
	switch p.Strategy {
	case strategyScreen:
		return screenRecords
	case strategySearch:
		// Marginal effects need each candidate closed alone, and reopened in the best topology.
		return p.Evaluations + 2*len(p.Candidates)
	}
	return 1 << len(p.Candidates)
}

// records returns the checkpoint's units for each strength. Those of one strength are consecutive.
func (p *Plan) records() int {
	if p.Strategy != strategyExhaustive {
		return p.Topologies()
	}
	return p.Topologies() / p.block()
}

// Size returns the number of topologies that a shard scores, at most.
func (p *Plan) Size(shard results.Shard) int {
	return shard.Count(len(p.Strengths)*p.records()) * (p.Topologies() / p.records())
}

func (p *Plan) allOpen() mobility.Topology { return make(mobility.Topology, len(p.Candidates)) }

// names lists the candidates that a topology closes.
func (p *Plan) names(closed mobility.Topology) []string {
	names := []string{}
	for i, candidate := range p.Candidates {
		if closed[i] {
			names = append(names, candidate.Name)
		}
	}
	return names
}

// newEntry returns the entry of a topology, without its figures.
func (p *Plan) newEntry(closed mobility.Topology) Entry {
	return Entry{Topology: closed.String(), Closed: p.names(closed), LostTrips: closed.Cost(p.costs())}
}

// parseTopology undoes [mobility.Topology.String].
func parseTopology(letters string) mobility.Topology {
	closed := make(mobility.Topology, len(letters))
	for i := range closed {
		closed[i] = letters[i] == 'x'
	}
	return closed
}
