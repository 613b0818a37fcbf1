package forecast

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// lowCoverage is the share of weeks below which 90% intervals are called too narrow.
const lowCoverage = 0.7

// Summary is the latest forecast and its record. As JSON it is the details of the manifest.
type Summary struct {
	// Origin is the last date seen.
	Origin   string `json:"origin"`
	Weeks    int    `json:"weeks"`
	Backtest bool   `json:"backtest"`
	Preset   string `json:"preset"`
	Model    string `json:"model,omitempty"`
	// GenerationTime is its mean, in days.
	GenerationTime float64   `json:"generation_time"`
	Population     float64   `json:"population,omitempty"`
	Series         []Outlook `json:"series"`
	// Record scores the forecasts from earlier origins, and Scores those of forecasts.csv. In a backtest they are the same.
	Record []weekly.Score `json:"record"`
	Scores []weekly.Score `json:"scores"`
	// Submission is the path of the hub's file within the folder.
	Submission string   `json:"submission,omitempty"`
	Credit     string   `json:"credit,omitempty"`
	Notes      []string `json:"notes,omitempty"`
	Warnings   []string `json:"warnings"`
}

// Outlook is the latest forecast of one measure in one place.
type Outlook struct {
	Place   string `json:"place"`
	Measure string `json:"measure"`
	// Last is the week up to the origin, or nil if it is missing.
	Last *float64 `json:"last_week"`
	// R has a 95% interval. It is nil for a measure that follows the cases.
	R *stats.Interval `json:"r,omitempty"`
	// Weeks have the median and the central 90% of each horizon.
	Weeks []stats.Interval `json:"weeks"`
}

func (i *issue) outlook(measure, place int) Outlook {
	name := i.key(measure, place)
	forecast := i.forecasts[measure][place]
	o := Outlook{Place: name.place, Measure: name.measure}
	if last := i.counts[measure][place].week(i.origin); text.Finite(last) {
		o.Last = &last
	}
	if i.measures[measure].delay == 0 {
		o.R = new(stats.Interval(forecast.R))
	}
	for _, quantiles := range forecast.Quantiles {
		at := func(level float64) float64 {
			return weekly.Round(quantiles[slices.Index(calibrate.ForecastLevels(), level)])
		}
		o.Weeks = append(o.Weeks, stats.Interval{Estimate: at(0.5), Low: at(0.05), High: at(0.95)})
	}
	return o
}

// Grid has a row for each series, with the first and the last horizon. Its header comes first.
func (s *Summary) Grid() [][]string {
	horizons := slices.Compact([]int{1, s.Weeks})
	header := []string{"Place", "Measure", "R (95%)", "Last week"}
	for _, horizon := range horizons {
		header = append(header, fmt.Sprintf("Week to %s (90%%)", s.End(horizon)))
	}
	grid := [][]string{header}
	for _, o := range s.Series {
		row := []string{o.Place, o.Measure, "", text.Missing}
		if o.R != nil {
			row[2] = o.R.Spell(func(r float64) string { return fmt.Sprintf("%.2f", r) })
		}
		if o.Last != nil {
			row[3] = text.Number(*o.Last)
		}
		for _, horizon := range horizons {
			row = append(row, o.Weeks[horizon-1].Spell(text.Number))
		}
		grid = append(grid, row)
	}
	return grid
}

// End returns the last day of a horizon.
func (s *Summary) End(horizon int) string {
	return text.ISODay(text.ParseISODate(s.Origin), weekly.Days*horizon)
}

// Verdicts says, for each measure, how the forecasts from earlier origins did.
func (s *Summary) Verdicts() (sentences []string) {
	if len(s.Record) == 0 {
		return []string{"The series is too short for a record, so nothing shows that this forecast beats the flat baseline."}
	}
	var measures []string
	for _, score := range s.Record {
		if !slices.Contains(measures, score.Measure) {
			measures = append(measures, score.Measure)
		}
	}
	for _, measure := range measures {
		scores := slices.DeleteFunc(slices.Clone(s.Record), func(score weekly.Score) bool { return score.Measure != measure })
		all := weekly.Pool(scores)
		sentence := fmt.Sprintf("Record on %s: %s", measure, all.Verdict())
		if natural, log := all.Relative(); text.Finite(natural) {
			sentence += fmt.Sprintf(". The score was %.2f of the baseline's, and %.2f in logarithms", natural, log)
		}
		sentence += fmt.Sprintf("; 90%% intervals held %s of %s.", text.Percent(all.Coverage90), text.Plural(all.Forecasts, "week"))
		if all.Coverage90 < lowCoverage {
			sentence += " So they have been too narrow for these counts."
		}
		places := len(scores)
		if lost := slices.DeleteFunc(scores, func(score weekly.Score) bool { return score.LogWIS <= score.BaselineLogWIS }); places > 1 && len(lost) > 0 {
			sentence += fmt.Sprintf(" In logarithms the baseline did better in %d of %d places.", len(lost), places)
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}

// Method says in a line what the forecast assumes.
func (s *Summary) Method() string {
	method := fmt.Sprintf("preset %s, generation time %.1f days", s.Preset, s.GenerationTime)
	if s.Model != "" {
		method += " from the model " + s.Model
	}
	if s.Population > 0 {
		method += ", " + text.Count(s.Population) + " people"
	}
	return method
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "Forecast of the %s after %s (%s)\n\n", text.Plural(s.Weeks, "week"), s.Origin, s.Method())
	printGrid(w, s.Grid())
	fmt.Fprintln(w)
	for _, line := range slices.Concat(s.Verdicts(), s.Notes) {
		fmt.Fprintln(w, line)
	}
	if len(s.Scores) > 0 {
		fmt.Fprint(w, "\nAgainst later rows, which the forecasts did not see:\n\n")
		printGrid(w, weekly.Grid(s.Scores))
	}
	if s.Submission != "" {
		fmt.Fprintf(w, "\nThe hub's file is %s\n", s.Submission)
	}
}

func printGrid(w io.Writer, grid [][]string) {
	const mostRows = 60
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range grid[:min(len(grid), 1+mostRows)] {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // w keeps the error
	if more := len(grid) - 1 - mostRows; more > 0 {
		fmt.Fprintf(w, "and %d more rows, in the folder's tables\n", more)
	}
}
