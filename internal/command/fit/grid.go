package fit

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// printedRows is the most rows of a table that the terminal gets.
const printedRows = 60

// grid is a table for the terminal and for the report. Its first row is its header.
type grid [][]string

// figure writes a number to four digits, and counts of people in full.
func figure(x float64) string {
	if size := math.Abs(x); size >= 1000 && size < 1e9 {
		return text.Count(x)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// withoutSame drops those of the named columns that are alike in every row.
func (g grid) withoutSame(names ...string) grid {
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

func (s Summary) parameterGrid() grid {
	g := grid{{"Unknown", "Place", "From", "Estimate", "95% interval", "Determined"}}
	for _, p := range s.Parameters {
		determined := "no"
		if p.Determined {
			determined = "yes"
		}
		g = append(g, []string{p.Name, p.Place, p.Period, figure(p.Estimate), figure(p.Low) + " to " + figure(p.High), determined})
	}
	return g.withoutSame("Place", "From")
}

func (s Summary) scoreGrid() grid {
	g := grid{{"Forecast", "Place", "Days", "Mean error", "Relative", "Straight line's error", "In the band"}}
	for _, series := range s.Series {
		if f := series.Forecast; f != nil {
			g = append(g, []string{series.Measure, series.Place, strconv.Itoa(f.Days), figure(f.MAE), text.Percent(f.RelativeError),
				figure(f.BaselineMAE), text.Percent(f.Coverage)})
		}
	}
	return g.withoutSame("Place")
}

func (s Summary) residualGrid() grid {
	g := grid{{"Series", "Place", "Root mean square", "Correlation from day to day"}}
	for _, series := range s.Series {
		g = append(g, []string{series.Measure, series.Place, figure(series.RMSE), strconv.FormatFloat(series.Correlation, 'f', 2, 64)})
	}
	return g.withoutSame("Place")
}

func (s Summary) whatIfGrid() grid {
	g := grid{{"What if", "Ever infected", "Peak", "Peak on"}}
	for i, w := range s.WhatIfs {
		row := []string{w.Name, figure(w.FinalSize), figure(w.Peak), spell(s.startDate(), w.PeakDay)}
		for _, column := range s.WhatIfs[0].Last {
			if i == 0 {
				g[0] = append(g[0], column.Measure)
			}
			cell := text.Missing
			if at := slices.IndexFunc(w.Last, func(q Quantity) bool { return q.Measure == column.Measure }); at >= 0 {
				cell = figure(w.Last[at].Value)
			}
			row = append(row, cell)
		}
		g = append(g, row)
	}
	return g
}

func (g grid) table(caption string) chart.Table {
	return chart.Table{Caption: caption, Header: g[0], Rows: g[1:]}
}

func (g grid) print(w io.Writer, file string) {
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
func (s Summary) Print(w io.Writer) {
	fmt.Fprintln(w, s.headline())
	fmt.Fprintf(w, "SSE %.7g, AIC %.1f", s.SSE, s.AIC)
	if s.Dispersion > 0 {
		fmt.Fprintf(w, ", dispersion %s", figure(s.Dispersion))
	}
	fmt.Fprintln(w)
	s.parameterGrid().print(w, "parameters.csv")
	s.scoreGrid().print(w, "scores.csv")
	s.whatIfGrid().print(w, "what-ifs.csv")
}
