// Package vector does arithmetic on whole slices, eight numbers at a time where the processor has AVX-512.
//
// Each function here is a plain loop, which says what it computes, and hands over to its twin in vector_amd64.s where
// that can run. The twins give the same bits: they do the same operations in the same order, and none is fused. The
// build tag purego leaves the assembly out.
//
// The first slice is the result, and sets the length. It may be one of the others, except in [Transform].
package vector

import (
	"math"
	"unsafe"
)

// Add sets to[i] = a[i] + b[i].
func Add(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	if Wide {
		add(to, a, b)
		return
	}
	for i := range to {
		to[i] = a[i] + b[i]
	}
}

// Sub sets to[i] = a[i] - b[i].
func Sub(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	if Wide {
		sub(to, a, b)
		return
	}
	for i := range to {
		to[i] = a[i] - b[i]
	}
}

// Mul sets to[i] = a[i] * b[i].
func Mul(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	if Wide {
		mul(to, a, b)
		return
	}
	for i := range to {
		to[i] = a[i] * b[i]
	}
}

// Div sets to[i] = a[i] / b[i].
func Div(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	if Wide {
		div(to, a, b)
		return
	}
	for i := range to {
		to[i] = a[i] / b[i]
	}
}

// Share is [Div], but gives 0 unless b[i] is above zero.
func Share(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	if Wide {
		share(to, a, b)
		return
	}
	for i := range to {
		if b[i] > 0 {
			to[i] = a[i] / b[i]
		} else {
			to[i] = 0
		}
	}
}

// Scale sets to[i] = factor * a[i], and returns the largest result, or 0 for none. If some result is negative or not a
// number, it returns +Inf.
func Scale(to, a []float64, factor float64) (largest float64) {
	a = a[:len(to)]
	// Numbers from +0 upwards are ordered as their bits are, and all others have higher bits than +Inf.
	var highest uint64
	if Wide {
		highest = scale(to, a, factor)
	} else {
		for i := range to {
			to[i] = factor * a[i]
			highest = max(highest, math.Float64bits(to[i]))
		}
	}
	return math.Float64frombits(min(highest, math.Float64bits(math.Inf(1))))
}

// AddCounts adds sign * counts[i] to each to[i]. The sign is 1 or -1.
func AddCounts(to []float64, counts []int64, sign float64) {
	counts = counts[:len(to)]
	if Wide {
		addCounts(to, counts, sign)
		return
	}
	for i := range to {
		to[i] += sign * float64(counts[i])
	}
}

// Fold adds each run of len(sums) counts to the sums.
func Fold(sums, counts []int64) {
	if len(sums) == 1 {
		total := sums[0]
		for _, count := range counts {
			total += count
		}
		sums[0] = total
		return
	}
	if Wide && len(counts) > 0 && len(counts)%len(sums) == 0 {
		fold(sums, counts)
		return
	}
	for first := 0; first < len(counts); first += len(sums) {
		for i, count := range counts[first:][:len(sums)] {
			sums[i] += count
		}
	}
}

// DropAllOnes removes the words that have all their bits set, in place, and returns the others.
func DropAllOnes[T ~uint64](words []T) []T {
	if Wide {
		return words[:dropAllOnes(unsafe.Pointer(unsafe.SliceData(words)), len(words))]
	}
	kept := 0
	for _, word := range words {
		words[kept] = word
		step := 0
		if ^word != 0 {
			step = 1
		}
		kept += step
	}
	return words[:kept]
}

// Transform multiplies each run of n numbers in x by a matrix of n rows, which is given column after column.
func Transform(to, x, columns []float64, n int) {
	x, columns = x[:len(to)], columns[:n*n]
	if Wide && len(to) > 0 && len(to)%n == 0 {
		transform(to, x, columns, n)
		return
	}
	clear(to)
	for first := 0; first < len(to); first += n {
		sums := to[first:][:n]
		for j, value := range x[first:][:n] {
			for i, weight := range columns[j*n:][:len(sums)] {
				sums[i] += float64(value * weight) // the conversion forbids fusing
			}
		}
	}
}
