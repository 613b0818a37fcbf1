package stochastic

import "slices"

// reach is the set of places in which, by day or by night, someone may have left the naive state.
// No step looks at any other place, so the cost of a realization follows the epidemic, not the map.
type reach struct {
	has    []bool
	places []int32 // in order of arrival
	// inOrder holds the first of those places, sorted, and spare is space to sort in.
	inOrder, spare []int32
	// active is the number of places whose counted groups have become cohorts.
	active int
}

func (r *reach) reset(places int) {
	r.has = slices.Grow(r.has[:0], places)[:places]
	r.places = r.places[:0]
	r.active = 0
	r.inOrder = r.inOrder[:0]
	clear(r.has)
}

func (r *reach) add(place int) {
	if !r.has[place] {
		r.has[place] = true
		r.places = append(r.places, int32(place))
	}
}

// sorted returns the places in their own order, in which a pass over a roster reads memory forwards.
func (r *reach) sorted() []int32 {
	old := len(r.inOrder)
	if old == len(r.places) {
		return r.inOrder
	}
	r.spare = append(r.spare[:0], r.places[old:]...)
	r.inOrder = append(r.inOrder, r.places[old:]...)
	slices.Sort(r.spare)
	// Merge the new places in from the back, so that each old one moves once.
	for i, place := range slices.Backward(r.spare) {
		for ; old > 0 && r.inOrder[old-1] > place; old-- {
			r.inOrder[old+i] = r.inOrder[old-1]
		}
		r.inOrder[old+i] = place
	}
	return r.inOrder
}

func (r *reach) complete() bool { return len(r.places) == len(r.has) }
