// Package cases analyses one case series without a model: its curves ([Describe]), the reproduction
// number of its first days ([EstimateR0]) and that over time ([EstimateRt]). Each analysis writes its result
// folder, prints its summary, and has a report page that is drawn from that folder.
package cases

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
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
}

func newSource(series *series.Series, column string) Source {
	return Source{
		Place: series.Place, Column: column, From: spell(series.Start), To: spell(series.Date(series.Days - 1)),
		Credit: series.File().Credit(), Warnings: append([]string{}, series.Notes...),
	}
}

// Common returns the part that all analyses share.
func (s *Source) Common() *Source { return s }

func (s *Source) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// daily returns the events of each day, and keeps the warnings.
func (s *Source) daily(series *series.Series, column string) ([]float64, error) {
	counts, warnings, err := series.Daily(column)
	s.warn(warnings...)
	return counts, err
}

func (s *Source) describe() string {
	text := fmt.Sprintf("%s, %s to %s", s.Column, s.From, s.To)
	if s.Place != "" {
		return s.Place + ": " + text
	}
	return text
}

func (s *Source) print(w io.Writer, figures [][]string) {
	fmt.Fprintf(w, "%s\n\n", text.Printable(s.describe()))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range figures {
		fmt.Fprintf(table, "%s\t%s\n", row[0], row[1])
	}
	_ = table.Flush() // w keeps the error
}

// readSummary reads a manifest's details, and starts their page. It returns the first date of the series.
func readSummary[T interface{ Common() *Source }](dir string, m results.Manifest, summary T, title string) (*chart.Page, time.Time, error) {
	err := json.Unmarshal(m.Details, summary)
	source := summary.Common()
	start, dateErr := time.Parse(time.DateOnly, source.From)
	if err = cmp.Or(err, dateErr); err != nil {
		return nil, start, fault.At(dir, 0, "the manifest is damaged: "+err.Error(), "repeat the command")
	}
	if source.Place != "" {
		title += " in " + source.Place
	}
	subtitle := fmt.Sprintf("%s, %s to %s", source.Column, inWords(source.From), inWords(source.To))
	return &chart.Page{Title: title, Subtitle: subtitle, Credit: source.Credit}, start, nil
}

// readColumns reads some columns of a table with dates, and gives those as days from start.
func readColumns(dir, table string, start time.Time, names ...string) (days []float64, columns map[string][]float64, err error) {
	columns = map[string][]float64{}
	err = results.ReadTable(dir, table, func(r *results.Reader) bool {
		days = append(days, dayOf(r.Text("date"), start))
		for _, name := range names {
			if r.Has(name) {
				columns[name] = append(columns[name], r.Float(name))
			}
		}
		return true
	})
	return days, columns, err
}

func dayOf(text string, start time.Time) float64 {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return math.NaN()
	}
	return float64(date.Unix()-start.Unix()) / (24 * 60 * 60)
}

func spell(date time.Time) string { return date.Format(time.DateOnly) }

// inWords respells a date for a page's prose, where hyphens would break across lines.
func inWords(words string) string {
	date, err := time.Parse(time.DateOnly, words)
	if err != nil {
		return words
	}
	return text.Day(date, 0)
}

// optional is nil for a number that JSON cannot hold.
func optional(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
