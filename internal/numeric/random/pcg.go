package random

import (
	"encoding/binary"

	// Deprecated upstream in favour of math/rand/v2, but its 128-bit PCG is the generator that Pendolo
	// promises for its streams. This is the only file that imports it.
	"golang.org/x/exp/rand" //nolint:staticcheck // see above
)

// seed fills the lanes from the PCG stream of a realization.
//
// The pair of numbers is mapped one-to-one onto PCG's 128-bit state by a Feistel network, so that no
// two pairs share a stream, and neighbouring seeds start far apart.
func (l *lanes) seed(seed, realization uint64) {
	high, low := seed, realization
	for range 4 {
		high, low = low, high^scramble(low)
	}
	var state [16]byte
	binary.BigEndian.PutUint64(state[:8], high)
	binary.BigEndian.PutUint64(state[8:], low)
	var source rand.PCGSource
	_ = source.UnmarshalBinary(state[:]) // it fails only on fewer than 16 bytes
	for word := range l {
		for lane := range l[word] {
			l[word][lane] = source.Uint64()
		}
	}
}

// scramble is one step of SplitMix64 (Steele, Lea and Flood 2014).
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
