package vector

// Combine sets to[i] = base[i] + scale * Σ_k weights[k] * rows[k][first+i], adding from the first row on. There is a
// weight for each row, and one row at least. The result may be base.
func Combine(to, base []float64, scale float64, weights []float64, rows [][]float64, first int) {
	base, rows = base[:len(to)], rows[:len(weights)]
	_ = weights[0]
	for _, row := range rows {
		_ = row[first : first+len(to)]
	}
	switch {
	case AVX512:
		combineAVX512(to, base, scale, weights, rows, first)
	case AVX2:
		combineAVX2(to, base, scale, weights, rows, first)
	default:
		combinePortable(to, base, scale, weights, rows, first)
	}
}

func combinePortable(to, base []float64, scale float64, weights []float64, rows [][]float64, first int) {
	const block = 64
	var storage [block]float64
	for from := 0; from < len(to); from += block {
		sums := storage[:min(block, len(to)-from)]
		clear(sums)
		k := 0
		for ; k+1 < len(rows); k += 2 {
			addTwo(sums, weights[k], weights[k+1], rows[k][first+from:], rows[k+1][first+from:])
		}
		if k < len(rows) {
			addOne(sums, weights[k], rows[k][first+from:])
		}
		for i, sum := range sums {
			to[from+i] = base[from+i] + float64(scale*sum)
		}
	}
}

func addOne(sums []float64, p float64, a []float64) {
	for i, value := range a[:len(sums)] {
		sums[i] += float64(p * value) // the conversion forbids fusing
	}
}

// addTwo is [addOne] twice, with half the loads and stores of the sums.
func addTwo(sums []float64, p, q float64, a, b []float64) {
	a, b = a[:len(sums)], b[:len(sums)]
	for i, sum := range sums {
		sums[i] = sum + float64(p*a[i]) + float64(q*b[i])
	}
}

// Transform multiplies each run of n numbers in x by a matrix of n rows, which is given column after column.
func Transform(to, x, columns []float64, n int) {
	x, columns = x[:len(to)], columns[:n*n]
	whole := len(to) > 0 && len(to)%n == 0
	switch {
	case AVX512 && whole:
		transformAVX512(to, x, columns, n)
	case AVX2 && whole:
		transformAVX2(to, x, columns, n)
	default:
		clear(to)
		for first := 0; first < len(to); first += n {
			for j, value := range x[first:][:n] {
				addOne(to[first:][:n], value, columns[j*n:])
			}
		}
	}
}

// Sparse is the pattern of a sparse matrix, whose values are kept apart. The zero value has no rows.
type Sparse struct {
	entries []entry
	// ends has, for each row, the number of entries up to its last.
	ends []int32
	// values and columns are one more than the highest index of each.
	values, columns int
}

type entry struct {
	value, column int32
}

// Add gives the current row an entry in a column. value is its index among the values.
func (s *Sparse) Add(column, value int) {
	s.entries = append(s.entries, entry{int32(value), int32(column)})
	s.values = max(s.values, value+1)
	s.columns = max(s.columns, column+1)
}

// EndRow begins the next row.
func (s *Sparse) EndRow() { s.ends = append(s.ends, int32(len(s.entries))) }

// Multiply sets to = S x. The rows of to and of x lie stride apart, and only the first n numbers of each take part.
func (s *Sparse) Multiply(to, values, x []float64, stride, n int) {
	if len(s.ends) == 0 || n == 0 {
		return
	}
	to, values, x = to[:len(s.ends)*stride], values[:s.values], x[:s.columns*stride]
	fits := 0 < n && n <= stride
	switch {
	case AVX512 && fits:
		multiplySparseAVX512(to, values, x, s.entries, s.ends, stride, n)
	case AVX2 && fits:
		multiplySparseAVX2(to, values, x, s.entries, s.ends, stride, n)
	default:
		s.multiplyPortable(to, values, x, stride, n)
	}
}

func (s *Sparse) multiplyPortable(to, values, x []float64, stride, n int) {
	start := int32(0)
	for row, end := range s.ends {
		sums := to[row*stride:][:n]
		clear(sums)
		entries := s.entries[start:end]
		for ; len(entries) >= 2; entries = entries[2:] {
			a, b := entries[0], entries[1]
			addTwo(sums, values[a.value], values[b.value], x[int(a.column)*stride:], x[int(b.column)*stride:])
		}
		for _, a := range entries {
			addOne(sums, values[a.value], x[int(a.column)*stride:])
		}
		start = end
	}
}
