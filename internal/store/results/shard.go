package results

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// MaxShards is the most parts into which a job may be cut.
const MaxShards = 10_000

// Shard is part K of N of a job, with K from 1. The zero value is the whole job. Units are dealt out
// in turn, so that shards cost the same and keep their units when the job grows.
type Shard struct {
	K int `json:"k"`
	N int `json:"n"`
}

// Whole reports whether the job is not cut into shards.
func (s Shard) Whole() bool { return s.N == 0 }

// Valid reports whether s is a part of a job that may be cut so.
func (s Shard) Valid() bool { return 1 <= s.K && s.K <= s.N && s.N <= MaxShards }

// Holds reports whether a unit, numbered from 0, belongs to the shard.
func (s Shard) Holds(unit int) bool { return s.Whole() || unit%s.N == s.K-1 }

// Count returns how many of a job's units belong to the shard.
func (s Shard) Count(units int) int {
	if s.Whole() {
		return units
	}
	return (units + s.N - s.K) / s.N
}

// String returns "K/N", or "" for the whole job.
func (s Shard) String() string {
	if s.Whole() {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.K, s.N)
}

// Set reads "K/N" from a flag.
func (s *Shard) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	k, errK := strconv.Atoi(before)
	n, errN := strconv.Atoi(after)
	if errK != nil || errN != nil || !(Shard{k, n}).Valid() {
		return fault.New("not a shard", fmt.Sprintf("write K/N, with K from 1 to N and N at most %d", MaxShards))
	}
	*s = Shard{k, n}
	return nil
}

// Type names the flag's value in help.
func (*Shard) Type() string { return "K/N" }
