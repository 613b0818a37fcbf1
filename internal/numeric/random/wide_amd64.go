//go:build !purego

package random

import "golang.org/x/sys/cpu"

// hasAVX2 tells whether invertAVX2 can run. Only tests change it.
var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func invertAVX2(b *batch, size int)

//go:noescape
func screenWide(b *batch, counts []int64, hazards []float64, words []uint64) (size int)

//go:noescape
func invertWide(b *batch, size int) (unfinished bool)

// hazardsBySeries is right for the chances up to seriesLimit.
//
//go:noescape
func hazardsBySeries(hazards, chances []float64)

//go:noescape
func withinWide(words []uint64, spans []Span)

// listWide writes up to eight moves past those that it lists.
//
//go:noescape
func listWide(moves *Move, b *batch, size, first int) (listed int)
