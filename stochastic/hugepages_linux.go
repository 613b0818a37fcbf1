package stochastic

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// makeScattered is make, for a table that is read or written at scattered addresses. A large one gets huge pages where
// the system allows, since the processor would otherwise have to look up a page for most accesses.
func makeScattered[T ~uint64 | int64 | float64 | rosterBlock](length, capacity int) []T {
	size := int(unsafe.Sizeof(*new(T)))
	if capacity*size < hugePage/4 {
		return make([]T, length, capacity)
	}
	pages := (capacity*size + hugePage - 1) / hugePage
	bytes := make([]byte, (pages+1)*hugePage)
	unaligned := -uintptr(unsafe.Pointer(&bytes[0])) % hugePage
	bytes = bytes[unaligned:][:pages*hugePage]
	// Both are hints, so a refusal does no harm. The second gives back the small pages, which hold only zeros.
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(bytes, unix.MADV_DONTNEED)
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), len(bytes)/size)[:length]
}
