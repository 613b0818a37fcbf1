//go:build !linux

package stochastic

// makeScattered is make. Only Linux is asked for huge pages.
func makeScattered[T token | rosterBlock](length, capacity int) []T {
	return make([]T, length, capacity)
}
