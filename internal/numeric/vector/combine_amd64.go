//go:build !purego

package vector

//go:noescape
func combine(to, base []float64, scale float64, weights []float64, rows [][]float64, first int)

//go:noescape
func multiplySparse(to, values, x []float64, entries []entry, ends []int32, stride, n int)
