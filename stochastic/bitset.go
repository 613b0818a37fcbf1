package stochastic

// bitset is a set of small numbers. It answers in 0 and 1, which hot loops add up in place of a branch.
type bitset []uint64

func (b bitset) bit(i uint64) uint64 { return b[i/64] >> (i % 64) & 1 }

// add puts in a number, and returns 1 if it is new.
func (b bitset) add(i uint64) (added uint64) {
	word := b[i/64]
	with := word | 1<<(i%64)
	b[i/64] = with
	if with != word {
		added = 1
	}
	return added
}

// fill puts in, or takes out, the numbers from first up to past.
func (b bitset) fill(first, past uint32, in bool) {
	for first < past {
		size := min(past-first, 64-first%64)
		mask := ^uint64(0) >> (64 - size) << (first % 64)
		b[first/64] &^= mask
		if in {
			b[first/64] |= mask
		}
		first += size
	}
}
