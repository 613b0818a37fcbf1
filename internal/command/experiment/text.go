package experiment

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/text"
)

// headings name the measures in tables.
var headings = [measureCount]string{
	infectionsAverted: "Infections averted",
	peakReduction:     "Peak reduction",
	peakDelay:         "Peak delay, days",
	arrivalDelay:      "Arrival delay, days",
	placesSpared:      "Places spared",
	commuterDaysLost:  "Commuter-days lost",
}

const (
	intervalNote = "Means over pairs of realizations, with 95% confidence intervals."
	risingNote   = "Some epidemics are still growing on the last day, so infections averted may only be put off, and peaks lie later than measured. Raise --days to tell."
)

// speller returns the function that writes a measure's numbers.
func speller(measure int) func(float64) string {
	if measure != peakDelay && measure != arrivalDelay && measure != placesSpared {
		return text.Count
	}
	return func(x float64) string {
		if math.IsNaN(x) {
			return text.Missing
		}
		return fmt.Sprintf("%.1f", math.Round(10*x)/10+0)
	}
}

func (c *Comparison) spell(measure int) string {
	return c.effect(measure).Difference.Spell(speller(measure))
}

// avertedShare is the part of the baseline's infections that the scenario averts.
func (c *Comparison) avertedShare() float64 {
	e := c.effect(infectionsAverted)
	return e.Difference.Estimate / e.Baseline
}

func (s *Summary) rising() bool {
	return slices.ContainsFunc(s.Scenarios, func(c Comparison) bool { return c.Rising > 0 })
}

func (s *Summary) subtitle() string {
	text := fmt.Sprintf("%s of %s over %s, among %s people",
		text.Plural(s.Runs, "paired realization"), text.Printable(s.Model), text.Plural(s.Days, "day"), text.Count(float64(s.Population)))
	if s.Modelled {
		text += ", with modelled commuting flows"
	}
	return text
}

// Print writes the summary for a terminal: a paragraph for each of a few scenarios, and a line for each of many.
func (s *Summary) Print(w io.Writer) {
	const few = 6
	fmt.Fprintf(w, "%s\n\n", s.subtitle())
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	note := intervalNote
	if len(s.Scenarios) > few {
		note = "Means over pairs of realizations. Their intervals are in comparison.csv."
		s.printLines(table)
	} else {
		s.printParagraphs(table)
	}
	if s.Runs == 1 {
		note = "One pair of realizations cannot tell an effect from chance. Raise --runs."
	}
	_ = table.Flush() // the caller's writer keeps its error
	fmt.Fprintln(w, note)
	if s.rising() {
		fmt.Fprintln(w, risingNote)
	}
}

func (s *Summary) printParagraphs(table io.Writer) {
	for _, c := range s.Scenarios {
		fmt.Fprintln(table, c.Name)
		for measure, heading := range headings {
			fmt.Fprintf(table, "  %s\t%s", heading, c.spell(measure))
			if share := c.avertedShare(); measure == infectionsAverted && share > 0 {
				fmt.Fprintf(table, ", %s of the baseline's", text.Percent(share))
			}
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table)
	}
}

func (s *Summary) printLines(table io.Writer) {
	fmt.Fprintf(table, "Scenario\t%s\n", strings.Join(headings[:], "\t"))
	for _, c := range s.Scenarios {
		fmt.Fprint(table, c.Name)
		for measure := range headings {
			fmt.Fprintf(table, "\t%s", speller(measure)(c.effect(measure).Difference.Estimate))
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table)
}
