package series_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/testenv"
)

func write(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// plain writes a column of counts from 1 March 2020 on.
func plain[T int | float64](column string, counts ...T) string {
	text := "date," + column + "\n"
	for day, count := range counts {
		text += fmt.Sprintf("%s,%v\n", march(1+day).Format(time.DateOnly), count)
	}
	return text
}

func march(day int) time.Time { return time.Date(2020, time.March, day, 0, 0, 0, 0, time.UTC) }

// daily returns the cases, and all notes and warnings as one text.
func daily(path string, query series.Query) ([]float64, string, error) {
	return dailyWith(path, series.Options{}, query)
}

func dailyWith(path string, options series.Options, query series.Query) ([]float64, string, error) {
	file, err := series.Open(path, options)
	if err != nil {
		return nil, "", err
	}
	series, err := file.Select(query)
	if err != nil {
		return nil, "", err
	}
	column, err := series.Column()
	if err != nil {
		return nil, "", err
	}
	if series, err = series.Reported(column); err != nil {
		return nil, "", err
	}
	counts, warnings, err := series.Daily(column)
	return counts, strings.Join(command.Silent{}.Warn(append(series.Notes, warnings...)...), "\n"), err
}

const provinces = `data,stato,codice_regione,denominazione_regione,codice_provincia,denominazione_provincia,sigla_provincia,totale_casi,note
2020-03-01T17:00:00,ITA,03,Lombardia,098,Lodi,LO,0,
2020-03-01T17:00:00,ITA,03,Lombardia,015,Milano,MI,0,"two
lines"
2020-03-01T17:00:00,ITA,15,Campania,063,Napoli,NA,0,
2020-03-02T17:00:00,ITA,03,Lombardia,098,Lodi,LO,10,
2020-03-02T17:00:00,ITA,03,Lombardia,015,Milano,MI,3,
2020-03-02T17:00:00,ITA,03,Lombardia,988,In fase di definizione/aggiornamento,,1,
2020-03-02T17:00:00,ITA,15,Campania,063,Napoli,NA,200,
2020-03-02T17:00:00,ITA,15,Campania,983,In fase di definizione/aggiornamento,,0,
`

const wide = `Province/State,Country/Region,Lat,Long,3/1/20,3/2/20,3/3/20
Hubei,China,30.9,112.2,0,5,7
Beijing,China,40.1,116.4,0,1,4
Reunion,France,-21.1,55.2,0,0,1
,France,46.2,2.2,0,20,50
,"Korea, South",36.0,128.0,9,10,12
`

func TestSeriesAreReadAsPublished(t *testing.T) {
	places := func(names ...string) series.Query { return series.Query{Places: names} }
	for name, c := range map[string]struct {
		text    string
		query   series.Query
		want    []float64
		warning string
	}{
		"a negative day":      {plain("cases", 10, 12, -229, 15), series.Query{}, []float64{10, 12, 0, 15}, `:4: "cases" is -229 on 2020-03-03: counted as 0`},
		"spread back":         {plain("cases", 10, 30, -20, 15), series.Query{Negatives: series.SpreadBack}, []float64{5, 15, 0, 15}, "20 taken from the earlier days"},
		"a falling total":     {plain("total_cases", 0, 20, 15, 30), series.Query{}, []float64{0, 20, 0, 15}, `:4: cumulative "total_cases" falls by 5 on 2020-03-03`},
		"never falling":       {plain("cases", 1, 5, 5, 9), series.Query{}, []float64{1, 5, 5, 9}, "never falls"},
		"said cumulative":     {plain("cases", 1, 5, 5, 9), series.Query{Counts: series.Cumulative, From: march(2)}, []float64{4, 0, 4}, ""},
		"said daily":          {plain("confirmed", 4, 2), series.Query{Counts: series.Daily}, []float64{4, 2}, ""},
		"the only column":     {plain("Positive tests", 4, 2), series.Query{}, []float64{4, 2}, ""},
		"an expression":       {"date,a,b\n2020-03-01,1,2\n", series.Query{Column: "10 * A + b"}, []float64{12}, ""},
		"newest first":        {"Date;Cases\n13/03/2020;2\n12/03/2020;1\n", series.Query{}, []float64{1, 2}, ""},
		"a gap filled":        {"date,cases\n2020-03-01,3\n2020-03-03,\n2020-03-04,1\n", series.Query{FillMissing: true}, []float64{3, 0, 0, 1}, "2 dates from 2020-03-02 to 2020-03-03: counted as 0 new cases"},
		"a total filled":      {"date,total\n2020-03-01,3\n2020-03-03,5\n", series.Query{FillMissing: true}, []float64{3, 0, 2}, "2020-03-02: counted as no change"},
		"a flaw elsewhere":    {"date,cases\n2020-02-01,many\n2020-03-01,3\n", series.Query{From: march(1)}, []float64{3}, ""},
		"a place of totals":   {"date,place,cases\n2020-03-01,a,3\n2020-03-01,b,4\n2020-03-01,Total,7\n", series.Query{}, []float64{7}, `rows of "Total"`},
		"a province":          {provinces, places("LODI"), []float64{0, 10}, ""},
		"codes":               {provinces, places("15", "NA"), []float64{0, 203}, ""},
		"a sum":               {provinces, places("Lodi + Milano"), []float64{0, 13}, ""},
		"a region":            {provinces, places("Lombardia"), []float64{0, 14}, ""},
		"the country":         {provinces, places("Italia"), []float64{0, 214}, ""},
		"no place":            {provinces, series.Query{}, []float64{0, 214}, "summed all 5 places"},
		"a country of parts":  {wide, places("China"), []float64{0, 6, 5}, ""},
		"a country with rows": {wide, places("France"), []float64{0, 20, 30}, "without its other places such as Reunion"},
		"a comma in a name":   {wide, places("Korea, South+Hubei"), []float64{9, 6, 4}, "starts at 9 on 2020-03-01"},
	} {
		got, warnings, err := daily(write(t, t.TempDir(), "cases.csv", c.text), c.query)
		if err != nil || !slices.Equal(got, c.want) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %v, warnings %q, error %v", name, got, warnings, err)
		}
	}
}

