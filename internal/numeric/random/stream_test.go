package random

import "testing"

func TestVectorAndPortableBlocksAreIdentical(t *testing.T) {
	for seed := range uint64(20) {
		var chosen lanes
		chosen.seed(seed, 3)
		portable := chosen
		for range 5 {
			var a, b [MaxWords]uint64
			chosen.fill(a[:])
			portable.fillPortable(b[:])
			if a != b || chosen != portable {
				t.Fatalf("seed %d: the blocks differ", seed)
			}
		}
	}
}

func TestLanesAreXoshiro256PlusPlus(t *testing.T) {
	var l lanes
	l[0][2], l[1][2], l[2][2], l[3][2] = 1, 2, 3, 4
	var block [MaxWords]uint64
	l.fill(block[:])
	// The generator's published outputs from the state 1, 2, 3, 4.
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := block[2+i*laneCount]; got != want {
			t.Errorf("output %d is %d, want %d", i, got, want)
		}
	}
}

func TestNeighbouringSeedsShareNoStream(t *testing.T) {
	seen := map[uint64]bool{}
	s := new(Stream)
	for seed := range uint64(50) {
		for realization := range 50 {
			s.Seed(seed, realization)
			for _, word := range s.Words(16) {
				if seen[word] {
					t.Fatalf("seed %d, realization %d repeats an earlier word", seed, realization)
				}
				seen[word] = true
			}
		}
	}
}

func BenchmarkBlock(b *testing.B) {
	s := seeded(1)
	b.SetBytes(8 * MaxWords)
	for b.Loop() {
		s.refill()
	}
}

func TestNoWordIsHandedOutTwice(t *testing.T) {
	s := seeded(1)
	seen := map[uint64]bool{}
	for range 2000 {
		for _, word := range append([]uint64{s.Uint64()}, s.Words(int(Below(s.Uint64(), MaxWords+1)))...) {
			if seen[word] {
				t.Fatalf("%x comes twice", word)
			}
			seen[word] = true
		}
	}
}
