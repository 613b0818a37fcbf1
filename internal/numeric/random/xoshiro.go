package random

import "math/bits"

const laneCount = 8

// lanes are eight xoshiro256++ generators (Blackman and Vigna 2021), stored word by word so that
// vector registers can step four at once. Their outputs are interleaved in a block.
type lanes [4][laneCount]uint64

// fillPortable is the twin of the vector code, and gives the same bits.
func (l *lanes) fillPortable(block []uint64) {
	for lane := range laneCount {
		a := l[0][lane]
		b := l[1][lane]
		c := l[2][lane]
		d := l[3][lane]
		for i := lane; i < len(block); i += laneCount {
			block[i] = bits.RotateLeft64(a+d, 23) + a
			shifted := b << 17
			c ^= a
			d ^= b
			b ^= c
			a ^= d
			c ^= shifted
			d = bits.RotateLeft64(d, 45)
		}
		l[0][lane] = a
		l[1][lane] = b
		l[2][lane] = c
		l[3][lane] = d
	}
}
