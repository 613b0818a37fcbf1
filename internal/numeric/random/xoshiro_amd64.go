//go:build !purego

package random

import "golang.org/x/sys/cpu"

// fill writes a block, whose length is a multiple of laneCount above zero.
func (l *lanes) fill(block []uint64) {
	if cpu.X86.HasAVX2 {
		fillAVX2(l, block)
	} else {
		l.fillPortable(block)
	}
}

//go:noescape
func fillAVX2(l *lanes, block []uint64)
