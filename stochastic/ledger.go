package stochastic

// ledger counts people by place: by home, or by where they spend the day.
//
// A transition costs one increment, of a running total for its edge. The people in a compartment are
// then what was put there, plus what came in, less what went out. The first compartment is everyone
// less the others, so that the untouched need no bookkeeping.
type ledger struct {
	people []int64
	moved  [][]int64 // by edge
	placed [][]int64 // by compartment: all changes but transitions
	// used tells which columns of placed are not all zero.
	used  []bool
	chain *chain
	// each counts one compartment, and infected the infected ones.
	each     []tally
	infected tally
}

func newLedger(c *chain, places int) ledger {
	l := ledger{
		people: make([]int64, places),
		moved:  table[int64](len(c.edges), places),
		placed: table[int64](len(c.exits), places),
		used:   make([]bool, len(c.exits)),
		chain:  c,
	}
	for compartment := range c.exits {
		l.each = append(l.each, l.tally(func(other int) bool { return other == compartment }))
	}
	l.infected = l.tally(func(compartment int) bool { return c.Infected[compartment] })
	return l
}

func table[T int64 | float64](rows, columns int) [][]T {
	cells := make([]T, rows*columns)
	t := make([][]T, rows)
	for i := range t {
		t[i] = cells[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return t
}

func clearAll[T int64 | float64](t [][]T) {
	for _, row := range t {
		clear(row)
	}
}

func (l *ledger) reset(people []int64) {
	copy(l.people, people)
	clearAll(l.moved)
	clearAll(l.placed)
	clear(l.used)
}

// put turns n untouched people in a place into people of a compartment, or back if n is negative.
func (l *ledger) put(compartment, place int, n int64) {
	if compartment != 0 {
		l.placed[compartment][place] += n
		l.used[compartment] = true
	}
}

// shift moves n people of a compartment between places. The caller sees to the count of everyone.
func (l *ledger) shift(compartment, from, to int, n int64) {
	l.put(compartment, from, -n)
	l.put(compartment, to, n)
}

// tally lists the columns whose signed sum is the number of people in a set of compartments.
type tally []term

type term struct {
	column []int64
	sign   int64
	// used, unless nil, tells whether the column can be other than zero.
	used *bool
}

func (l *ledger) tally(in func(compartment int) bool) (terms tally) {
	base := int64(0)
	if in(0) {
		base = 1
		terms = append(terms, term{l.people, 1, nil})
	}
	weight := func(compartment int) int64 {
		if in(compartment) {
			return 1 - base
		}
		return -base
	}
	for compartment := range l.placed {
		if sign := weight(compartment); sign != 0 {
			terms = append(terms, term{l.placed[compartment], sign, &l.used[compartment]})
		}
	}
	for i, e := range l.chain.edges {
		t := &l.chain.Transitions[e.transition]
		if sign := weight(t.To) - weight(t.From); sign != 0 {
			terms = append(terms, term{l.moved[i], sign, nil})
		}
	}
	return terms
}

// count sets counts[i] to the tally of places[i].
func (t tally) count(counts []int64, places []int32) {
	clear(counts)
	for _, term := range t {
		if term.used == nil || *term.used {
			gather(counts, term.column, places, term.sign)
		}
	}
}

func gather(sums, column []int64, places []int32, sign int64) {
	sums = sums[:len(places)]
	for i, place := range places {
		sums[i] += sign * column[place]
	}
}
