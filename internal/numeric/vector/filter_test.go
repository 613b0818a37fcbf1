package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKeepByBitKeepsTheWantedInOrder(t *testing.T) {
	const mask = 1<<8 - 1
	rng := rand.New(rand.NewPCG(1, 2))
	table := []uint64{rng.Uint64(), rng.Uint64(), 0, ^uint64(0)}
	for name := range EachInstructionSet {
		for n := range 40 {
			wanted := uint64(n / 5 % 2)
			words := make([]uint64, n)
			for i := range words {
				words[i] = rng.Uint64()
			}
			want := slices.DeleteFunc(slices.Clone(words), func(word uint64) bool { return table[word&mask/64]>>(word%64)&1 != wanted })
			if got := KeepByBit(words, table, mask, wanted); !slices.Equal(got, want) {
				t.Errorf("%s keeps %x, want %x", name, got, want)
			}
		}
	}
}
