//go:build !purego

package random

//go:noescape
func screenAVX512(b *batch, counts []int64, hazards []float64, words []uint64) (size int)

// screenAVX2 takes a multiple of four counts.
//
//go:noescape
func screenAVX2(b *batch, counts []int64, hazards []float64, words []uint64, packings *[16][8]uint32) (size int)

//go:noescape
func invertAVX512(b *batch, size int) (unfinished bool)

// firstMassesAVX2 is expOfMinus on the means.
//
//go:noescape
func firstMassesAVX2(b *batch, size int)

//go:noescape
func invertAVX2(b *batch, size int) (unfinished bool)

// hazardsAVX512 is right for the chances up to seriesLimit.
//
//go:noescape
func hazardsAVX512(hazards, chances []float64)

// hazardsAVX2 is the same for a multiple of four chances.
//
//go:noescape
func hazardsAVX2(hazards, chances []float64)

//go:noescape
func withinAVX512(words []uint64, spans []Span)

// withinAVX2 takes a multiple of four words, and returns the span of the last.
//
//go:noescape
func withinAVX2(words []uint64, spans []Span) (last Span)
