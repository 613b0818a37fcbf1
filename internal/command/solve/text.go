package solve

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/text"
)

// ModelledCaution is said wherever [Summary.Modelled] holds.
const ModelledCaution = "The commuting flows are modelled, not counted by a census."

// Subject says in a line what was solved.
func (s *Summary) Subject() string {
	subject := fmt.Sprintf("%s over %s", text.Printable(s.Model), text.Plural(s.Days, "day"))
	if len(s.Compartments) == 0 {
		return subject
	}
	return fmt.Sprintf("%s: %s people in %s", subject, text.Count(s.Population), text.Plural(s.Places, "place"))
}

// Day spells a day's number, with its date if there is one.
func (s *Summary) Day(day int) string {
	if s.Start == "" {
		return strconv.Itoa(day)
	}
	return fmt.Sprintf("%d, %s", day, text.Day(s.StartDate(), float64(day)))
}

// Integration says in a sentence how the equations were solved.
func (s *Summary) Integration() string {
	settings := fmt.Sprintf("rtol %g and atol %g", s.RelTol, s.AbsTol)
	if s.Method != "dopri5" {
		settings = fmt.Sprintf("a step of %g", s.Step)
	}
	return fmt.Sprintf("Solved by %s with %s, in %s.", s.Method, settings, text.Plural(s.Steps, "step"))
}

// StateTable gives the first, last and highest value of each state.
func (s *Summary) StateTable() (header []string, rows [][]string) {
	header = []string{"state", "day 0", "day " + strconv.Itoa(s.Days), "highest", "at day"}
	for _, state := range s.States {
		rows = append(rows, []string{
			state.Name, Precise(state.Initial), Precise(state.Final), Precise(state.Peak), strconv.FormatFloat(state.PeakTime, 'f', 4, 64),
		})
	}
	return header, rows
}

// Precise spells a number with at least six digits, which is what a check against a published value needs.
func Precise(x float64) string {
	if x >= 1e5 && x < 1e15 {
		return text.Count(x)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "%s\n%s\n", s.Subject(), s.Integration())
	if s.Modelled {
		fmt.Fprintln(w, ModelledCaution)
	}
	if s.Epidemic != nil {
		fmt.Fprintf(w, "\n  Peak day              %s\n  Infected at the peak  %s\n  Attack rate           %s (%s people)\n",
			s.Day(s.PeakDay), text.Count(s.Peak), text.Percent(s.AttackRate), text.Count(s.FinalSize))
	}
	if s.InitialR0 != nil {
		fmt.Fprintf(w, "  R0                    %.4g at the initial state\n", *s.InitialR0)
	}
	if s.Rising() {
		fmt.Fprintln(w, "\nThe last day is the highest: solve more days to see the peak.")
	}
	fmt.Fprintln(w)
	header, rows := s.StateTable()
	PrintTable(w, header, rows)
	s.printOutcomes(w)
	s.printCampaigns(w)
	s.printAges(w)
}

// Describe says in words what an outcome came to.
func (s *Summary) Describe(a Asked) string {
	words := fmt.Sprintf("%s: %s %s", a.Name, text.Number(a.Value), a.Words)
	if a.Day != nil && a.Value > 0 {
		words += ", on " + text.Day(s.StartDate(), *a.Day)
	}
	return words
}

func (s *Summary) printOutcomes(w io.Writer) {
	if s.Outcomes != nil {
		fmt.Fprintln(w)
	}
	for _, a := range s.Outcomes {
		fmt.Fprintf(w, "  %s\n", text.Printable(s.Describe(a)))
	}
}

func (s *Summary) printCampaigns(w io.Writer) {
	var rows [][]string
	for _, c := range s.Campaigns {
		rows = append(rows, []string{c.Name, text.Count(c.Given), text.Count(c.Wasted), text.Count(c.LeftOver)})
	}
	if rows != nil {
		fmt.Fprintln(w)
		PrintTable(w, []string{"campaign", "doses given", "of which wasted", "left over"}, rows)
	}
}

// OutcomesByAge names the outcomes that are shown by age. Days above a level concern a whole hospital, and are left out.
func (s *Summary) OutcomesByAge() (names []string) {
	for _, a := range s.Outcomes {
		if a.Rule != measure.DaysAbove {
			names = append(names, a.Name)
		}
	}
	return names
}

// Value returns an outcome at this age, or NaN if it selects others.
func (a *AgeSummary) Value(outcome string) float64 {
	if i := slices.IndexFunc(a.Outcomes, func(asked Asked) bool { return asked.Name == outcome }); i >= 0 {
		return a.Outcomes[i].Value
	}
	return math.NaN()
}

// MostAgesPrinted is the number of age groups that a terminal shows.
const MostAgesPrinted = 21

func (s *Summary) printAges(w io.Writer) {
	if s.ByAge == nil || s.Epidemic == nil {
		return
	}
	var rows [][]string
	for _, a := range s.ByAge[:min(MostAgesPrinted, len(s.ByAge))] {
		row := []string{a.Age, text.Count(a.Population), text.Percent(a.AttackRate)}
		for _, name := range s.OutcomesByAge() {
			row = append(row, text.Number(a.Value(name)))
		}
		rows = append(rows, row)
	}
	fmt.Fprintln(w)
	PrintTable(w, append([]string{"age", "people", "attack rate"}, s.OutcomesByAge()...), rows)
	if len(rows) < len(s.ByAge) {
		fmt.Fprintln(w, "  The others are in ages.csv.")
	}
}

// PrintTable writes a table of numbers for a terminal.
func PrintTable(w io.Writer, header []string, rows [][]string) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{header}, rows...) {
		for _, cell := range row {
			fmt.Fprint(columns, text.Printable(cell), "\t")
		}
		fmt.Fprintln(columns)
	}
	_ = columns.Flush() // the caller's writer keeps its error
}
