// Package measure names the daily counts of a model. Tables, triggers, outcomes and observations all use these
// names, and no other package takes them apart.
package measure

import "strings"

// Kind tells what a measure counts.
type Kind uint8

// The kinds of measure.
const (
	// People are those in one compartment at the end of a day. The name is the compartment's: X.
	People Kind = iota
	// Entries are the transitions into one compartment during a day: new_X.
	Entries
	// Prevalence is the sum of the infected compartments.
	Prevalence
	// Incidence is the transitions into the infected compartments from outside them.
	Incidence
)

const (
	entriesPrefix  = "new_"
	prevalenceName = "prevalence"
	incidenceName  = "incidence"
)

// Measure is a daily count.
type Measure struct {
	Kind Kind
	// Compartment is empty for Prevalence and Incidence.
	Compartment string
}

// PeopleIn returns the measure X.
func PeopleIn(compartment string) Measure { return Measure{People, compartment} }

// EntriesInto returns the measure new_X.
func EntriesInto(compartment string) Measure { return Measure{Entries, compartment} }

// Parse reads a measure's name. It does not know the model, so any unknown name is taken for a compartment.
func Parse(name string) Measure {
	switch name {
	case prevalenceName:
		return Measure{Kind: Prevalence}
	case incidenceName:
		return Measure{Kind: Incidence}
	}
	if compartment, ok := strings.CutPrefix(name, entriesPrefix); ok {
		return EntriesInto(compartment)
	}
	return PeopleIn(name)
}

// String returns the name that [Parse] reads.
func (m Measure) String() string {
	switch m.Kind {
	case Entries:
		return entriesPrefix + m.Compartment
	case Prevalence:
		return prevalenceName
	case Incidence:
		return incidenceName
	}
	return m.Compartment
}

// Words says what the measure counts, such as "people in H".
func (m Measure) Words() string {
	switch m.Kind {
	case Entries:
		return "entries into " + m.Compartment
	case Prevalence:
		return "people infected"
	case Incidence:
		return "new infections"
	}
	return "people in " + m.Compartment
}

// CountsEvents reports whether the measure counts transitions. Such a measure is summed over a period, while one
// that counts people is read at its end.
func (m Measure) CountsEvents() bool { return m.Kind == Entries || m.Kind == Incidence }

// Columns names the measures in a row of results: each X, and then each new_X.
func Columns(compartments []string) []string {
	names := append(make([]string, 0, 2*len(compartments)+2), compartments...)
	for _, compartment := range compartments {
		names = append(names, EntriesInto(compartment).String())
	}
	return names
}

// Names lists every measure of a model with these compartments.
func Names(compartments []string) []string {
	return append(Columns(compartments), prevalenceName, incidenceName)
}
