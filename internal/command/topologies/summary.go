package topologies

import (
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/mobility"
)

// Summary is the headline of a study.
type Summary struct {
	Plan
	// Results has one entry for each strength.
	Results []Result `json:"results"`
}

// Result is what a study found at one coupling strength. With the stochastic engine, its figures come from
// fresh realizations.
type Result struct {
	Strength float64 `json:"strength"`
	Scored   int     `json:"scored"`
	// Open closes nothing, and Best holds the best topologies within the limits, the winner first.
	Open Entry   `json:"open"`
	Best []Entry `json:"best"`
	// Parts divide the winner's closures. The deterministic engine gives none.
	Parts []Part `json:"parts,omitempty"`
	// Where there is a limit, BiggestFirst spends it on the biggest links, and Advantage is the benefit of the
	// best topology over that.
	BiggestFirst *Entry        `json:"biggest_first,omitempty"`
	Advantage    *stats.AsMean `json:"advantage,omitempty"`
}

// Part is a closed candidate of a winner, or a tier of small ones, and what reopening it would cost.
type Part struct {
	Closed    []string `json:"closed"`
	LostTrips float64  `json:"lost_trips"`
	// Benefit is that of the winner over the winner without this part, in so many Pairs of realizations.
	Benefit stats.AsMean `json:"benefit"`
	Pairs   int          `json:"pairs"`
}

// Entry is a scored topology.
type Entry struct {
	Topology  string   `json:"topology"`
	Closed    []string `json:"closed"`
	LostTrips float64  `json:"lost_trips"`
	Outcome   float64  `json:"outcome"`
	// Benefit is over the open network.
	Benefit stats.AsMean `json:"benefit"`
	// Growing counts the pairs of epidemics, under this topology and with all open, of which one is still growing on
	// the last day. DaysGained is the mean over those pairs. A solution makes one pair.
	Growing    int          `json:"growing"`
	DaysGained stats.AsMean `json:"days_gained"`
}

// Closures tells which candidates the entry closes.
func (e Entry) Closures() mobility.Topology { return parseTopology(e.Topology) }
