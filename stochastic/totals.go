package stochastic

// totals are the part of a realization's state that is kept by place. Rates, triggers and results are computed from
// them alone, so they do not depend on how a stepper holds its people.
type totals struct {
	// home counts people by where they live, and day by where they spend the day.
	home, day placeCounts
	reach     reach
	// migrating tells that people change their home, and nobody commutes.
	migrating bool
	// variables holds the values of the model's equations, by variable and place.
	variables [][]float64
	// seeded counts, by home, those who were infected from the start, or introduced as infected.
	seeded      []int64
	seededTotal int64

	// These become the fields of the same names in a [Realization].
	capped           bool
	notIntroduced    int64
	commuterDaysLost int64
}

func newTotals(c *chain, places int) totals {
	return totals{
		home:      newPlaceCounts(c, places),
		day:       newPlaceCounts(c, places),
		variables: table[float64](len(c.Variables), places),
		seeded:    make([]int64, places),
	}
}

// makeAllNaive sets the totals of a realization before anyone is seeded.
func (t *totals) makeAllNaive(plan *plan) {
	t.home.reset(plan.layout.Residents)
	t.day.reset(plan.layout.ByDay)
	t.reach.reset(plan.layout.Places())
	if plan.needsEveryPlace() {
		for place := range plan.layout.Places() {
			t.reach.add(place)
		}
	}
	t.migrating = plan.migration != nil
	clear(t.seeded)
	if plan.chain.Infected[0] {
		copy(t.seeded, plan.layout.Residents)
	}
	t.seededTotal = 0
	t.capped = false
	t.notIntroduced = 0
	t.commuterDaysLost = 0
}

// present returns the counts of the people who are in each place at a time of day.
func (t *totals) present(daytime bool) *placeCounts {
	if daytime {
		return &t.day
	}
	return &t.home
}
