package cases

import (
	"fmt"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// Source is the part of a summary that says what was analysed.
type Source struct {
	Place    string   `json:"place"`
	Column   string   `json:"column"`
	From     string   `json:"from"`
	To       string   `json:"to"`
	Credit   string   `json:"credit,omitempty"`
	Warnings []string `json:"warnings"`

	// pending are the warnings before a console has worded them.
	pending []fault.Warning
}

func newSource(series *series.Series, column string) Source {
	return Source{
		Place: series.Place, Column: column, From: spell(series.Start), To: spell(series.Date(series.Days - 1)),
		Credit: series.File().Credit(), Warnings: []string{}, pending: slices.Clone(series.Notes),
	}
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

// daily returns the events of each day, and keeps the warnings.
func (s *Source) daily(series *series.Series, column string) ([]float64, error) {
	counts, warnings, err := series.Daily(column)
	s.warn(warnings...)
	return counts, err
}

// Title says in one line what was analysed.
func (s *Source) Title() string {
	title := fmt.Sprintf("%s, %s to %s", s.Column, s.From, s.To)
	if s.Place != "" {
		return s.Place + ": " + title
	}
	return title
}

func spell(date time.Time) string { return date.Format(time.DateOnly) }

// optional is nil for a number that JSON cannot hold.
func optional(x float64) *float64 {
	if !text.Finite(x) {
		return nil
	}
	return &x
}
