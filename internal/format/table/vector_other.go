//go:build !amd64 || purego

package table

func split(line []byte, separator byte, ends []int32) []int32 {
	return splitPortable(line, separator, ends)
}

func (r *row) shortNumbers(values []float64, columns []int, mark byte) int {
	return r.shortNumbersPortable(values, columns, mark)
}
