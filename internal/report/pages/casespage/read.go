// Package casespage draws the reports of the commands cases, r0 and rt, each from its result folder alone.
// The manifest's details are the command's summary, and the tables hold the curves.
package casespage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// readSummary reads a manifest's details, and starts their page. It returns the first date of the series.
func readSummary(dir string, m results.Manifest, summary cases.Summary, title string) (*chart.Page, time.Time, error) {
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
	if source.Weekly {
		subtitle += ", by the last day of each week"
	}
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

// inWords respells a date for a page's prose, where hyphens would break across lines.
func inWords(words string) string {
	date, err := time.Parse(time.DateOnly, words)
	if err != nil {
		return words
	}
	return text.LongDate(date)
}

// figuresSection is the table that closes every page.
func figuresSection(summary cases.Summary) chart.Section {
	return chart.Section{Title: "Figures", Blocks: []chart.Block{chart.Table{Header: []string{"Figure", "Value"}, Rows: summary.Figures()}}}
}
