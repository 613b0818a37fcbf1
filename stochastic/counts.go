package stochastic

// placeCounts counts people by place: by home, or by where they spend the day.
//
// A transition costs one increment, of a running total for its edge. The people in a compartment are
// then what was put there, plus what came in, less what went out. The first compartment is everyone
// less the others, so that the naive need no bookkeeping.
type placeCounts struct {
	people []int64   // everyone, by place
	moved  [][]int64 // by edge and place
	placed [][]int64 // by compartment: all changes but transitions
	// used tells which columns of placed are not all zero.
	used  []bool
	chain *chain
	// each counts one compartment, and infected the infected ones.
	each     []signedSum
	infected signedSum
}

func newPlaceCounts(c *chain, places int) placeCounts {
	p := placeCounts{
		people: make([]int64, places),
		moved:  table[int64](len(c.edges), places),
		placed: table[int64](c.compartments(), places),
		used:   make([]bool, c.compartments()),
		chain:  c,
	}
	for compartment := range c.compartments() {
		p.each = append(p.each, p.sumOf(func(other int) bool { return other == compartment }))
	}
	p.infected = p.sumOf(func(compartment int) bool { return c.Infected[compartment] })
	return p
}

// table returns rows that share one allocation.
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

func (p *placeCounts) reset(people []int64) {
	copy(p.people, people)
	clearAll(p.moved)
	clearAll(p.placed)
	clear(p.used)
}

// put turns n naive people in a place into people of a compartment, or back if n is negative.
func (p *placeCounts) put(compartment, place int, n int64) {
	if compartment != 0 {
		p.placed[compartment][place] += n
		p.used[compartment] = true
	}
}

// shift moves n people of a compartment between places. The caller sees to the count of everyone.
func (p *placeCounts) shift(compartment, from, to int, n int64) {
	p.put(compartment, from, -n)
	p.put(compartment, to, n)
}

// signedSum lists the columns whose signed sum is the number of people in a set of compartments.
type signedSum []term

type term struct {
	column []int64
	sign   int64
	// used, unless nil, tells whether the column can be other than zero.
	used *bool
}

// sumOf returns the sum that counts a set of compartments. If the set has the first one, that is everyone less those
// outside the set. An edge matters only where it crosses the set's border.
func (p *placeCounts) sumOf(in func(compartment int) bool) (terms signedSum) {
	base := int64(0)
	if in(0) {
		base = 1
		terms = append(terms, term{p.people, 1, nil})
	}
	weight := func(compartment int) int64 {
		if in(compartment) {
			return 1 - base
		}
		return -base
	}
	for compartment := range p.placed {
		if sign := weight(compartment); sign != 0 {
			terms = append(terms, term{p.placed[compartment], sign, &p.used[compartment]})
		}
	}
	for i, e := range p.chain.edges {
		t := &p.chain.Transitions[e.transition]
		if sign := weight(t.To) - weight(t.From); sign != 0 {
			terms = append(terms, term{p.moved[i], sign, nil})
		}
	}
	return terms
}

// count sets counts[i] to the sum in places[i].
func (s signedSum) count(counts []int64, places []int32) {
	clear(counts)
	for _, term := range s {
		if term.used == nil || *term.used {
			gather(counts, term.column, places, term.sign)
		}
	}
}

// gather adds sign * column[places[i]] to each sums[i].
func gather(sums, column []int64, places []int32, sign int64) {
	sums = sums[:len(places)]
	for i, place := range places {
		sums[i] += sign * column[place]
	}
}
