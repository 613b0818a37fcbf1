// Package disjoint gathers numbered things into sets, pair by pair (union-find).
package disjoint

import "slices"

// Sets holds the parent of each thing. The least member of a set is its root.
type Sets []int

// New returns the things 0 to n-1, each in a set of its own.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Join merges the sets of two things.
func (s Sets) Join(a, b int) {
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
}

// Members lists each set in rising order, and the sets in the order of their least members.
func (s Sets) Members() [][]int {
	members := make([][]int, len(s))
	for i := range s {
		members[s.root(i)] = append(members[s.root(i)], i)
	}
	return slices.DeleteFunc(members, func(set []int) bool { return set == nil })
}

func (s Sets) root(i int) int {
	for ; s[i] != i; i = s[i] {
		s[i] = s[s[i]]
	}
	return i
}
