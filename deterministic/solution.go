package deterministic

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

	days int
	rows []float64 // by day, group and measure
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
func (s *Solution) Row(group, day int) []float64 {
	width := len(s.Measures)
	start := (day*len(s.Groups) + group) * width
	return s.rows[start : start+width : start+width]
}
