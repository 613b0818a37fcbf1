//go:build !amd64 || purego

package vector

import "unsafe"

// AVX512 and AVX2 tell which assembly can run. This build has none, so the functions below are never called.
var AVX512, AVX2 bool

func addAVX512(to, a, b []float64)                                 {}
func addAVX2(to, a, b []float64)                                   {}
func subAVX512(to, a, b []float64)                                 {}
func subAVX2(to, a, b []float64)                                   {}
func mulAVX512(to, a, b []float64)                                 {}
func mulAVX2(to, a, b []float64)                                   {}
func divAVX512(to, a, b []float64)                                 {}
func divAVX2(to, a, b []float64)                                   {}
func shareAVX512(to, a, b []float64)                               {}
func shareAVX2(to, a, b []float64)                                 {}
func scaleAVX512(to, a []float64, factor float64) (highest uint64) { return 0 }
func scaleAVX2(to, a []float64, factor float64) (highest uint64)   { return 0 }
func addCountsAVX512(to []float64, counts []int64, sign float64)   {}
func addCountsAVX2(to []float64, counts []int64, sign float64)     {}
func foldAVX512(sums, counts []int64)                              {}
func foldAVX2(sums, counts []int64)                                {}
func dropAllOnesAVX512(words unsafe.Pointer, n int) (kept int)     { return 0 }
func dropAllOnesAVX2(words unsafe.Pointer, n int) (kept int)       { return 0 }
func transformAVX512(to, x, columns []float64, n int)              {}
func transformAVX2(to, x, columns []float64, n int)                {}
func combineAVX512(to, base []float64, scale float64, weights []float64, rows [][]float64, first int) {
}
func combineAVX2(to, base []float64, scale float64, weights []float64, rows [][]float64, first int) {}
func multiplySparseAVX512(to, values, x []float64, entries []entry, ends []int32, stride, n int)    {}
func multiplySparseAVX2(to, values, x []float64, entries []entry, ends []int32, stride, n int)      {}
func keepByBit(unsafe.Pointer, int, []uint64, uint64, uint64) int                                   { return 0 }
