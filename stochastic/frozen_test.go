package stochastic_test

import (
	"fmt"
	"hash/fnv"
	"maps"
	"runtime"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/stochastic"
)

// frozen holds a digest of each engine version's draws. Add a line with a new version, and change none.
var frozen = map[int]uint64{
	1: 0xe8205a900d087f26,
	2: 0x731f77b09a27ec0d,
}

func TestTheDrawsOfASeedChangeOnlyWithTheVersion(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	for instructions := range vector.EachInstructionSet {
		if got := digestOfDraws(t); got != frozen[stochastic.Version] {
			t.Errorf("the %s draws have changed, to the digest %#x: raise Version, so that no ensemble mixes them with the old ones", instructions, got)
		}
	}
}

func digestOfDraws(t *testing.T) uint64 {
	digest := fnv.New64a()
	scenarios := comparedScenarios()
	for _, name := range slices.Sorted(maps.Keys(scenarios)) {
		for _, plain := range []bool{false, true} {
			eachRun(t, byPlace(towns(), stochastic.Options{Plain: plain}), scenarios[name], 1, 3, func(r *stochastic.Realization) {
				fmt.Fprintln(digest, statistics(r))
			})
		}
	}
	return digest.Sum64()
}
