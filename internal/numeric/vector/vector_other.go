//go:build !amd64 || purego

package vector

import "unsafe"

// Wide tells whether assembly for AVX-512 runs. This build has none, so the functions below are never called.
var Wide = false

func add(_, _, _ []float64)                  {}
func sub(_, _, _ []float64)                  {}
func mul(_, _, _ []float64)                  {}
func div(_, _, _ []float64)                  {}
func share(_, _, _ []float64)                {}
func scale(_, _ []float64, _ float64) uint64 { return 0 }
func addCounts([]float64, []int64, float64)  {}
func transform(_, _, _ []float64, _ int)     {}
func fold(_, _ []int64)                      {}
func dropAllOnes(unsafe.Pointer, int) int    { return 0 }
