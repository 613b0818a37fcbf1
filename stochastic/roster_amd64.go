//go:build !purego

package stochastic

// findPartsBMI2 is the first loop of [roster.appendTokens], in half the instructions. It also prefetches the parts.
//
//go:noescape
func findPartsBMI2(ranks []token, seats []uint64, blocks []rosterBlock, parts []token)
