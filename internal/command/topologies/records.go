package topologies

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/mobility"
)

// A score is stored as five little-endian float64: outcome, infections, peak, margin and days gained. Release 1 stored
// the first four. A record of an enumeration holds the scores of a block of topologies, in the order of their numbers.
// A record of a search holds one score and then its topology as in ranking.csv; it takes any free unit of its strength.
const (
	scoreSize      = 5 * 8
	shortScoreSize = 4 * 8
)

var errForeignRecord = fault.New("the checkpoint does not fit its study", "start again with `force`", fault.Option("force"))

func (s score) appendTo(record []byte) []byte {
	return appendFloats(record, s.outcome, s.infections, s.peak, s.margin, s.daysGained)
}

func appendFloats(record []byte, values ...float64) []byte {
	for _, x := range values {
		record = binary.LittleEndian.AppendUint64(record, math.Float64bits(x))
	}
	return record
}

func floatAt(record []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(record[8*i:]))
}

func decodeScore(record []byte) score {
	s := score{floatAt(record, 0), floatAt(record, 1), floatAt(record, 2), floatAt(record, 3), math.NaN()}
	if len(record) == scoreSize {
		s.daysGained = floatAt(record, 4)
	}
	return s
}

// readSearched returns what a search has scored at one strength, by the letters of the topologies.
func readSearched(journal *checkpoint.Journal, p *Plan, strength int) (map[string]score, error) {
	known := map[string]score{}
	missing := journal.Missing()
	for unit := strength * p.records(); unit < (strength+1)*p.records(); unit++ {
		if _, absent := slices.BinarySearch(missing, unit); absent {
			continue
		}
		record, err := journal.Read(unit)
		if err != nil {
			return nil, err
		}
		size := len(record) - len(p.Candidates)
		if size != scoreSize && size != shortScoreSize {
			return nil, errForeignRecord
		}
		known[string(record[size:])] = decodeScore(record[:size])
	}
	return known, nil
}

// scoreTable is all that was scored at one strength. Its first topology is the open network.
type scoreTable struct {
	scores []score
	// letters spell the topologies of a search, in sorted order. Those of an enumeration go by their numbers.
	letters    []string
	candidates int
}

func searchedScores(scores map[string]score) *scoreTable {
	s := &scoreTable{letters: slices.Sorted(maps.Keys(scores))}
	for _, letters := range s.letters {
		s.scores = append(s.scores, scores[letters])
	}
	return s
}

func readScores(journal *checkpoint.Journal, p *Plan, strength int) (*scoreTable, error) {
	if p.Strategy == strategySearch {
		known, err := readSearched(journal, p, strength)
		if _, found := known[p.allOpen().String()]; err == nil && !found {
			err = errForeignRecord
		}
		return searchedScores(known), err
	}
	s := &scoreTable{scores: make([]score, 0, p.Topologies()), candidates: len(p.Candidates)}
	for unit := range p.records() {
		record, err := journal.Read(strength*p.records() + unit)
		if err != nil {
			return nil, err
		}
		if len(record) != p.block()*scoreSize && len(record) != p.block()*shortScoreSize {
			return nil, errForeignRecord
		}
		for one := range slices.Chunk(record, len(record)/p.block()) {
			s.scores = append(s.scores, decodeScore(one))
		}
	}
	return s, nil
}

func (s *scoreTable) topology(i int) mobility.Topology {
	if s.letters != nil {
		return parseTopology(s.letters[i])
	}
	return mobility.NumberedTopology(s.candidates, i)
}

// find returns the index of a topology, or -1 if it was not scored.
func (s *scoreTable) find(closed mobility.Topology) int {
	if s.letters != nil {
		if i, found := slices.BinarySearch(s.letters, closed.String()); found {
			return i
		}
		return -1
	}
	number := 0
	for i := range closed {
		if closed[i] {
			number |= 1 << i
		}
	}
	return number
}
