// Package series reads case files: those of Protezione Civile and of Johns Hopkins (JHU), and any table of
// dates and counts. The counts may be daily or weekly, split by place, age or sex, given in several vintages,
// or listed case by case.
//
// [Open] reads a whole file. It loads the cells (grid.go), finds the dates (dates.go), tells from the names and
// values of the other columns what each holds (layout.go, strata.go), and sorts the rows by place (long.go,
// wide.go).
//
// [File.Select] takes a [Series] from it. It looks up the places (places.go), splits their rows into tracks,
// one for each place and stratum (tracks.go), and leaves out those that another already holds (totals.go,
// subtotals.go), which it knows by their values (comparison.go).
//
// A Series sums a column over its tracks (values.go), turns running totals into new cases (daily.go), and warns
// of numbers that do not look like what they are taken for (doubts.go, trend.go, lapses.go). Cells are checked only then, so that
// a flaw in one place or month does not block the others.
//
// [File.KnownOn] gives the file as it stood on an earlier date, for forecasts that must not see later rows.
package series
