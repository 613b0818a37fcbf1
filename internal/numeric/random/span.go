package random

import "github.com/pendolo/pendolo/internal/numeric/vector"

// Span is a range of integers: the first in its high half, and their number in its low half.
type Span uint64

// NewSpan returns the range of size integers from first on, all of which are under 2^32.
func NewSpan(first, size uint32) Span { return Span(first)<<32 | Span(size) }

// First returns the lowest integer of the range.
func (s Span) First() uint64 { return uint64(s >> 32) }

// Size returns the number of integers in the range.
func (s Span) Size() uint64 { return uint64(uint32(s)) }

// Within turns each random word into a uniform integer of the span at its index, in place. A span of zero repeats the one
// before it, so that a run of draws from one span takes a single write to describe.
func Within(words []uint64, spans []Span) {
	spans = spans[:len(words)]
	var done int
	var span Span
	switch {
	case vector.AVX512:
		withinAVX512(words, spans)
		return
	case vector.AVX2:
		done = vector.WholeFours(len(words))
		span = withinAVX2(words[:done], spans)
	}
	for i := done; i < len(spans); i++ {
		if next := spans[i]; next != 0 {
			span = next
		}
		words[i] = span.First() + Below(words[i], span.Size())
	}
}
