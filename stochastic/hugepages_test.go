package stochastic

import (
	"slices"
	"testing"
)

func TestScatteredTablesAreZeroAndDoNotOverlap(t *testing.T) {
	var tables [][]token
	for i, size := range []int{0, 1, 70_000, 1 << 18, 1<<18 + 1} {
		table := makeScattered[token](size, size)
		if len(table) != size || slices.ContainsFunc(table, func(t token) bool { return t != 0 }) {
			t.Fatalf("a new table of %d is not that many zeros", size)
		}
		for j := range table {
			table[j] = token(i)
		}
		tables = append(tables, table)
	}
	for i, table := range tables {
		if slices.ContainsFunc(table, func(t token) bool { return t != token(i) }) {
			t.Errorf("table %d was changed by a later one", i)
		}
	}
}
