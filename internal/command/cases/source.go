package cases

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// Source is the part of a summary that says what was analysed.
type Source struct {
	Place  string `json:"place"`
	Column string `json:"column"`
	From   string `json:"from"`
	To     string `json:"to"`
	// Weekly tells that each count is that of the week that ends on its date.
	Weekly   bool     `json:"weekly,omitempty"`
	Credit   string   `json:"credit,omitempty"`
	Warnings []string `json:"warnings"`

	// pending are the warnings before a console has worded them.
	pending []fault.Warning
}

func newSource(series *series.Series, column string) Source {
	return Source{
		Place: series.Place, Column: column, From: text.ISODate(series.Start), To: text.ISODate(series.End()), Weekly: series.Period > 1,
		Credit: series.File().Credit(), Warnings: []string{}, pending: slices.Clone(series.Notes),
	}
}

// reportedCases returns the column of the cases, and the series as far as that is reported.
func reportedCases(selected *series.Series) (reported *series.Series, column string, err error) {
	if column, err = selected.Column(); err != nil {
		return nil, "", err
	}
	reported, err = selected.Reported(column)
	return reported, column, err
}

// Common returns the part that all analyses share.
func (s *Source) Common() *Source { return s }

// warn keeps each warning once.
func (s *Source) warn(warnings ...fault.Warning) {
	for _, warning := range warnings {
		if !slices.ContainsFunc(s.pending, func(kept fault.Warning) bool { return kept.Error() == warning.Error() }) {
			s.pending = append(s.pending, warning)
		}
	}
}

// doubt warns of something in the result, and so of no line of the file.
func (s *Source) doubt(cause, remedy string, options ...fault.Subject) {
	s.warn(fault.Warn("", 0, cause, remedy, options...))
}

// daily returns the events of each day or week, and keeps the warnings.
func (s *Source) daily(series *series.Series, column string) ([]float64, error) {
	counts, warnings, err := series.Daily(column)
	s.warn(warnings...)
	return counts, err
}

// Period is "day" or "week".
func (s *Source) Period() string {
	if s.Weekly {
		return "week"
	}
	return "day"
}

// print writes a summary for a terminal.
func (s *Source) print(w io.Writer, figures [][]string) {
	fmt.Fprintf(w, "%s\n\n", text.Printable(s.title()))
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, figure := range figures {
		fmt.Fprintf(columns, "%s\t%s\n", figure[0], text.Printable(figure[1]))
	}
	_ = columns.Flush() // w keeps the error
}

// title says in one line what was analysed.
func (s *Source) title() string {
	title := fmt.Sprintf("%s, %s to %s", s.Column, s.From, s.To)
	if s.Weekly {
		title = fmt.Sprintf("%s, the weeks that end on %s to %s", s.Column, s.From, s.To)
	}
	if s.Place != "" {
		return s.Place + ": " + title
	}
	return title
}

// optional is nil for a number that JSON cannot hold.
func optional(x float64) *float64 {
	if !text.Finite(x) {
		return nil
	}
	return &x
}
