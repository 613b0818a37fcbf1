package metapop

// Scenario is one epidemic to simulate on a network.
type Scenario struct {
	Model *Model
	// Days is the last day simulated.
	Days int
	// Parameters replace the model's values. Where settings overlap, the later one holds.
	Parameters []Setting
	// Initial is the state on day 0. Commuters get their proportional share of it, and the first
	// compartment holds the rest of each place.
	Initial       []Initial
	Introductions []Introduction
	Interventions []Intervention
	// Travel is the probability that a non-commuter spends a day in another place, drawn in
	// proportion to population.
	Travel float64
	// Migration, unless nil, makes links move people for good, and nobody commutes. It gives the
	// strength for each compartment that moves: a person follows a link at the daily rate
	// strength * (people on the link) / (population of its origin).
	Migration map[string]float64
	// Ages, unless nil, divides everyone into age groups.
	Ages *Ages
	// Campaigns vaccinate.
	Campaigns []Campaign
}

// Period runs from the start of day From to the start of day Until. The zero Until means no end.
type Period struct {
	From, Until int
}

// Contains reports whether the period covers the day that starts at time day.
func (p Period) Contains(day int) bool {
	return day >= p.From && (p.Until == 0 || day < p.Until)
}

// Setting gives a parameter a value in place of its formula. Parameters that depend on it follow.
// A value that differs by place applies to those present there.
type Setting struct {
	Name  string
	Value float64
	Period
	// Places are where the value holds; nil means everywhere.
	Places []int
	// Ages are those for whom it holds. The model's Equations cannot use a value that differs by age.
	Ages AgeSet
}

// Initial is the value of a compartment or variable among the residents of one place on day 0.
type Initial struct {
	Place       int
	Compartment string
	Count       float64
	// Ages share the count in proportion to their residents.
	Ages AgeSet
}

// Introduction moves residents of a place from the first compartment to another, so that the state of
// Day includes them. It takes non-commuters, and commuters once those run out. It is no transition, so
// new_X does not count it.
type Introduction struct {
	Place       int
	Compartment string
	Count       float64
	Day         int
	// Ages share the count in proportion to their residents.
	Ages AgeSet
}
