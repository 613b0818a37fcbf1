// Package vector does arithmetic on whole slices: eight numbers at a time where the processor has AVX-512, and four where
// it has AVX2.
//
// Each function is a plain loop, which says what it computes, and hands over to a twin in assembly where one can run.
// The twins give the same bits: they do the same operations in the same order, and none is fused. The build tag purego
// leaves the assembly out. vector.go works number by number, combine.go adds up rows, filter.go drops words, and
// instructions.go has what the assembly of other packages shares.
//
// The first slice is the result, and sets the length. It may be one of the others, except in [Transform].
package vector

import "math"

// Add sets to[i] = a[i] + b[i].
func Add(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	switch {
	case AVX512:
		addAVX512(to, a, b)
	case AVX2:
		addAVX2(to, a, b)
	default:
		for i := range to {
			to[i] = a[i] + b[i]
		}
	}
}

// Sub sets to[i] = a[i] - b[i].
func Sub(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	switch {
	case AVX512:
		subAVX512(to, a, b)
	case AVX2:
		subAVX2(to, a, b)
	default:
		for i := range to {
			to[i] = a[i] - b[i]
		}
	}
}

// Mul sets to[i] = a[i] * b[i].
func Mul(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	switch {
	case AVX512:
		mulAVX512(to, a, b)
	case AVX2:
		mulAVX2(to, a, b)
	default:
		for i := range to {
			to[i] = a[i] * b[i]
		}
	}
}

// Div sets to[i] = a[i] / b[i].
func Div(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	switch {
	case AVX512:
		divAVX512(to, a, b)
	case AVX2:
		divAVX2(to, a, b)
	default:
		for i := range to {
			to[i] = a[i] / b[i]
		}
	}
}

// Share is [Div], but gives 0 unless b[i] is above zero.
func Share(to, a, b []float64) {
	a, b = a[:len(to)], b[:len(to)]
	switch {
	case AVX512:
		shareAVX512(to, a, b)
	case AVX2:
		shareAVX2(to, a, b)
	default:
		for i := range to {
			if b[i] > 0 {
				to[i] = a[i] / b[i]
			} else {
				to[i] = 0
			}
		}
	}
}

// Scale sets to[i] = factor * a[i], and returns the largest result, or 0 for none. If some result is negative or not a
// number, it returns +Inf.
func Scale(to, a []float64, factor float64) (largest float64) {
	a = a[:len(to)]
	// Numbers from +0 upwards are ordered as their bits are, and all others have higher bits than +Inf.
	var highest uint64
	switch {
	case AVX512:
		highest = scaleAVX512(to, a, factor)
	case AVX2:
		highest = scaleAVX2(to, a, factor)
	default:
		for i := range to {
			to[i] = factor * a[i]
			highest = max(highest, math.Float64bits(to[i]))
		}
	}
	return math.Float64frombits(min(highest, math.Float64bits(math.Inf(1))))
}

// AddCounts adds sign * counts[i] to each to[i]. The sign is 1 or -1, and no count is as large as 2^51.
func AddCounts(to []float64, counts []int64, sign float64) {
	counts = counts[:len(to)]
	switch {
	case AVX512:
		addCountsAVX512(to, counts, sign)
	case AVX2:
		addCountsAVX2(to, counts, sign)
	default:
		for i := range to {
			to[i] += sign * float64(counts[i])
		}
	}
}

// Fold adds each run of len(sums) counts to the sums.
func Fold(sums, counts []int64) {
	whole := len(counts) > 0 && len(counts)%len(sums) == 0
	switch {
	case len(sums) == 1:
		total := sums[0]
		for _, count := range counts {
			total += count
		}
		sums[0] = total
	case AVX512 && whole:
		foldAVX512(sums, counts)
	case AVX2 && whole:
		foldAVX2(sums, counts)
	default:
		for first := 0; first < len(counts); first += len(sums) {
			for i, count := range counts[first:][:len(sums)] {
				sums[i] += count
			}
		}
	}
}
