//go:build !amd64 || purego

package random

var hasAVX2 = false

// This build has no assembly, so these are never called.

func screenWide(*batch, []int64, []float64, []uint64) int { return 0 }
func invertWide(*batch, int) bool                         { return false }
func hazardsBySeries(_, _ []float64)                      {}
func withinWide([]uint64, []Span)                         {}
func listWide(*Move, *batch, int, int) int                { return 0 }
func invertAVX2(*batch, int)                              {}
