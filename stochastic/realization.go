package stochastic

import (
	"slices"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/metapop"
)

// Realization is one epidemic. All its counts are by place of residence.
type Realization struct {
	// Run is its number in the ensemble, from 0.
	Run int
	// PeakDay, Peak and FinalSize are those of the whole network: see [Outcome].
	PeakDay         int
	Peak, FinalSize int64
	// Extinct tells that it died out before becoming an outbreak: nobody is infected at the end, and
	// fewer than N^(2/3) of the N people caught the infection. That is the size which separates minor
	// from major outbreaks near the epidemic threshold. Introduced cases do not count, and half of the
	// other people are always an outbreak. The same holds for each place by itself, unless fewer than
	// 20 caught it there, so an epidemic that sweeps one village has not died out.
	Extinct bool
	// Capped tells that a state-dependent probability came to more than 1, and was taken as 1.
	Capped bool
	// NotIntroduced counts the cases that could not be introduced, for want of susceptible people.
	NotIntroduced int64
	// CommuterDaysLost sums, over the days, the people whom restrictions kept off their link.
	CommuterDaysLost int64
	// Places holds the outcome of each place, and Groups that of each group, numbered as in Row.
	Places, Groups []Outcome
	// Tree holds every infection, in order of time, if [Options] asks for trees.
	Tree []Infection

	days, width int
	rows        []int64 // by day, group and measure

	// ages is the number of age groups, or 0. The slices below are empty where the scenario has no use for them.
	ages        int
	ageRows     []int64   // by day, group, age and measure
	ageOutcomes []Outcome // by group and age
	campaigns   int
	doses       []int64 // by day and campaign: those given by age, those wasted by age, and those left over
}

// Doses is what one campaign did during one day.
type Doses struct {
	// Given counts the doses by age, or has one entry in a scenario without ages. Wasted counts those of them that went
	// to someone whom the dose does not move, such as the immune.
	Given, Wasted []int64
	// LeftOver is the supply that nobody could take.
	LeftOver int64
}

// Outcome sums up the epidemic among the residents of a place or a group of places.
type Outcome struct {
	// Arrival is the first day by which one of them has been infected, or -1.
	Arrival int
	// Peak is the highest daily sum of the infected compartments, and PeakDay the first day with it.
	PeakDay int
	Peak    int64
	// FinalSize is the number ever infected, introduced cases too. Reinfections do not count.
	// Under migration a person counts where they lived when infected, so it may pass a place's population on day 0.
	FinalSize int64
	// Prevalence is the sum of the infected compartments on the last day simulated.
	Prevalence int64
}

// Clone returns a copy that shares nothing with r, and so stays valid when its runner goes on.
func (r *Realization) Clone() *Realization {
	clone := *r
	clone.Places = slices.Clone(r.Places)
	clone.Groups = slices.Clone(r.Groups)
	clone.Tree = slices.Clone(r.Tree)
	clone.rows = slices.Clone(r.rows)
	clone.ageRows = slices.Clone(r.ageRows)
	clone.ageOutcomes = slices.Clone(r.ageOutcomes)
	clone.doses = slices.Clone(r.doses)
	return &clone
}

// Days returns the last day simulated.
func (r *Realization) Days() int { return r.days }

// Row returns the [Measures] of a day. Group 0 is the whole network, and 1+g is group g of the options.
func (r *Realization) Row(group, day int) []int64 {
	start := (day*len(r.Groups) + group) * r.width
	return r.rows[start : start+r.width : start+r.width]
}

// Ages returns the number of age groups, which is 0 for a scenario without ages.
func (r *Realization) Ages() int { return r.ages }

// AgeRow is [Realization.Row] for the people of one age.
func (r *Realization) AgeRow(group, age, day int) []int64 {
	start := ((day*len(r.Groups)+group)*r.ages + age) * r.width
	return r.ageRows[start : start+r.width : start+r.width]
}

// AgeOutcome returns the outcome among the people of one age in a group, numbered as in Row.
func (r *Realization) AgeOutcome(group, age int) Outcome { return r.ageOutcomes[group*r.ages+age] }

// Doses returns what one of the scenario's campaigns did during the day that ends at time day, as new_X counts. Day 0
// thus has none.
func (r *Realization) Doses(campaign, day int) Doses {
	ages := max(r.ages, 1)
	entry := r.doses[(day*r.campaigns+campaign)*(2*ages+1):]
	return Doses{Given: entry[:ages:ages], Wasted: entry[ages : 2*ages : 2*ages], LeftOver: entry[2*ages]}
}

// Measures names the values in a row: the people in each compartment X, then each new_X, the
// transitions into X during that day.
func Measures(model *metapop.Model) []string { return measure.Columns(model.Compartments) }
