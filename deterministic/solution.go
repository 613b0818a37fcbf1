package deterministic

import "slices"

// Solution is the course of one scenario. All its counts are by place of residence.
type Solution struct {
	// Measures names the values in a row: the people in each compartment X, then each new_X, the
	// transitions into X during that day, then the model's variables, summed over places.
	Measures []string
	// Places holds the outcome of each place, and Groups that of each group, numbered as in Row.
	Places, Groups []Outcome
	// Peaks are those of the whole network, located between steps: of each compartment, of each variable,
	// and last of "prevalence" if the model has infected compartments. Where a model with comparisons
	// commutes between more than 32 places, they are located to the half day. Where a warning says that
	// people migrate at intervals, they are located to those.
	Peaks []Peak
	// CommuterDaysLost sums, over the days, the people whom restrictions kept off their link.
	CommuterDaysLost float64
	// Steps counts the steps tried.
	Steps    int
	Warnings []string

	days, ages, campaigns int
	// outcomes are those of Groups, and then of each group and age.
	outcomes []Outcome
	rows     []float64 // by day, then as outcomes, then by measure
	doses    []float64 // by day and campaign: those given by age, and those wasted by age
	leftOver []float64 // by day and campaign
}

// Doses is what one campaign did during one day.
type Doses struct {
	// Given counts the doses by age, or has one entry in a scenario without ages. Wasted counts those of them that went
	// to someone whom the dose does not move, such as the immune.
	Given, Wasted []float64
	// LeftOver is the supply that nobody could take.
	LeftOver float64
}

// Outcome sums up the epidemic among the residents of a place or a group of places.
type Outcome struct {
	// Arrival is the first day by which one whole person has been infected, or -1.
	Arrival int
	// Peak is the highest daily sum of the infected compartments, and PeakDay the first day with it.
	PeakDay int
	Peak    float64
	// FinalSize is the number ever infected, introduced cases too. Reinfections do not count.
	FinalSize float64
}

// Peak is the highest value of a measure, and its time in days.
type Peak struct {
	Measure     string
	Time, Value float64
}

// Days returns the last day solved.
func (s *Solution) Days() int { return s.days }

// Row returns the measures of a day. Group 0 is the whole network, and 1+g is group g of the options.
func (s *Solution) Row(group, day int) []float64 { return s.row(group, day) }

// Ages returns the number of age groups, which is 0 for a scenario without ages.
func (s *Solution) Ages() int { return s.ages }

// AgeRow is [Solution.Row] for the people of one age. Variables belong to places, so they are the same at every age.
func (s *Solution) AgeRow(group, age, day int) []float64 { return s.row(s.byAge(group, age), day) }

// AgeOutcome returns the outcome among the people of one age in a group, numbered as in Row.
func (s *Solution) AgeOutcome(group, age int) Outcome { return s.outcomes[s.byAge(group, age)] }

// Doses returns what one of the scenario's campaigns did during the day that ends at time day, as new_X counts. Day 0
// thus has none.
func (s *Solution) Doses(campaign, day int) Doses {
	ages := max(s.ages, 1)
	i := day*s.campaigns + campaign
	counts := column(s.doses, i, 2*ages)
	return Doses{Given: counts[:ages:ages], Wasted: slices.Clip(counts[ages:]), LeftOver: s.leftOver[i]}
}

// byAge returns the index of a group's age among the outcomes.
func (s *Solution) byAge(group, age int) int { return len(s.Groups) + group*s.ages + age }

func (s *Solution) row(outcome, day int) []float64 {
	return slices.Clip(column(s.rows, day*len(s.outcomes)+outcome, len(s.Measures)))
}
