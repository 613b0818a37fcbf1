package experiment

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/text"
)

// Print writes the summary for a terminal: a paragraph for each of a few scenarios, and a line for each of many.
func (s *Summary) Print(w io.Writer) {
	const few = 6
	fmt.Fprintf(w, "%s\n\n", s.Describe())
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	note := IntervalNote
	switch {
	case s.Sweep != nil:
		note = SweepNote
		if s.Scenarios != nil {
			note += " comparison.csv compares each with the first, in pairs."
		}
		s.printSweep(table)
	case len(s.Scenarios) > few:
		note = "Means over pairs of realizations. Their intervals are in comparison.csv."
		s.printLines(table)
	default:
		s.printParagraphs(table)
	}
	if s.Runs == 1 {
		note = "One pair of realizations cannot tell an effect from chance. Ask for more runs."
	}
	_ = table.Flush() // the caller's writer keeps its error
	fmt.Fprintln(w, note)
	for _, caveat := range s.Caveats() {
		fmt.Fprintln(w, caveat)
	}
}

func (s *Summary) printParagraphs(table io.Writer) {
	for _, c := range s.Scenarios {
		fmt.Fprintln(table, c.Name)
		for _, m := range s.RelevantToAny([]Comparison{c}, s.Measures()...) {
			fmt.Fprintf(table, "  %s\t%s", m.Heading, c.Spell(m))
			if m == InfectionsAverted && c.AvertedShare() > 0 {
				fmt.Fprintf(table, ", %s of the baseline's", text.Percent(c.AvertedShare()))
			}
			if e := c.Effects[m.Name]; m.Outcome != nil && m.Name == m.Outcome.Name {
				fmt.Fprintf(table, ", from %s to %s", m.Spell(e.Baseline), m.Spell(e.Scenario))
			}
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table)
	}
}

func (s *Summary) printSweep(table io.Writer) {
	header, rows := s.SweepTable()
	for _, cells := range slices.Insert(rows, 0, header) {
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	fmt.Fprintln(table)
}

func (s *Summary) printLines(table io.Writer) {
	measures := s.RelevantToAny(s.Scenarios, s.Measures()...)
	fmt.Fprint(table, "Scenario")
	for _, m := range measures {
		fmt.Fprintf(table, "\t%s", m.Heading)
	}
	fmt.Fprintln(table)
	for _, c := range s.Scenarios {
		fmt.Fprint(table, c.Name)
		for _, m := range measures {
			cell := text.Missing
			if s.Relevant(&c, m) {
				cell = m.Spell(c.Difference(m).Estimate)
			}
			fmt.Fprintf(table, "\t%s", cell)
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table)
}
