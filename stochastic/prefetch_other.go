//go:build !amd64 || purego

package stochastic

func prefetch[T token | uint64 | rosterBlock]([]T) {}
