package forecast_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/forecast"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

func day(n int) time.Time { return time.Date(2021, 1, 4+n, 0, 0, 0, 0, time.UTC) }

// table returns a header, and the rows of each of some days.
func table(header string, days int, rows func(date string, day int) string) string {
	lines := []string{header}
	for n := range days {
		lines = append(lines, rows(text.ISODate(day(n)), n))
	}
	return strings.Join(lines, "\n") + "\n"
}

// run returns a forecast's summary, and a function that reads its files.
func run(t *testing.T, content string, request forecast.Request) (*forecast.Summary, func(name string) string) {
	t.Helper()
	dir := t.TempDir()
	request.Path = filepath.Join(dir, "cases.csv")
	testenv.NoError(t, os.WriteFile(request.Path, []byte(content), 0o600))
	request.Weeks = 4
	request.Preset = forecast.DefaultPreset
	request.Model = yamlfile.Map()
	request.Reporting = 1
	request.Query.KeepNegative = true
	request.Out = results.Options{Dir: filepath.Join(dir, "out")}
	result, err := forecast.Run(t.Context(), request, command.Silent{})
	testenv.NoError(t, err)
	return result.Summary.(*forecast.Summary), func(name string) string { return string(testenv.Must(os.ReadFile(filepath.Join(result.Dir, name)))) }
}

func TestRowsAfterTheOriginChangeNoForecast(t *testing.T) {
	const origin = 41
	// The later rows make the whole column look like running totals, or like rates, or bring a new place.
	laterRows := map[string]func(date string, n int) string{
		"totals": func(date string, n int) string {
			return fmt.Sprintf("%[1]s,A,%[2]d,9\n%[1]s,B,%[2]d,9\n%[1]s,C,%[2]d,9", date, 5000+40*n+n%2*17)
		},
		"rates": func(date string, _ int) string { return date + ",A,0.5,0\n" + date + ",D,0.25,1" },
	}
	known := func(date string, n int) string {
		return fmt.Sprintf("%[1]s,A,%d,%d\n%[1]s,B,%[4]d,1\n%[1]s,C,%[5]d,0", date, 100+9*n+n%2*5, n/8, 30+2*n, 300+n*n/4)
	}
	request := forecast.Request{Each: true, Query: series.Query{AsOf: day(origin)}}
	_, want := run(t, table("date,place,cases,deaths", origin+1, known), request)
	for name, later := range laterRows {
		content := table("date,place,cases,deaths", 200, func(date string, n int) string {
			if n > origin {
				return later(date, n)
			}
			return known(date, n)
		})
		_, got := run(t, content, request)
		for _, file := range []string{"forecasts.csv", "record.csv", "record-scores.csv"} {
			if got(file) != want(file) || strings.Count(want(file), "\n") < 20 {
				t.Errorf("later %s change %s", name, file)
			}
		}
		_, backtest := run(t, content, forecast.Request{Each: true, Backtest: day(origin), Query: series.Query{AsOf: day(origin + 14)}})
		for line := range strings.Lines(want("forecasts.csv")) {
			if !strings.Contains(backtest("forecasts.csv"), line) {
				t.Fatalf("with later %s, the backtest lacks %s", name, line)
			}
		}
	}
}

func TestFaultyDaysAreRepairedAndNamed(t *testing.T) {
	const days = 70
	weekdays := []int{600, 1000, 1200, 1200, 1200, 1100, 700}
	for _, test := range []struct {
		day         int
		cell, found string
	}{
		{66, "30000", "backlog"}, {66, "-4000", "a negative day"}, {63, "", "an incomplete week"}, {69, "0", "not yet reported"},
	} {
		summary, _ := run(t, table("date,new_cases", days, func(date string, n int) string {
			if n == test.day {
				return date + "," + test.cell
			}
			return fmt.Sprint(date, ",", weekdays[n%7])
		}), forecast.Request{})
		testenv.Near(t, test.found+": next week over the usual", summary.Series[0].Weeks[0].Estimate/7000, 1, 0.01)
		if !strings.Contains(strings.Join(summary.Warnings, "\n"), test.found) || len(summary.Notes) != 1 {
			t.Errorf("%s: warnings %q, notes %q", test.found, summary.Warnings, summary.Notes)
		}
	}
}

func TestALastWeekThatIsAlwaysRevisedIsCompleted(t *testing.T) {
	content := "as_of,date,cases\n"
	for vintage := 4; vintage < 12; vintage++ {
		for week := range vintage {
			content += fmt.Sprintf("%s,%s,1000\n", text.ISODate(day(7*vintage+2)), text.ISODate(day(7*week)))
		}
		content += fmt.Sprintf("%s,%s,700\n", text.ISODate(day(7*vintage+2)), text.ISODate(day(7*vintage)))
	}
	summary, _ := run(t, content, forecast.Request{})
	testenv.Near(t, "next week over the usual", summary.Series[0].Weeks[0].Estimate/1000, 1, 0.01)
}

func TestARecordSaysWhenTheBaselineDidBetter(t *testing.T) {
	summary, _ := run(t, table("date,new_cases", 98, func(date string, _ int) string { return date + ",50" }), forecast.Request{})
	if verdict := summary.Verdicts()[0]; !strings.Contains(verdict, "the flat baseline did better") {
		t.Error(verdict)
	}
}

func TestTenDaysShowTheirGrowth(t *testing.T) {
	summary, _ := run(t, table("date,new_cases", 10, func(date string, n int) string {
		return fmt.Sprint(date, ",", math.Round(100*math.Exp(0.1*float64(n))))
	}), forecast.Request{})
	if r := summary.Series[0].R; !(r.Low > 1) || len(summary.Record) != 0 {
		t.Errorf("R is %v, and the record %v", r, summary.Record)
	}
}

func TestZerosAfterALastBacklogAreCounts(t *testing.T) {
	summary, _ := run(t, table("date,new_cases", 70, func(date string, n int) string {
		switch {
		case n == 40:
			return date + ",1000"
		case n < 40:
			return date + ",1"
		}
		return date + ",0"
	}), forecast.Request{})
	if warnings := strings.Join(summary.Warnings, "\n"); strings.Contains(warnings, "not yet reported") || !strings.Contains(warnings, "backlog") {
		t.Error(warnings)
	}
}

func TestWarningsNameThePlaceOfAGapAndTheEndOfOldCounts(t *testing.T) {
	summary, _ := run(t, table("date,place,new_cases", 42, func(date string, n int) string {
		if n == 30 {
			return date + ",A,50\n" + date + ",B,"
		}
		return fmt.Sprintf("%[1]s,A,%[2]d\n%[1]s,B,%[2]d", date, 40+n%5)
	}), forecast.Request{Each: true, Query: series.Query{AsOf: day(90)}})
	warnings := strings.Join(summary.Warnings, "\n")
	for _, want := range []string{"left as missing (B)", "starts after 2021-02-14, since nothing later is known by 2021-04-04"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("%q is not among the warnings:\n%s", want, warnings)
		}
	}
}
