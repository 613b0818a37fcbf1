//go:build !linux

package stochastic

// makeScattered is make. Only Linux is asked for huge pages.
func makeScattered[T ~uint64 | int64 | float64 | rosterBlock](length, capacity int) []T {
	return make([]T, length, capacity)
}
