//go:build !purego

package random

import (
	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// fill writes a block, whose length is a multiple of laneCount above zero.
func (l *lanes) fill(block []uint64) {
	switch {
	case vector.AVX512:
		fillAVX512(l, block)
	case vector.AVX2:
		fillAVX2(l, block)
	default:
		l.fillPortable(block)
	}
}

//go:noescape
func fillAVX2(l *lanes, block []uint64)

//go:noescape
func fillAVX512(l *lanes, block []uint64)
