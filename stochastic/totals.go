package stochastic

// totals are the part of a realization's state that is kept by cell. Rates, triggers and results are computed from
// them alone, so they do not depend on how a stepper holds its people.
type totals struct {
	// home counts people by where they live, and day by where they spend the day.
	home, day cellCounts
	reach     reach
	// migrating tells that people change their home, and nobody commutes.
	migrating bool
	// variables holds the values of the model's equations, by variable and place.
	variables [][]float64
	// seeded counts, by home, those who were infected from the start, or introduced as infected.
	seeded      []int64
	seededTotal int64
	// everInfected adds to them those who have caught the infection.
	everInfected signedSum

	// These become the fields of the same names in a [Realization].
	capped           bool
	notIntroduced    int64
	commuterDaysLost int64
}

func newTotals(c *chain, l *layout) totals {
	t := totals{
		home:      newCellCounts(c, len(c.edges), l.cells()),
		day:       newCellCounts(c, 0, l.cells()),
		reach:     newReach(l),
		variables: table[float64](len(c.Variables), l.Places()),
		seeded:    make([]int64, l.cells()),
	}
	t.everInfected = signedSum{{column: t.seeded, sign: 1}}
	for i, e := range c.edges {
		if e.first {
			t.everInfected = append(t.everInfected, term{column: t.home.moved[i], sign: 1})
		}
	}
	return t
}

// makeAllNaive sets the totals of a realization before anyone is seeded.
func (t *totals) makeAllNaive(plan *plan) {
	t.home.reset(plan.layout.ResidentsByAge)
	t.day.reset(plan.layout.ByDayByAge)
	t.reach.reset()
	if plan.needsEveryPlace() {
		t.reach.addAll()
	}
	t.migrating = plan.migration != nil
	clear(t.seeded)
	if plan.chain.Infected[0] {
		copy(t.seeded, plan.layout.ResidentsByAge)
	}
	t.seededTotal = 0
	t.capped = false
	t.notIntroduced = 0
	t.commuterDaysLost = 0
}

// present returns the counts of the people who are in each cell at a time of day.
func (t *totals) present(daytime bool) *cellCounts {
	if daytime {
		return &t.day
	}
	return &t.home
}

// countTokens counts the people who have followed edge i. Those in keptHome, unless it is nil, spend the day at home.
func (t *totals) countTokens(i int, e *edge, tokens []token, keptHome bitset) {
	if e.staysInCompartment {
		return
	}
	changes := e.byDay
	if len(changes) == 0 || keptHome != nil {
		countHomes(t.home.moved[i], tokens)
	} else { // the usual case takes one pass
		countBoth(t.home.moved[i], t.day.column(changes[0].compartment), tokens, changes[0].sign)
		changes = changes[1:]
	}
	for _, change := range changes {
		countDays(t.day.column(change.compartment), tokens, keptHome, change.sign)
	}
}

//go:noinline
func countBoth(byHome, byWork []int64, tokens []token, sign int64) {
	for _, t := range tokens {
		byHome[t.home()]++
		byWork[t.work()] += sign
	}
}

//go:noinline
func countHomes(counts []int64, tokens []token) {
	for _, t := range tokens {
		counts[t.home()]++
	}
}

//go:noinline
func countDays(counts []int64, tokens []token, keptHome bitset, sign int64) {
	if keptHome == nil {
		for _, t := range tokens {
			counts[t.work()] += sign
		}
		return
	}
	for _, t := range tokens {
		counts[t.day(keptHome)] += sign
	}
}
