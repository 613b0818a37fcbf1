//go:build !amd64 || purego

package stochastic

// findPartsBMI2 is never called, since this build has no assembly.
func findPartsBMI2([]token, []uint64, []rosterBlock, []token) {}
