//go:build !amd64 || purego

package vector

func combine(_, _ []float64, _ float64, _ []float64, _ [][]float64, _ int) {}
func multiplySparse(_, _, _ []float64, _ []entry, _ []int32, _, _ int)     {}
