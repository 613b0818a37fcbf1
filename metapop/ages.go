package metapop

import "iter"

// MaxAges is the limit on the number of age groups.
const MaxAges = 128

// Ages divides the residents of every place into the same age groups. An age is an index into Labels.
//
// Any model works with ages as it is. In a per-person Rate out of an uninfected compartment, for a person of age a,
// an infected compartment X stands for
//
//	N Σ_b M_ab X_b / N_b        M = Σ_l f_l w_l C_l / ρ(Σ_l C_l)
//
// X_b and N_b count those present of age b, and an empty group adds 0. C_l is the matrix of setting l, and ρ the
// spectral radius, so that the model's rate of transmission keeps its meaning. f_l is 2 in the setting's own half of
// the day, 0 in the other, and 1 for [AllDay]. w_l is the share of contacts that interventions keep. Everywhere else,
// compartments and N are the place's totals over all ages.
type Ages struct {
	// Labels name the groups, such as "0-4" and "75+".
	Labels []string
	// Residents has a row for each place, with the people of each age. A row adds up to the place's population.
	Residents [][]int64
	// Commuting weighs the ages from which a place's commuters come. Nil weighs all alike.
	Commuting []float64
	// Contacts are the settings in which ages meet. With none, those present mix evenly.
	Contacts []Contacts
}

// Count returns the number of age groups. It is 1 for nil: everyone is then of age 0.
func (a *Ages) Count() int {
	if a == nil {
		return 1
	}
	return len(a.Labels)
}

// Contacts is one setting in which people meet, such as home or school.
type Contacts struct {
	Name string
	// Matrix[a][b] is the daily contacts that one person of age a has with people of age b.
	Matrix [][]float64
	Time   TimeOfDay
}

// TimeOfDay tells in which half of the day a setting's contacts happen.
type TimeOfDay int

// The times of day.
const (
	AllDay TimeOfDay = iota
	ByDay
	ByNight
)

// AgeSet selects some age groups. The zero value selects all.
type AgeSet struct {
	bits [MaxAges / 64]uint64
}

// SelectAges returns the set of some ages, each of which is from 0 and below [MaxAges].
func SelectAges(ages ...int) AgeSet {
	var s AgeSet
	for _, age := range ages {
		s.bits[age/64] |= 1 << (age % 64)
	}
	return s
}

// All reports whether s is the zero value, which selects every age.
func (s AgeSet) All() bool { return s == AgeSet{} }

// Has reports whether an age is selected.
func (s AgeSet) Has(age int) bool { return s.All() || s.bits[age/64]>>(age%64)&1 == 1 }

// Among yields the selected ages among so many, youngest first.
func (s AgeSet) Among(ages int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for age := range ages {
			if s.Has(age) && !yield(age) {
				return
			}
		}
	}
}
