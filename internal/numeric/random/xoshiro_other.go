//go:build !amd64 || purego

package random

// fill writes a block, whose length is a multiple of laneCount above zero.
func (l *lanes) fill(block []uint64) { l.fillPortable(block) }