func TestFlawedSeriesAreRefusedWithLineAndCause(t *testing.T) {
	for _, c := range []struct {
		text  string
		query series.Query
		want  string
	}{
		{"date,cases\n2020-03-01,1\n2020-03-02,1\n2020-03-04,1\n", series.Query{}, "cases.csv:4: the date 2020-03-03 is missing"},
		{"date,cases\n2020-03-01,1\n2020-03-02,1\n2020-03-02,1\n", series.Query{}, "cases.csv:4: the date 2020-03-02 repeats that of line 3"},
		{"date,cases\n2020-03-01,1\n2020-03-08,1\n2020-03-15,1\n", series.Query{FillMissing: true}, "the dates are weekly"},
		{"date,cases\n2020-03-01,1\n2020-03-02,NA\n2020-03-03,1\n", series.Query{}, `cases.csv:3: column "cases" has no number on 2020-03-02`},
		{"date,cases\n2020-03-01,1\n2020-03-02,<5\n2020-03-03,1\n", series.Query{FillMissing: true}, `cases.csv:3: column "cases": "<5" is not a number`},
		{"date,cases\n2020-03-01,1\n2020-02-31,1\n", series.Query{}, "cases.csv:3: "},
		{"date,cases\n01/03/2020,1\n02/03/2020,1\n", series.Query{}, "`dates` dmy"},
		{"date,cases\n1020-03-01,1\n2020-03-02,1\n", series.Query{FillMissing: true}, "past the limit"},
		{"date,cases\n", series.Query{}, "no rows of counts"},
		{"date,a,b\n2020-03-01,1,2\n", series.Query{}, "`column` with one of a, b"},
		{"denominazione_regione,range_eta,totale_generale\nLombardia,5-15,7\n", series.Query{}, "this is no case series"},
		{plain("cases", 1, -1), series.Query{Negatives: series.Refuse}, "cases.csv:3: "},
		{plain("cases", 1, 0), series.Query{Column: "1 / cases"}, "+Inf on 2020-03-02"},
		{plain("cases", 1, 2), series.Query{Column: "case"}, `did you mean "cases"`},
		{plain("cases", 1, 2), series.Query{To: march(9)}, "give dates from 2020-03-01 to 2020-03-02"},
		{plain("cases", 1, 2), series.Query{From: march(2), To: march(1)}, "is after the last"},
		{plain("cases", 1, 2), series.Query{Places: []string{"Lodi"}}, "names no places"},
		{provinces, series.Query{Places: []string{"Lombardy"}}, `did you mean "Lombardia"`},
		{provinces, series.Query{Places: []string{"Lombardia", "Lodi"}}, "Lodi would be counted twice"},
		{provinces, series.Query{Places: []string{"In fase di definizione/aggiornamento"}}, "aggiornamento/Campania"},
	} {
		_, _, err := daily(write(t, t.TempDir(), "cases.csv", c.text), c.query)
		if !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTheFilesOfJHUAreReadTogether(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "deaths_global.csv", strings.Replace(wide, "0,5,7", "0,1,2", 1))
	got, _, err := daily(write(t, folder, "confirmed_global.csv", wide), series.Query{Places: []string{"Hubei"}, Column: "confirmed - deaths"})
	if err != nil || !slices.Equal(got, []float64{0, 4, 1}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSpreadingLeavesNoNegativeDayAndKeepsTheLastTotal(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		totals := rapid.SliceOfN(rapid.IntRange(1, 999), 1, 20).Draw(r, "totals")
		got, _, err := daily(write(t, folder, "cases.csv", plain("total", totals...)), series.Query{Counts: series.Cumulative, Negatives: series.SpreadBack})
		if err != nil || slices.Min(got) < 0 || !testenv.Within(floats.Sum(got), float64(totals[len(totals)-1]), 1e-6) {
			r.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestRealFilesAgreeWithEachOther(t *testing.T) {
	for file, place := range map[string]string{"dpc-national.csv": "Italy", "dpc-regions-2020.csv": "Italy", "time_series_covid19_confirmed_global.csv": "Italy"} {
		got, _, err := daily(testenv.Shared(t, "data/cases/"+file), series.Query{Places: []string{place}, From: march(3), To: march(6)})
		if want := []float64{466, 587, 769, 778}; err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v, want %v", file, got, err, want)
		}
	}
	got, _, err := daily(testenv.Shared(t, "data/cases/dpc-provinces-2020.csv"), series.Query{Places: []string{"Lombardia"}})
	if total := floats.Sum(got); err != nil || total != 93901 {
		t.Errorf("Lombardy's provinces have %v cases to 30 June 2020, want the region's 93901: %v", total, err)
	}
}
