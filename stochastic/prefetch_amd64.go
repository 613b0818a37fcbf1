//go:build !purego

package stochastic

import "unsafe"

// prefetch asks the processor to bring a slice into its cache, and does not wait for it.
func prefetch[T token | uint64 | rosterBlock](values []T) {
	prefetchBytes(unsafe.Pointer(unsafe.SliceData(values)), uintptr(len(values))*unsafe.Sizeof(values[0]))
}

//go:noescape
func prefetchBytes(first unsafe.Pointer, size uintptr)
