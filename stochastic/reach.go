package stochastic

import "slices"

// reach is the set of places in which, by day or by night, the epidemic may have changed someone's state.
// No step looks at any other place, so the cost of a realization follows the epidemic, not the map.
//
// Rates are computed in columns, with a row for each cell of a reached place. Once half the places are reached, all are
// taken as reached, and each cell has the row of its own number. Whole columns can then be used as they are.
type reach struct {
	ages   int
	has    []bool
	places []int32 // in order of arrival
	// active is the number of those places whose counted groups have become cohorts.
	active int

	// cells gives the cell of each row, and rowOf the row of each site. A cell without a row has unreachedRow.
	cells, rowOf []int32
	// inOrder tells that the rows are the cells.
	inOrder bool
}

func newReach(l *layout) reach {
	r := reach{ages: l.Ages, has: make([]bool, l.Places()), rowOf: make([]int32, 2*l.cells())}
	for site := range r.rowOf {
		r.rowOf[site] = int32(site)
	}
	for cell := range l.cells() {
		r.rowOf[cell] = r.unreachedRow()
	}
	return r
}

// unreachedRow follows the rows of all sites. Every probability in it is zero.
func (r *reach) unreachedRow() int32 { return int32(len(r.rowOf)) }

func (r *reach) reset() {
	for _, cell := range r.cells {
		r.rowOf[cell] = r.unreachedRow()
	}
	clear(r.has)
	r.places = r.places[:0]
	r.cells = r.cells[:0]
	r.active = 0
	r.inOrder = false
}

func (r *reach) add(place int) {
	if !r.has[place] {
		r.has[place] = true
		r.places = append(r.places, int32(place))
	}
}

// addCell adds the place of a cell.
func (r *reach) addCell(cell int) {
	if r.rowOf[cell] == r.unreachedRow() {
		r.add(cell / r.ages)
	}
}

func (r *reach) addAll() {
	for place := range r.has {
		r.add(place)
	}
}

func (r *reach) complete() bool { return len(r.places) == len(r.has) }

// assignRows gives rows to the places that have none. That must wait until a step is over, whose rates they lack.
func (r *reach) assignRows() {
	if r.complete() && !r.inOrder {
		r.inOrder = true
		r.cells = r.cells[:0]
		slices.Sort(r.places)
	}
	for _, place := range r.places[len(r.cells)/r.ages:] {
		for cell := place * int32(r.ages); cell < (place+1)*int32(r.ages); cell++ {
			r.rowOf[cell] = int32(len(r.cells))
			r.cells = append(r.cells, cell)
		}
	}
}

// byRow returns a column by cell in the order of the rows: the column itself, or a copy in the scratch space.
func (r *reach) byRow(column, scratch []int64) []int64 {
	if r.inOrder {
		return column
	}
	scratch = scratch[:len(r.cells)]
	for row, cell := range r.cells {
		scratch[row] = column[cell]
	}
	return scratch
}
