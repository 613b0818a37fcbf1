//go:build !purego

package vector

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// AVX512 and AVX2 tell which assembly can run, here and in other packages. AVX2 includes the instructions for bits that came
// with it. Only [EachInstructionSet] changes them.
var (
	AVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasBMI2
	AVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2
)

// masks has sixteen words of ones, and then sixteen of zeros. The masks that select the first n numbers start at 16 - n.
var masks = [32]int64{-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1} //nolint:unused // the assembly reads it

//go:noescape
func addAVX512(to, a, b []float64)

//go:noescape
func addAVX2(to, a, b []float64)

//go:noescape
func subAVX512(to, a, b []float64)

//go:noescape
func subAVX2(to, a, b []float64)

//go:noescape
func mulAVX512(to, a, b []float64)

//go:noescape
func mulAVX2(to, a, b []float64)

//go:noescape
func divAVX512(to, a, b []float64)

//go:noescape
func divAVX2(to, a, b []float64)

//go:noescape
func shareAVX512(to, a, b []float64)

//go:noescape
func shareAVX2(to, a, b []float64)

//go:noescape
func scaleAVX512(to, a []float64, factor float64) (highest uint64)

//go:noescape
func scaleAVX2(to, a []float64, factor float64) (highest uint64)

//go:noescape
func addCountsAVX512(to []float64, counts []int64, sign float64)

//go:noescape
func addCountsAVX2(to []float64, counts []int64, sign float64)

//go:noescape
func foldAVX512(sums, counts []int64)

//go:noescape
func foldAVX2(sums, counts []int64)

//go:noescape
func dropAllOnesAVX512(words unsafe.Pointer, n int) (kept int)

//go:noescape
func dropAllOnesAVX2(words unsafe.Pointer, n int) (kept int)

//go:noescape
func transformAVX512(to, x, columns []float64, n int)

//go:noescape
func transformAVX2(to, x, columns []float64, n int)

//go:noescape
func combineAVX512(to, base []float64, scale float64, weights []float64, rows [][]float64, first int)

//go:noescape
func combineAVX2(to, base []float64, scale float64, weights []float64, rows [][]float64, first int)

//go:noescape
func multiplySparseAVX512(to, values, x []float64, entries []entry, ends []int32, stride, n int)

//go:noescape
func multiplySparseAVX2(to, values, x []float64, entries []entry, ends []int32, stride, n int)

// keepByBit uses no vectors, but takes half the instructions that the compiler's loop does.
//
//go:noescape
func keepByBit(words unsafe.Pointer, n int, table []uint64, mask, wanted uint64) (kept int)
