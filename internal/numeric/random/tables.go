package random

// Binomials draws binomial variates of one probability from alias tables, which it builds as they are
// needed. A draw does not depend on which tables exist already. The zero value has probability 0.
type Binomials struct {
	p       float64
	builder builder
	tables  [2][radix]alias // for n = digit, and n = 64 * digit
	built   [2]int64
	// The counts below covered have their tables.
	covered int64
}

// Set changes the probability. It keeps the tables if that is the same.
func (b *Binomials) Set(p float64) {
	if p != b.p {
		b.p = p
		b.builder.cells = b.builder.cells[:0]
		b.built = [2]int64{}
		b.covered = 0
	}
}

// Thin takes Binomial(counts[i], p) people from each count. It lists those draws that are above zero,
// in the storage of moves.
func (b *Binomials) Thin(s *Stream, counts []int64, moves []Move) []Move {
	moves = moves[:0]
	for first := 0; first < len(counts); first += batchSize {
		some := counts[first:min(first+batchSize, len(counts))]
		size, bits := s.batch.occupied(some)
		if size == 0 {
			continue
		}
		if bits >= b.covered {
			b.build(0, bits)
			b.build(1, bits/radix)
			b.covered = max(b.covered, min(bits+1, radix*radix))
		}
		drawDigits(s.batch.keys[:size], s.Words(2*size), &b.tables, b.builder.cells)
		for i := 0; bits >= radix*radix && i < size; i++ {
			if n := some[s.batch.indices[i]]; n >= radix*radix {
				s.batch.keys[i] = s.Binomial(n, b.p)
			}
		}
		moves = s.batch.take(moves, size, some, first)
	}
	return moves
}

// build makes the tables of a level up to a digit.
func (b *Binomials) build(level int, digit int64) {
	for ; b.built[level] <= min(digit, radix-1); b.built[level]++ {
		n := b.built[level] << (6 * level)
		odds := b.p / (1 - b.p)
		low := int64(0)
		high := n
		switch b.p {
		case 0:
			high = 0
		case 1:
			low = n
		}
		b.tables[level][b.built[level]] = b.builder.add(b.builder.tabulate(low, min(int64(float64(n+1)*b.p), n), high,
			func(k float64) float64 { return odds * (float64(n) - k) / (k + 1) }))
	}
}
