package run

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/model/measure"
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
		fmt.Fprintln(w, "\nEvery realization died out, with few cases besides those introduced. Medians and 95% ranges are of them all.")
	}
	if s.Rising > 0 {
		fmt.Fprintf(w, "In %s the last day is the highest: simulate more days to see the peak.\n", text.Plural(s.Rising, "realization"))
	}
	if s.StepBias != nil {
		fmt.Fprintf(w, "Bias of the step: %s.\n", text.Printable(s.StepBias.String()))
	}
	s.printOutcomes(w)
	s.printCampaigns(w)
	s.printAges(w)
	s.printArrivals(w)
	if s.Trees != nil {
		s.Trees.Print(w)
	}
}

// printTable writes rows of cells in aligned columns, under a title.
func printTable(w io.Writer, title string, rows [][]string) {
	fmt.Fprintf(w, "\n%s\n", title)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, cells := range rows {
		for i := range cells {
			cells[i] = text.Printable(cells[i])
		}
		fmt.Fprintf(table, "  %s\n", strings.Join(cells, "\t"))
	}
	_ = table.Flush() // the caller's writer keeps its error
}

func (s *Summary) printOutcomes(w io.Writer) {
	var rows [][]string
	for _, o := range s.Outcomes {
		words := o.Words
		if o.Day != nil {
			words += ", on day " + s.day(o.Day.Estimate)
		}
		if o.Chance != nil {
			words += "; passed in " + text.Percent(*o.Chance) + " of the realizations"
		}
		rows = append(rows, []string{o.Name, o.Value.Spell(text.Number), words})
	}
	if rows != nil {
		printTable(w, "Outcomes: means, or medians of a peak, with the 95% range of all realizations", rows)
	}
}

func (s *Summary) printCampaigns(w io.Writer) {
	rows := [][]string{{"campaign", "given", "of which wasted", "left over"}}
	for _, c := range s.Campaigns {
		rows = append(rows, []string{c.Name, text.Count(c.Given.Estimate), text.Count(c.Wasted.Estimate), text.Count(c.LeftOver.Estimate)})
	}
	if s.Campaigns != nil {
		printTable(w, "Doses: medians", rows)
	}
}

func (s *Summary) printAges(w io.Writer) {
	const listed = 21
	if s.ByAge == nil {
		return
	}
	header := []string{"age", "people", "mean attack rate"}
	for _, o := range s.Outcomes {
		if o.Rule != measure.DaysAbove {
			header = append(header, o.Name)
		}
	}
	rows := [][]string{header}
	for _, a := range s.ByAge[:min(listed, len(s.ByAge))] {
		cells := []string{a.Age, text.Count(float64(a.Population)), text.Percent(a.AttackRate.Estimate)}
		for _, o := range a.Outcomes {
			if o.Rule != measure.DaysAbove {
				cells = append(cells, text.Number(o.Value.Estimate))
			}
		}
		rows = append(rows, cells)
	}
	printTable(w, "By age", rows)
	if len(s.ByAge) > listed {
		fmt.Fprintln(w, "  The others are in ages.csv.")
	}
}

func (s *Summary) printArrivals(w io.Writer) {
	const listed = 15
	if len(s.Arrivals) == 0 || s.SeededEverywhere() {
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

// DescribeDrawn names the values that differ between realizations, in a sentence.
func (s *Setup) DescribeDrawn() string {
	const named = 8
	drawn := s.Drawn
	if len(drawn) > named {
		drawn = byParameter(drawn)
	}
	names := strings.Join(drawn[:min(named, len(drawn))], ", ")
	if others := len(drawn) - named; others > 0 {
		names += " and " + text.Plural(others, "other")
	}
	return "Each realization draws its own " + names + ", so the ranges hold that uncertainty as well as chance."
}

// byParameter names each parameter once, however many periods and places have a value of their own, as after a fit.
// Those are named like "r0 from 2020-03-01 in Lodi".
func byParameter(drawn []string) (names []string) {
	values := map[string]int{}
	for _, name := range drawn {
		parameter, _, _ := strings.Cut(name, " ")
		if values[parameter] == 0 {
			names = append(names, parameter)
		}
		values[parameter]++
	}
	for i, parameter := range names {
		if values[parameter] > 1 {
			names[i] += " (" + text.Plural(values[parameter], "value") + ")"
		}
	}
	return names
}
