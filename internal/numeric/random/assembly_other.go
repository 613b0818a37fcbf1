//go:build !amd64 || purego

package random

// This build has no assembly, so these are never called.

func screenAVX512(*batch, []int64, []float64, []uint64) int               { return 0 }
func screenAVX2(*batch, []int64, []float64, []uint64, *[16][8]uint32) int { return 0 }
func invertAVX512(*batch, int) bool                                       { return false }
func firstMassesAVX2(*batch, int)                                         {}
func invertAVX2(*batch, int) bool                                         { return false }
func hazardsAVX512(_, _ []float64)                                        {}
func hazardsAVX2(_, _ []float64)                                          {}
func withinAVX512([]uint64, []Span)                                       {}
func withinAVX2([]uint64, []Span) Span                                    { return 0 }
