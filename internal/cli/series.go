package cli

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/cases"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
)

// seriesFlags pick a series from a case file, for cases, r0 and rt.
type seriesFlags struct {
	query             series.Query
	file              series.Options
	counts            string
	from, to, asOf    string
	daily, cumulative bool
	out               *outFlags
}

func addSeriesFlags(cmd *cobra.Command) *seriesFlags {
	s := &seriesFlags{out: addOutFlags(cmd)}
	flags := cmd.Flags()
	flags.StringArrayVar(&s.query.Places, "place", nil, "take the place or region `NAME`; several are summed (repeats; default: all)")
	flags.StringVar(&s.from, "from", "", "the first `DATE`, such as 2020-02-24 (default: the file's)")
	flags.StringVar(&s.to, "to", "", "the last `DATE` (default: the file's)")
	flags.StringVar(&s.query.Column, "column", "", "take the counts from a `COLUMN`, or an expression of columns (default: detected)")
	flags.StringVar(&s.counts, "counts", "", "the `KIND` of counts: daily for the new cases of each day or week, or cumulative (default: detected)")
	flags.BoolVar(&s.daily, "daily", false, "the same as --counts daily")
	flags.BoolVar(&s.cumulative, "cumulative", false, "the same as --counts cumulative")
	flags.StringVar((*string)(&s.query.Negatives), "negatives", string(series.SetToZero), "the `CORRECTION` of a negative day: zero, spread, abs or refuse")
	flags.BoolVar(&s.query.FillMissing, "fill-missing", false, "take a date without a count as one without new cases")
	flags.StringArrayVar(&s.query.Where, "where", nil, "keep the rows with `COLUMN=VALUE`, such as sex=F (repeats; default: all strata, summed)")
	flags.StringVar(&s.asOf, "as-of", "", "take the counts as they were known on `DATE` (default: the latest)")
	flags.StringVar(&s.file.DateColumn, "date-column", "", "the `COLUMN` of dates or weeks (default: detected)")
	flags.StringVar(&s.file.PlaceColumn, "place-column", "", "the `COLUMN` of places (default: detected)")
	flags.StringVar(&s.file.VintageColumn, "vintage-column", "", "the `COLUMN` with the date on which each row was published (default: detected)")
	flags.BoolVar(&s.file.LineList, "line-list", false, "count each row as one case (default: detected)")
	flags.BoolVar(&s.file.SumRows, "sum-rows", false, "add up all rows of a date, even those that look like repeats or totals")
	flags.StringVar(&s.file.Table.Encoding, "encoding", "", flagUsage["encoding"])
	flags.StringVar(&s.file.Table.Separator, "separator", "", flagUsage["separator"])
	flags.StringVar(&s.file.Table.Decimal, "decimal", "", flagUsage["decimal"])
	flags.StringVar(&s.file.Table.Sheet, "sheet", "", flagUsage["sheet"])
	flags.StringVar(&s.file.Table.Dates, "dates", "", "the `ORDER` of the file's dates, dmy or mdy (default: detected)")
	addReportFlag(cmd)
	return s
}

// finishQuery adds to the query the flags that are not bound to its fields.
func (s *seriesFlags) finishQuery() error {
	daily := s.daily || s.counts == "daily"
	cumulative := s.cumulative || s.counts == "cumulative"
	switch {
	case s.counts != "" && s.counts != "daily" && s.counts != "cumulative":
		return fault.At("--counts", 0, fmt.Sprintf("there is no kind of counts %q", s.counts), "use daily or cumulative")
	case daily && cumulative:
		return fault.New("both --daily and --cumulative are given", "keep one")
	case daily:
		s.query.Counts = series.Daily
	case cumulative:
		s.query.Counts = series.Cumulative
	}
	return cmp.Or(readDateFlag("--from", s.from, &s.query.From), readDateFlag("--to", s.to, &s.query.To), readDateFlag("--as-of", s.asOf, &s.query.AsOf))
}

func readDateFlag(flag, text string, date *time.Time) (err error) {
	if text != "" {
		*date, err = yamlfile.Scalar(text).From(flag).Date()
	}
	return err
}

// analyse runs an analysis on the chosen series, draws its report and prints its figures.
func (s *seriesFlags) analyse(cmd *cobra.Command, path string, analysis cases.Analysis) error {
	if err := s.finishQuery(); err != nil {
		return err
	}
	request := cases.Request{Path: path, File: s.file, Query: s.query, Analysis: analysis, Out: results.Options{Dir: s.out.Dir, Force: s.out.Force}}
	result, err := cases.Run(request, console{cmd})
	if err != nil {
		return err
	}
	return printResults(cmd, result.Dir, result.Summary)
}

func addGenerationFlags(cmd *cobra.Command, g *cases.Generation, family string) {
	flags := cmd.Flags()
	flags.StringVar(&g.Family, "generation", family, "the generation time's `FAMILY`: lognormal, gamma, weibull or shifted-gamma")
	flags.Float64Var(&g.Mean, "generation-mean", 4.7, "its mean, in `DAYS`")
	flags.Float64Var(&g.SD, "generation-sd", 2.9, "its standard deviation, in `DAYS`")
	flags.Float64SliceVar(&g.Weights, "generation-weights", nil, "in their place, the `WEIGHTS` of the lags 1, 2, 3 ... days, with commas between")
	flags.Lookup("generation-weights").DefValue = ""
	for _, name := range []string{"generation", "generation-mean", "generation-sd"} {
		cmd.MarkFlagsMutuallyExclusive("generation-weights", name)
	}
}

// refuseFlags refuses flags that the chosen method would ignore.
func refuseFlags(cmd *cobra.Command, method string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return fault.New(fmt.Sprintf("the method %s has no use for --%s", method, name), "leave it out, or choose another --method")
		}
	}
	return nil
}
