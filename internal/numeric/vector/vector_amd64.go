//go:build !purego

package vector

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Wide tells whether assembly for AVX-512 runs, here and in other packages. Only tests change it.
var Wide = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasBMI2

//go:noescape
func add(to, a, b []float64)

//go:noescape
func sub(to, a, b []float64)

//go:noescape
func mul(to, a, b []float64)

//go:noescape
func div(to, a, b []float64)

//go:noescape
func share(to, a, b []float64)

//go:noescape
func scale(to, a []float64, factor float64) (highest uint64)

//go:noescape
func addCounts(to []float64, counts []int64, sign float64)

//go:noescape
func transform(to, x, columns []float64, n int)

//go:noescape
func fold(sums, counts []int64)

//go:noescape
func dropAllOnes(words unsafe.Pointer, n int) (kept int)
