package vector

import "unsafe"

// OneIf returns 1 for true and 0 for false. It compiles to a flag instruction, with no branch to mispredict.
func OneIf[T int | int64 | uint64](condition bool) (one T) {
	if condition {
		one = 1
	}
	return one
}

// DropAllOnes removes the words that have all their bits set, in place, and returns the others.
func DropAllOnes[T ~uint64](words []T) []T {
	first := unsafe.Pointer(unsafe.SliceData(words))
	var done, kept int
	switch {
	case AVX512:
		return words[:dropAllOnesAVX512(first, len(words))]
	case AVX2:
		done = WholeFours(len(words))
		kept = dropAllOnesAVX2(first, done)
	}
	for _, word := range words[done:] {
		words[kept] = word
		kept += OneIf[int](^word != 0)
	}
	return words[:kept]
}

// KeepByBit keeps, in place, the words for which a table of bits has the wanted one, 0 or 1. A word's bit has the index
// word & mask, which must be within the table. The mask covers the six lowest bits at least.
func KeepByBit[T ~uint64](words []T, table []uint64, mask, wanted uint64) []T {
	if AVX2 {
		return words[:keepByBit(unsafe.Pointer(unsafe.SliceData(words)), len(words), table, mask, wanted)]
	}
	kept := uint64(0)
	for _, word := range words {
		words[kept] = word
		i := uint64(word) & mask
		kept += (table[i/64]>>(i%64) ^ ^wanted) & 1
	}
	return words[:kept]
}
