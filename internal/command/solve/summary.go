package solve

import (
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// Summary holds the headline results. It is printed under --json, and kept as the manifest's details.
type Summary struct {
	Model string `json:"model"`
	Days  int    `json:"days"`
	// Start is the date of day 0, or empty.
	Start string `json:"start"`
	// Level is the column that groups places, "node", or empty for the total alone.
	Level        string   `json:"level"`
	Population   float64  `json:"population"`
	Places       int      `json:"places"`
	Compartments []string `json:"compartments,omitempty"`
	// Infected are the measures that add up to prevalence, and Entries those that add up to incidence.
	Infected []string `json:"infected,omitempty"`
	Entries  []string `json:"entries,omitempty"`
	// Modelled tells that the flows come from no census, and Credit names the built-in network's sources.
	Modelled bool   `json:"modelled"`
	Credit   string `json:"credit,omitempty"`

	Method string  `json:"method"`
	Step   float64 `json:"step,omitempty"`
	RelTol float64 `json:"rtol"`
	AbsTol float64 `json:"atol"`
	Steps  int     `json:"steps"`

	// Epidemic is nil for a model without infected compartments.
	*Epidemic
	// States are the compartments, and then the variables.
	States           []State  `json:"states"`
	CommuterDaysLost float64  `json:"commuter_days_lost"`
	Warnings         []string `json:"warnings,omitempty"`
}

// Epidemic sums up the infected compartments of the whole network.
type Epidemic struct {
	// PeakDay and Peak go by whole days, as those of a realization do.
	PeakDay int     `json:"peak_day"`
	Peak    float64 `json:"peak"`
	// PeakTime and PeakValue are located between steps.
	PeakTime   float64 `json:"peak_time"`
	PeakValue  float64 `json:"peak_value"`
	FinalSize  float64 `json:"final_size"`
	AttackRate float64 `json:"attack_rate"`
}

// State is the course of a compartment or variable, summed over places.
type State struct {
	Name     string  `json:"name"`
	Initial  float64 `json:"initial"`
	Final    float64 `json:"final"`
	Peak     float64 `json:"peak"`
	PeakTime float64 `json:"peak_time"`
}

// StartDate returns the date of day 0, or zero.
func (s *Summary) StartDate() time.Time {
	start, _ := time.Parse(time.DateOnly, s.Start) // zero where there is none
	return start
}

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

func (s *Summary) method() string {
	settings := fmt.Sprintf("rtol %g and atol %g", s.RelTol, s.AbsTol)
	if s.Method != "dopri5" {
		settings = fmt.Sprintf("a step of %g", s.Step)
	}
	return fmt.Sprintf("Solved by %s with %s, in %s.", s.Method, settings, text.Plural(s.Steps, "step"))
}

func (s *Summary) rising() bool { return s.Epidemic != nil && s.PeakDay == s.Days }

func (s *Summary) stateTable() chart.Table {
	table := chart.Table{Header: []string{"state", "day 0", "day " + strconv.Itoa(s.Days), "highest", "at day"}}
	for _, state := range s.States {
		table.Rows = append(table.Rows, []string{
			state.Name, precise(state.Initial), precise(state.Final), precise(state.Peak), strconv.FormatFloat(state.PeakTime, 'f', 4, 64),
		})
	}
	return table
}

// precise keeps at least six digits, which is what a check against a published value needs.
func precise(x float64) string {
	if x >= 1e5 && x < 1e15 {
		return text.Count(x)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "%s\n%s\n", s.Subject(), s.method())
	if s.Modelled {
		fmt.Fprintln(w, "The commuting flows are modelled, not counted by a census.")
	}
	if s.Epidemic != nil {
		fmt.Fprintf(w, "\n  Peak day              %s\n  Infected at the peak  %s\n  Attack rate           %s (%s people)\n",
			s.Day(s.PeakDay), text.Count(s.Peak), text.Percent(s.AttackRate), text.Count(s.FinalSize))
	}
	if s.rising() {
		fmt.Fprintln(w, "\nThe last day is the highest: raise --days to see the peak.")
	}
	fmt.Fprintln(w)
	PrintTable(w, s.stateTable())
}

// PrintTable writes a table of numbers for a terminal.
func PrintTable(w io.Writer, table chart.Table) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		for _, cell := range row {
			fmt.Fprint(columns, text.Printable(cell), "\t")
		}
		fmt.Fprintln(columns)
	}
	_ = columns.Flush() // the caller's writer keeps its error
}
