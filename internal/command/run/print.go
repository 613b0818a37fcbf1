package run

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "%s of %s over %s: %s people in %s\n",
		text.Plural(s.Runs, "realization"), text.Printable(s.Model), text.Plural(s.Days, "day"), text.Count(float64(s.Population)), text.Plural(s.Places, "place"))
	if s.Modelled {
		fmt.Fprintln(w, "The commuting flows are modelled, not counted by a census.")
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table)
	line := func(label string, r stats.AsValue, format func(float64) string) {
		fmt.Fprintf(table, "  %s\t%s\t(%s to %s)\n", label, format(r.Estimate), format(r.Low), format(r.High))
	}
	line("Chance of an outbreak", s.OutbreakChance, text.Percent)
	fmt.Fprintf(table, "  Peak day\t%s\t(%.0f to %.0f)\n", s.day(s.PeakDay.Estimate), math.Round(s.PeakDay.Low), math.Round(s.PeakDay.High))
	line("Infected at the peak", s.Peak, text.Count)
	line("Attack rate", s.AttackRate, text.Percent)
	if s.InitialR0 != nil {
		fmt.Fprintf(table, "  R0\t%s\tat the initial state\n", text.Significant(*s.InitialR0, 4))
	}
	_ = table.Flush() // the caller's writer keeps its error
	if s.Outbreaks > 0 {
		fmt.Fprintf(w, "\nMedians and 95%% ranges of the %s; the chance has its 95%% confidence interval.\n", text.Plural(s.Outbreaks, "outbreak"))
	} else {
		fmt.Fprintln(w, "\nEvery realization died out. Medians and 95% ranges are of them all.")
	}
	if s.Rising > 0 {
		fmt.Fprintf(w, "In %s the last day is the highest: simulate more days to see the peak.\n", text.Plural(s.Rising, "realization"))
	}
	if s.StepBias != nil {
		fmt.Fprintf(w, "Bias of the step: %s.\n", text.Printable(s.StepBias.String()))
	}
	s.printArrivals(w)
}

func (s *Summary) printArrivals(w io.Writer) {
	const listed = 15
	if len(s.Arrivals) == 0 {
		return
	}
	level := text.Printable(s.Level)
	file := "groups.csv"
	if level == "" || level == NodeLevel {
		level = "place"
		file = "places.csv"
	}
	fmt.Fprintln(w, "\nOrder of arrival")
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "  %s\tfirst infection\t95%% range\treached\n", level)
	for _, a := range s.Arrivals[:min(listed, len(s.Arrivals))] {
		fmt.Fprintf(table, "  %s\tday %s\t%.0f to %.0f\t%s\n", text.Printable(a.Place), s.day(a.Day.Estimate), math.Round(a.Day.Low), math.Round(a.Day.High), text.Percent(a.Reached))
	}
	_ = table.Flush()
	if len(s.Arrivals) > listed {
		fmt.Fprintf(w, "  The others are in %s.\n", file)
	}
}

// day writes a day's number, with its date if there is one.
func (s *Summary) day(day float64) string {
	n := int(math.Round(day))
	if s.Start != "" {
		return fmt.Sprintf("%d, %s", n, text.Day(text.ParseISODate(s.Start), day))
	}
	return strconv.Itoa(n)
}
