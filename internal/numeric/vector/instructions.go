package vector

// EachInstructionSet makes the program use each set of instructions that this processor has, in turn, and yields its name.
// The portable code comes first. It is for tests, during which nothing else may compute.
func EachInstructionSet(yield func(name string) bool) {
	hasAVX2 := AVX2
	hasAVX512 := AVX512
	use := func(avx2, avx512 bool) {
		AVX2 = avx2
		AVX512 = avx512
	}
	defer use(hasAVX2, hasAVX512)
	use(false, false)
	if !yield("portable") || !hasAVX2 {
		return
	}
	use(true, false)
	if !yield("AVX2") || !hasAVX512 {
		return
	}
	use(true, true)
	yield("AVX-512")
}

// WholeFours rounds a length down to what AVX2 can do without a mask. The portable loop may then do the rest.
func WholeFours(n int) int { return n &^ 3 }

// Packings stands in for an instruction that AVX2 lacks. Given four bits that select among four words, it holds the
// indices with which VPERMD moves those words to the front.
var Packings = func() (table [16][8]uint32) {
	for selected := range table {
		indices := table[selected][:0]
		for word := range uint32(4) {
			if selected>>word&1 == 1 {
				indices = append(indices, 2*word, 2*word+1)
			}
		}
	}
	return table
}()
