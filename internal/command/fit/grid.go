package fit

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/text"
)

// printedRows is the most rows of a table that the terminal gets.
const printedRows = 60

// Grid is a table for the terminal and for the report. Its first row is its header.
type Grid [][]string

// Figure writes a number to four digits, and counts of people in full.
func Figure(x float64) string {
	if size := math.Abs(x); size >= 1000 && size < 1e9 {
		return text.Count(x)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// withoutSame drops those of the named columns that are alike in every row.
func (g Grid) withoutSame(names ...string) Grid {
	for _, name := range names {
		at := slices.Index(g[0], name)
		if slices.ContainsFunc(g[1:], func(row []string) bool { return row[at] != g[1][at] }) {
			continue
		}
		for i := range g {
			g[i] = slices.Delete(g[i], at, at+1)
		}
	}
	return g
}

// ParameterGrid has a row for each unknown.
func (s LeastSquaresSummary) ParameterGrid() Grid {
	g := Grid{{"Unknown", "Place", "From", "Estimate", "95% interval", "Determined"}}
	for _, p := range s.Parameters {
		determined := "no"
		if p.Determined {
			determined = "yes"
		}
		g = append(g, []string{p.Name, p.Place, p.Period, Figure(p.Estimate), Figure(p.Low) + " to " + Figure(p.High), determined})
	}
	return g.withoutSame("Place", "From")
}

// ScoreGrid has a row for each series whose forecast is scored.
func (s LeastSquaresSummary) ScoreGrid() Grid {
	g := Grid{{"Forecast", "Place", "Values", "Mean error", "Relative", "Straight line's error", "In the band"}}
	for _, series := range s.Series {
		if f := series.Forecast; f != nil {
			g = append(g, []string{series.Measure, series.Place, strconv.Itoa(f.Days), Figure(f.MAE), text.Percent(f.RelativeError),
				Figure(f.BaselineMAE), text.Percent(f.Coverage)})
		}
	}
	return g.withoutSame("Place")
}

// ResidualGrid has a row for each series fitted.
func (s LeastSquaresSummary) ResidualGrid() Grid {
	g := Grid{{"Series", "Place", "Root mean square", "Correlation with the next"}}
	for _, series := range s.Series {
		g = append(g, []string{series.Measure, series.Place, Figure(series.RMSE), strconv.FormatFloat(series.Correlation, 'f', 2, 64)})
	}
	return g.withoutSame("Place")
}

// WhatIfGrid has a row for the fitted scenario and each what-if.
func (s LeastSquaresSummary) WhatIfGrid() Grid {
	g := Grid{{"What if", "Ever infected", "Peak", "Peak on"}}
	for i, w := range s.WhatIfs {
		row := []string{w.Name, Figure(w.FinalSize), Figure(w.Peak), text.ISODay(text.ParseISODate(s.Start), w.PeakDay)}
		for _, column := range s.WhatIfs[0].Last {
			if i == 0 {
				g[0] = append(g[0], column.Measure)
			}
			cell := text.Missing
			if at := slices.IndexFunc(w.Last, func(q Quantity) bool { return q.Measure == column.Measure }); at >= 0 {
				cell = Figure(w.Last[at].Value)
			}
			row = append(row, cell)
		}
		g = append(g, row)
	}
	return g
}

func (g Grid) print(w io.Writer, file string) {
	if len(g) == 1 {
		return
	}
	fmt.Fprintln(w)
	if len(g)-1 > printedRows {
		fmt.Fprintf(w, "%s has %d rows, too many to show here.\n", file, len(g)-1)
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range g {
		for _, cell := range row[:len(row)-1] {
			fmt.Fprint(table, cell, "\t")
		}
		fmt.Fprintln(table, row[len(row)-1])
	}
	_ = table.Flush() // w keeps the error
}

// Print writes the summary for a terminal.
func (s LeastSquaresSummary) Print(w io.Writer) {
	fmt.Fprintln(w, s.Headline())
	fmt.Fprintf(w, "SSE %.7g, AIC %.1f", s.SSE, s.AIC)
	if s.Dispersion > 0 {
		fmt.Fprintf(w, ", dispersion %s", Figure(s.Dispersion))
	}
	fmt.Fprintln(w)
	s.ParameterGrid().print(w, "parameters.csv")
	s.ScoreGrid().print(w, "scores.csv")
	if len(s.ForecastScores) > 0 {
		fmt.Fprintf(w, "Weekly forecasts: %s\n", weekly.Pool(s.ForecastScores).Verdict())
	}
	s.WhatIfGrid().print(w, "what-ifs.csv")
	if s.fitted.commands != "" {
		fmt.Fprintf(w, "The fitted scenario, for %s, is %s\n", s.fitted.commands, filepath.Join(s.dir, ScenarioFile))
	}
	if s.Undrawn != "" {
		fmt.Fprintf(w, "It has the estimates without their uncertainty, since a scenario cannot draw %s.\n", s.Undrawn)
	}
}
