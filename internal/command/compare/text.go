package compare

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/pendolo/pendolo/internal/command/solve"
	"github.com/pendolo/pendolo/internal/text"
)

// Subject says in a line what was compared.
func (s *Summary) Subject() string {
	return fmt.Sprintf("The solution and %s of %s", text.Plural(s.Runs, "realization"), s.Solution.Subject())
}

// Days spells a number of days to one decimal.
func Days(x float64) string {
	if math.IsNaN(x) {
		return text.Missing
	}
	return strconv.FormatFloat(x, 'f', 1, 64)
}

// signed spells a number to one decimal, with its sign unless that leaves zero.
func signed(x float64, unit string) string {
	switch {
	case !text.Finite(x):
		return text.Missing
	case math.Abs(x) < 0.05:
		return "0.0" + unit
	}
	return fmt.Sprintf("%+.1f%s", x, unit)
}

// Gap spells how far a value of a figure is from a mean: in days for the peak day, and else as a share.
func Gap(figure int, value, mean float64) string {
	if figure == PeakDay {
		return signed(value-mean, "")
	}
	return signed(100*(value-mean)/mean, "%")
}

// TableCaption explains [Summary.Table].
const TableCaption = "Means are given with their standard error. A difference is the solution less the mean."

// Table gives the figures of the whole network by each method.
func (s *Summary) Table() (header []string, rows [][]string) {
	header = []string{"", "peak day", "peak", "final size"}
	add := func(label string, cell func(figure int, o Outcome, spell func(float64) string) string) {
		rows = append(rows, []string{label, cell(PeakDay, s.PeakDay, Days), cell(Peak, s.Peak, text.Count), cell(FinalSize, s.FinalSize, text.Count)})
	}
	addMeans := func(label string, choose func(Outcome) *Mean) {
		add(label, func(_ int, o Outcome, spell func(float64) string) string {
			return choose(o).spell(spell)
		})
		add("difference", func(figure int, o Outcome, _ func(float64) string) string {
			if m := choose(o); m != nil {
				return Gap(figure, o.Solution, m.Mean)
			}
			return text.Missing
		})
	}
	add("solution", func(_ int, o Outcome, spell func(float64) string) string { return spell(o.Solution) })
	addMeans("mean of all "+text.Count(float64(s.Runs)), func(o Outcome) *Mean { return o.All })
	if s.SomeDiedOut() {
		addMeans("mean of "+text.Plural(s.Outbreaks, "outbreak"), func(o Outcome) *Mean { return o.Outbreaks })
	}
	if s.Solution.Places > 1 {
		add("well mixed", func(_ int, o Outcome, spell func(float64) string) string { return spell(o.WellMixed) })
	}
	return header, rows
}

func (m *Mean) spell(number func(float64) string) string {
	switch {
	case m == nil:
		return text.Missing
	case m.SE == nil:
		return number(m.Mean)
	}
	return number(m.Mean) + " ± " + number(*m.SE)
}

// Typical returns the mean to which the solution is best compared: that of the outbreaks, if only some died out.
func (s *Summary) Typical(c Compared) *Mean {
	if s.SomeDiedOut() {
		return c.Outbreaks
	}
	return c.All
}

// TableOf has a row for each of some figures, against their typical means.
func (s *Summary) TableOf(title string, figures []Compared) (header []string, rows [][]string) {
	header = []string{title, "solution", "mean", "difference"}
	if s.SomeDiedOut() {
		header[2] = "mean of outbreaks"
	}
	for _, c := range figures {
		mean := s.Typical(c)
		gap := text.Missing
		if mean != nil {
			gap = Gap(FinalSize, c.Solution, mean.Mean)
		}
		rows = append(rows, []string{c.Name, text.Number(c.Solution), mean.spell(text.Number), gap})
	}
	return header, rows
}

// Extinctions says in a sentence how many realizations died out.
func (s *Summary) Extinctions() string {
	switch s.Outbreaks {
	case s.Runs:
		return "No realization died out."
	case 0:
		return "Every realization died out."
	}
	return fmt.Sprintf("%s of %s died out, which the solution cannot do.", text.Count(float64(s.Runs-s.Outbreaks)), text.Plural(s.Runs, "realization"))
}

// Bias states in a sentence what the ensemble's steps do to the early epidemic. It is empty where that is not known.
func (s *Summary) Bias() string {
	if s.StepBias == nil {
		return ""
	}
	return "Bias of the step: " + text.Printable(s.StepBias.String()) + "."
}

// Cautions lists what a reader must know before trusting the comparison.
func (s *Summary) Cautions() (cautions []string) {
	if s.Solution.Modelled {
		cautions = append(cautions, solve.ModelledCaution)
	}
	if s.Solution.PeakDay == s.Solution.Days {
		cautions = append(cautions, "The solution is highest on the last day: simulate more days to compare the peaks.")
	}
	if s.StepBias != nil && s.StepBias.Large() {
		cautions = append(cautions, "The step changes early growth by over 5%, so part of these differences is not chance: set steps_per_day to auto.")
	}
	return cautions
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	header, rows := s.Table()
	fmt.Fprintf(w, "%s\n\n", s.Subject())
	solve.PrintTable(w, header, rows)
	also := func(title string, figures []Compared) {
		if figures != nil {
			fmt.Fprintln(w)
			header, rows := s.TableOf(title, figures)
			solve.PrintTable(w, header, rows)
		}
	}
	also("outcome", s.Outcomes)
	also("final size at age", s.ByAge[:min(len(s.ByAge), solve.MostAgesPrinted)])
	fmt.Fprintf(w, "\n%s\n%s\n", TableCaption, s.Extinctions())
	if s.StepBias != nil {
		fmt.Fprintln(w, s.Bias())
	}
	for _, caution := range s.Cautions() {
		fmt.Fprintln(w, caution)
	}
}
