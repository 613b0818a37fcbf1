package schedule

// shares combines restrictions on links, or on pairs of zones. Shares multiply, except that within one
// policy the smallest holds.
type shares struct {
	values []float64
	// least is the current policy's share. It is 1 except at the indices in pending.
	least   []float64
	pending [][]int
}

func (s *shares) reset(n int) { s.values = filled(s.values, n, 1) }

// lower restricts some indices, at once or, as a joint restriction, at the next endPolicy.
func (s *shares) lower(indices []int, keep float64, joint bool) {
	if !joint {
		for _, i := range indices {
			s.values[i] *= keep
		}
		return
	}
	if len(s.least) < len(s.values) {
		s.least = filled(s.least, len(s.values), 1)
	}
	for _, i := range indices {
		if keep < s.least[i] {
			s.least[i] = keep
		}
	}
	s.pending = append(s.pending, indices)
}

func (s *shares) endPolicy() {
	for _, indices := range s.pending {
		for _, i := range indices {
			s.values[i] *= s.least[i]
			s.least[i] = 1
		}
	}
	s.pending = s.pending[:0]
}
