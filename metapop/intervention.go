package metapop

// Intervention scales parameters and movement during a period. Interventions that overlap multiply.
type Intervention struct {
	Period
	// When, unless nil, limits the intervention to those days of its period on which the trigger is on.
	When *Trigger
	// Every, unless nil, limits it to some days of each week: those whose number, modulo 7, is listed.
	Every []int
	// Ages are those whose parameters, commuting and contacts change. A contact changes if either person is among them.
	Ages AgeSet
	// Contacts keeps a share of the contacts in Places, by the name of their setting.
	Contacts map[string]float64
	// Scale multiplies parameters in Places (nil means everywhere). Parameters that depend on a
	// scaled one follow.
	Scale  map[string]float64
	Places []int
	// Commuting restricts links, whether they carry commuters or migrants.
	Commuting []LinkShare
	// Travel restricts occasional travel.
	Travel []TripShare
	// Policy, unless zero, joins consecutive interventions with the same number into one policy that
	// several groups of places apply. Where their shares overlap, as on a link between two groups, the
	// smallest holds, and only that multiplies with other interventions.
	Policy int
}

// LinkShare keeps a share of the people on some links. The others stay home by day in whatever state
// they are, and the same people resume later.
type LinkShare struct {
	// Links are distinct indices of links. An empty list restricts nothing.
	Links []int
	// Keep lies between 0 and 1.
	Keep float64
}

// TripShare keeps a share of the occasional trips that start in one of Origins and end in one of
// Destinations. An empty list restricts nothing.
type TripShare struct {
	Origins, Destinations []int
	// Keep lies between 0 and 1.
	Keep float64
}

// Trigger watches a measure among the residents of some places. It is checked at every dawn, and is
// on for Lasts days from each dawn at which the measure is above the threshold.
type Trigger struct {
	// Measure is a compartment, new_X for the entries into compartment X, "prevalence" for the sum of
	// the infected compartments, or "incidence" for the entries into them from outside.
	Measure string
	// Window is the number of days over which entries are summed, or people averaged. Zero means 1.
	Window int
	// Per, unless zero, turns the measure into a rate per so many residents.
	Per   float64
	Above float64
	// Lasts is in days. Zero means 1: the trigger is on while its condition holds.
	Lasts int
	// Places are those watched; nil means all.
	Places []int
	// Ages are those watched.
	Ages AgeSet
}
