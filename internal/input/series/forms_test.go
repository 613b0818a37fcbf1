package series_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/testenv"
)

// long writes a table with a row for each date from 1 March 2020 on, and each of some rows such as "Alba,F:3 4 5".
// Those have their labels, and then their counts. The count "_" has no row.
func long(header string, rows ...string) string {
	text := "date," + header + "\n"
	for _, row := range rows {
		labels, counts, _ := strings.Cut(row, ":")
		for day, count := range strings.Fields(counts) {
			if count != "_" {
				text += fmt.Sprintf("%s,%s,%s\n", march(1+day).Format(time.DateOnly), labels, count)
			}
		}
	}
	return text
}

const vintages = `date,Stand,cases
2020-03-01,2020-03-02,100
2020-03-01,2020-03-03,104
2020-03-02,2020-03-03,50
2020-03-01,2020-03-04,105
2020-03-02,2020-03-04,58
2020-03-03,2020-03-04,20
`

// repeatedID is a line list of 201 patients on two days. It has a column of numbers, and one id twice.
func repeatedID() string {
	text := "patient_id,date,contacts\n"
	for i := range 201 {
		text += fmt.Sprintf("%d,2020-03-0%d,%d\n", 1000+min(i, 199), 1+min(i/100, 1), i%7)
	}
	return text
}

func TestEveryFormOfFileGivesItsCases(t *testing.T) {
	type q = series.Query
	type o = series.Options
	nan := math.NaN()
	const first, second, third, firstTwo = "10 40 25 31 7", "22 5 16 9 30", "90 70 85 99 60", "32 45 41 40 37"
	allThree := []float64{122, 115, 126, 139, 97}
	sexes := long("Geschlecht,n", "w:5 7 3", "m:6 2 9", "zusammen:11 9 12")
	for name, c := range map[string]struct {
		text    string
		options o
		query   q
		want    []float64
		warning string
	}{
		"a total in any language": {sexes, o{}, q{}, []float64{11, 9, 12}, `"zusammen" in "Geschlecht" alone`},
		"one stratum":             {sexes, o{}, q{Where: []string{"geschlecht=W"}}, []float64{5, 7, 3}, ""},
		"two strata":              {sexes, o{}, q{Where: []string{"Geschlecht=w,m"}}, []float64{11, 9, 12}, ""},
		"all rows on request":     {sexes, o{SumRows: true}, q{}, []float64{22, 18, 24}, "summed over"},
		"a near total":            {long("place,cases", "A:50 40 60", "B:30 45 20", "Land:82 86 83"), o{}, q{}, []float64{82, 86, 83}, "to within 2.4%"},
		"a doubtful total":        {long("place,cases", "A:50 40 60", "B:30 45 20", "Land:95 99 93"), o{}, q{}, []float64{175, 184, 173}, `"Land" may be the total`},
		"a city is no total": {long("place,total", "City:0 100 200 340 400 530 600 730 800", "A:0 50 110 150 210 250 310 350 410", "B:0 50 100 150 200 250 300 350 400"),
			o{}, q{}, []float64{0, 200, 210, 230, 170, 220, 180, 220, 180}, "summed all 3"},
		"regions that are not listed":  {long("place,cases", "A:5 4", "B:3 4", "C:2 2", "D:6 3", "E:4 7", "Land:30 32"), o{}, q{}, []float64{50, 52}, `"Land" may be the total`},
		"a total in one region":        {long("region,province,cases", "N,a:1 3", "N,Total:1 3", "S,c:9 1", "S,d:5 1"), o{}, q{}, []float64{15, 5}, "summed all 3"},
		"a place called All Saints":    {long("place,cases", "All Saints:9 8", "A:8 7", "B:7 6"), o{}, q{}, []float64{24, 21}, "summed all 3"},
		"half of a region":             {long("region,province,cases", "N,a:50 40", "N,b:30 45", "N,c:82 86", "S,d:1 1"), o{}, q{Places: []string{"N"}}, []float64{162, 171}, "may be the total"},
		"women are no total":           {long("sex,cases", "F:101 90 99", "M:98 89 97", "U:1 0 1"), o{}, q{}, []float64{200, 179, 197}, "summed over"},
		"margins that do not cross":    {long("sex,age,cases", "T,T:20 30", "F,T:8 10", "M,T:12 20", "T,young:5 9", "T,old:15 21"), o{}, q{}, []float64{20, 30}, "alone"},
		"two breakdowns":               {long("kind,label,cases", "sex,F:8 10", "sex,M:12 20", "years,young:5 9", "years,old:15 21"), o{}, q{}, []float64{20, 30}, "the same cases"},
		"subtotals":                    {long("region,province,cases", "N,a:10 3", "N,b:20 4", "N,:30 7", "S,c:9 1", "S,d:11 1", "S,:20 2"), o{}, q{}, []float64{50, 9}, "summed all 2 places"},
		"a total in each region":       {long("region,province,cases", "N,a:1 3", "N,Total:1 3", "S,c:9 1", "S,Total:9 1"), o{}, q{}, []float64{10, 4}, "summed all 2 places"},
		"regions among places":         {long("place,cases", "A:"+first, "B:"+second, "C:"+third, "Nord:"+firstTwo), o{}, q{}, allThree, `"Nord" is that of A, B`},
		"a band of two bands":          {long("age,cases", "60-79:"+first, "80+:"+second, "0-59:"+third, "60+:"+firstTwo), o{}, q{}, allThree, "left out the rows of 60+"},
		"bands that overlap":           {long("age,cases", "0-17:5 4", "15-64:7 9"), o{}, q{}, []float64{12, 13}, `"0-17" and "15-64" in "age" overlap`},
		"slight corrections":           {plain("cases", 100, 200, 198, 400, 500, 497, 700, 800, 799, 900, 950, 980), o{}, q{}, []float64{100, 200, 198, 400, 500, 497, 700, 800, 799, 900, 950, 980}, "may be cumulative, with 980"},
		"a total over ages":            {plain("total", 9, 4, 8, 3, 7, 5, 9, 2, 6, 1), o{}, q{}, []float64{9, 4, 8, 3, 7, 5, 9, 2, 6, 1}, "in spite of its name"},
		"a moving sum":                 {plain("cases_last_7_days", 70, 64, 68), o{}, q{}, []float64{70, 64, 68}, "a mean or a sum of several"},
		"counts beside their mean":     {"date,n,n_7day_avg\n2020-03-01,3,5\n2020-03-02,1,4\n", o{}, q{}, []float64{3, 1}, ""},
		"a date in three columns":      {"year,month,day,n\n2020,2,29,3\n2020,3,1,1\n", o{}, q{}, []float64{3, 1}, ""},
		"places after a constant":      {"time,kommune,2020-03-01,2020-03-02\nnoon,A,4,1\nnoon,B,2,2\n", o{}, q{Places: []string{"A"}}, []float64{4, 1}, ""},
		"a city that is a county":      {long("town,fylke,cases", "Oslo,Oslo:4 1", "Asker,Viken:2 2", "Moss,Viken:1 1"), o{PlaceColumn: "town"}, q{Places: []string{"Oslo"}}, []float64{4, 1}, ""},
		"a town like its county":       {long("town,region,cases", "Lodi,Lodi:4 1", "Codogno,Lodi:2 2"), o{PlaceColumn: "town"}, q{Places: []string{"Lodi"}}, []float64{4, 1}, "give `where` \"region=Lodi\""},
		"a line list with an id twice": {repeatedID(), o{}, q{}, []float64{100, 101}, "line list"},
		"a sex that is not given":      {long("sex,cases", "F:9 7", "M:8 9", ":1 0"), o{}, q{}, []float64{18, 16}, "F, M, (empty); to take one, give `where` \"sex=F\""},
		"a total that begins late":     {long("place,cases", "A:50 40 60 9", "B:30 45 20 8", "Land:_ 85 80 17"), o{}, q{}, []float64{85, 80, 17}, "has rows from 2020-03-02 to 2020-03-04 only"},
		"a weekend without reports":    {plain("cases", 0, 0, 50, 60, 40, 55, 45, 0, 0), o{}, q{}, []float64{0, 0, 50, 60, 40, 55, 45, 0, 0}, ""},
		"zeros past the weekend":       {plain("cases", 0, 0, 50, 60, 40, 55, 45, 0, 0, 0), o{}, q{}, []float64{0, 0, 50, 60, 40, 55, 45, 0, 0, 0}, "may not be reported yet"},
		"zeros after small counts":     {plain("cases", 9, 12, 8, 14, 11, 9, 13, 0, 0, 0), o{}, q{}, []float64{9, 12, 8, 14, 11, 9, 13, 0, 0, 0}, "may not be reported yet"},
		"an outbreak that ends":        {plain("cases", 30, 22, 15, 9, 8, 5, 4, 0, 0, 0, 0, 0, 0), o{}, q{}, []float64{30, 22, 15, 9, 8, 5, 4, 0, 0, 0, 0, 0, 0}, ""},
		"a population as the value":    {long("place,value", "A:500 500 500"), o{}, q{}, []float64{500, 500, 500}, "may be a code or a population"},
		"numbered strata":              {long("classe,P", "9:4 5 3", "19:6 2 9", "0:10 7 12"), o{}, q{}, []float64{10, 7, 12}, `"0" in "classe" alone`},
		"zeros left out":               {long("age,cases", "5:1 _ 2", "30:_ 4 1"), o{}, q{}, []float64{1, 4, 3}, "lists no count of 0"},
		"totals by sex":                {long("sex,total", "F:1 _ 3", "M:_ 4 6"), o{}, q{}, []float64{1, 4, 4}, "summed over"},
		"one measure":                  {long("what,value", "cases:9 7", "deaths:1 0"), o{}, q{Where: []string{"what=deaths"}}, []float64{1, 0}, ""},
		"a column of places":           {long("Kreis,cases", "A:9 7", "B:1 0"), o{PlaceColumn: "Kreis"}, q{Places: []string{"b"}}, []float64{1, 0}, ""},
		"namesakes by code":            {long("code,name,cases", "1,Castro:9 7", "2,Castro:1 0"), o{}, q{Places: []string{"2"}}, []float64{1, 0}, ""},
		"a place that begins late":     {long("place,total", "A:0 2 3", "B:_ _ 4"), o{}, q{}, []float64{0, 2, 5}, "begins later for 1 of the 2"},
		"counts beside a rate":         {long("place,fips,rate,n", "A,53,0.4:4 2 7"), o{}, q{}, []float64{4, 2, 7}, ""},
		"decimals":                     {plain("cases", 4.5, 2.25), o{}, q{}, []float64{4.5, 2.25}, "may be a rate"},
		"no header":                    {"2020-03-01,3\n2020-03-02,1\n", o{}, q{}, []float64{3, 1}, ""},
		"a chosen date":                {"onset,test,cases\n2020-03-01,2020-03-09,3\n2020-03-02,2020-03-08,1\n", o{DateColumn: "test"}, q{}, []float64{1, 3}, ""},
		"a line list":                  {"no,onset,age\n1,2020-03-03,50\n2,2020-03-01,61\n3,2020-03-03,50\n4,,7\n5,2020-03-03,9\n", o{}, q{}, []float64{1, 0, 3}, "left out 1 row of 5"},
		"a line list with ones":        {"id,date,cases\n1,2020-03-01,1\n2,2020-03-03,1\n3,2020-03-03,1\n", o{}, q{}, []float64{1, 0, 2}, "line list"},
		"a line list on request":       {"date,weight\n2020-03-01,70\n2020-03-01,81\n", o{LineList: true}, q{}, []float64{2}, ""},
		"the latest vintage":           {vintages, o{}, q{}, []float64{105, 58, 20}, "3 vintages"},
		"an earlier vintage":           {vintages, o{}, q{AsOf: march(3)}, []float64{104, 50}, ""},
		"missing counts":               {"date,cases\n2020-03-01,3\n2020-03-03,\n2020-03-04,1\n", o{}, q{KeepMissing: true}, []float64{3, nan, nan, 1}, "left as missing"},
		"a missing total":              {"date,total\n2020-03-01,3\n2020-03-03,5\n2020-03-04,9\n", o{}, q{KeepMissing: true}, []float64{3, nan, nan, 4}, "left as missing"},
		"a total that stops":           {plain("total", 0, 50, 70, 0, 0), o{}, q{}, []float64{0, 50, 20}, "falls from 70 to 0 on 2020-03-04 and stays"},
		"a total that comes back":      {plain("total", 0, 50, 0, 70), o{}, q{}, []float64{0, 50, 0, 20}, "is back on 2020-03-04"},
		"cases that are moved":         {long("place,total", "A:0 5 25", "unknown:0 20 0"), o{}, q{}, []float64{0, 25, 0}, "by its name"},
		"totals with a gap":            {"date,cases\n2020-03-01,3\n2020-03-02,5\n2020-03-04,8\n2020-03-05,9\n", o{}, q{FillMissing: true}, []float64{3, 5, 0, 8, 9}, "may be cumulative, with 9 in all"},
		"new cases called total":       {plain("total", 0, 3, 1, 4, 1, 5, 2), o{}, q{}, []float64{0, 3, 0, 3, 0, 4, 0}, "may count new cases"},
		"zeros at the end":             {plain("cases", 50, 60, 40, 55, 45, 52, 48, 0), o{}, q{}, []float64{50, 60, 40, 55, 45, 52, 48, 0}, "may not be reported yet"},
		"a missing week":               {"week,cases\n2020-W52,5\n2021-W01,3\n", o{}, q{Weekly: true, KeepMissing: true}, []float64{5, nan, 3}, "2021-01-03: left as missing"},
		"weeks within two dates":       {"date,total\n2020-03-01,5\n2020-03-08,7\n2020-03-15,13\n2020-03-22,14\n", o{}, q{Weekly: true, From: march(2), To: march(21)}, []float64{2, 6}, "weekly"},
		"weeks in the header":          {"Land,2020-W10,2020-W11,Total\nA,4,1,5\nB,2,2,4\n", o{}, q{Weekly: true, Places: []string{"A"}}, []float64{4, 1}, "ISO weeks"},
	} {
		got, warnings, err := dailyWith(write(t, t.TempDir(), "cases.csv", c.text), c.options, c.query)
		if err != nil || !floats.Same(got, c.want) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %v, warnings %q, error %v", name, got, warnings, err)
		}
	}
}

func TestAmbiguousFilesAreRefusedWithTheOptionThatSettlesThem(t *testing.T) {
	for _, c := range []struct{ text, place, want string }{
		{long("what,value", "cases:9 7", "deaths:1 0"), "", "`where` \"what=cases\""},
		{long("Kreis,cases", "A:9 7", "B:1 0"), "A", "`place_column` \"Kreis\""},
		{long("code,name,cases", "1,Castro:9 7", "2,Castro:1 0"), "Castro", `such as "1" or "2"`},
		{long("place,cases", "A\x1b[2J:1 _ 1"), "", "2020-03-02 of A [2J is missing"},
		{plain("cases", 0.01, 0.25), "", "holds shares"},
		{"onset,test,cases\n2020-03-01,2020-03-09,3\n2020-03-02,2020-03-08,1\n", "", "`date_column` with one of onset, test"},
		{"date,cases,cases\n2020-03-01,1,2\n", "", "cases_1, cases_2"},
		{"date,filed,cases\n2020-03-01,2020-03-02,30\n2020-03-01,2020-03-03,4\n", "", "`vintage_column` \"filed\""},
		{"date,note,cases\n2020-03-01,,1\n2020-03-02,,5\n2020-03-02,again,5\n2020-03-03,,2\n", "", "repeats that of line 3"},
		{"date,date,cases\n2020-03-01,2020-03-05,1\n", "", "by its number with `date_column`"},
		{long("Kennzahl,Wert", "Infektionen:9 7", "Todesfälle:1 0"), "", "cannot be added up"},
		{"date,Lisboa,Porto\n2020-03-01,1,2\n", "Porto", "give `column` \"Porto\""},
		{"date,years,contacts\n2020-03-01,51,2\n2020-03-01,34,7\n", "", "or give `line_list`"},
		{"id,date,province,state\n1,2020-03-01,Seoul,well\n2,2020-03-02,Seoul,ill\n3,2020-03-02,Busan,ill\n", "Seoul", "`where` \"province=Seoul\""},
		{"date,cases\n2020-03-01,<5\n", "", "a small count that was withheld"},
		{"week,cases\n2021-W52,5\n2021-W53,3\n", "", "cases.csv:3: 2021 has no week 53"},
	} {
		_, _, err := daily(write(t, t.TempDir(), "cases.csv", c.text), series.Query{Places: strings.Fields(c.place), Weekly: true})
		if !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestARegionWithUnassignedCasesIsNotAddedToItsPlaces(t *testing.T) {
	source := rand.NewPCG(1, 1)
	var daily, running strings.Builder
	want := make([]float64, 30)
	totals := map[string]float64{}
	for day := range want {
		draw := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: source}.Rand() }
		a, b, c := draw(40), draw(70), draw(300)
		want[day] = a + b + c
		for place, cases := range map[string]float64{"A": a, "B": b, "C": c, "Nord": a + b + draw(2)} {
			totals[place] += cases
			fmt.Fprintf(&daily, "%s,%s,%g\n", march(1+day).Format(time.DateOnly), place, cases)
			fmt.Fprintf(&running, "%s,%s,%g\n", march(1+day).Format(time.DateOnly), place, totals[place])
		}
	}
	for _, text := range []string{"date,place,cases\n" + daily.String(), "date,place,total\n" + running.String()} {
		got, warnings, err := dailyWith(write(t, t.TempDir(), "cases.csv", text), series.Options{}, series.Query{})
		if err != nil || !slices.Equal(got, want) || !strings.Contains(warnings, "Nord, which are nearly sums") {
			t.Errorf("got %v, warnings %q, error %v", got, warnings, err)
		}
	}
}

func TestWeeksAreDatedByTheirLastDay(t *testing.T) {
	for text, want := range map[string]string{
		"week,cases\n2020-W53,1\n2021-W01,1\n":                                "2021-01-03",
		"year_week,cases\n2021-01,1\n2021-02,1\n":                             "2021-01-10",
		"year,week,cases\n2019,1,5\n2019,2,1\n":                               "2019-01-06",
		"semaine,cas\n2021-S01,1\n2021-S02,1\n":                               "2021-01-10",
		"when,cases\nW01 2021,1\nW02 2021,1\n":                                "2021-01-10",
		"week,cases\n53/2020,1\n01/2021,1\n":                                  "2021-01-03",
		"week,cases\n2021-W01-1,1\n2021-W02-1,1\n":                            "2021-01-10",
		"Meldejahr,KW,n\n2021,1,5\n2021,2,1\n":                                "2021-01-10",
		"år,veckonummer,n\n2021,1,5\n2021,2,1\n":                              "2021-01-10",
		"epiweek,cases\n202101,1\n202102,1\n":                                 "2021-01-09",
		"week_start,cases\n2021-01-04,1\n2021-01-11,1\n":                      "2021-01-10",
		"week_ending,cases\n2021-01-09,1\n2021-01-16,1\n":                     "2021-01-09",
		"start,end,cases\n2021-01-03,2021-01-09,1\n2021-01-10,2021-01-16,1\n": "2021-01-09",
	} {
		file, err := series.Open(write(t, t.TempDir(), "cases.csv", text), series.Options{})
		testenv.NoError(t, err)
		s := testenv.Must(file.Select(series.Query{Weekly: true}))
		if got := s.Start.Format(time.DateOnly); got != want || s.Period != series.Week || s.Len() != 2 {
			t.Errorf("%q starts on %s, with %d periods of %d days; want %s", text, got, s.Len(), s.Period, want)
		}
	}
}

func TestLongRunningTotalsAreKnownByTheirValues(t *testing.T) {
	source := rand.NewPCG(1, 1)
	for name, mean := range map[string]func(day float64) float64{
		"a wave":      func(day float64) float64 { return 500 * math.Exp(-(day-50)*(day-50)/400) },
		"steady":      func(float64) float64 { return 30 },
		"slow growth": func(day float64) float64 { return 100 * math.Exp(0.02*day) },
	} {
		counts := make([]float64, 100)
		for day := range counts {
			counts[day] = distuv.Poisson{Lambda: mean(float64(day)), Src: source}.Rand()
		}
		for _, column := range [][]float64{counts, floats.CumSum(make([]float64, len(counts)), counts)} {
			got, warnings, err := daily(write(t, t.TempDir(), "cases.csv", plain("cases", column...)), series.Query{})
			if err != nil || !slices.Equal(got, counts) || strings.Contains(warnings, "may be") {
				t.Errorf("%s, ending at %g: got %v, warnings %q, error %v", name, column[len(column)-1], got, warnings, err)
			}
		}
	}
	// A model's smooth curve never falls either.
	smooth := make([]float64, 100)
	for day := range smooth {
		smooth[day] = math.Round(100 * math.Exp(0.01*float64(day)))
	}
	if got, _, err := daily(write(t, t.TempDir(), "cases.csv", plain("cases", smooth...)), series.Query{}); err != nil || !slices.Equal(got, smooth) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAHubsFileGivesWhatWasKnownOnEachDate(t *testing.T) {
	file := testenv.Must(series.Open(testenv.Shared(t, "data/forecasts/euro-asof.csv.gz"), series.Options{}))
	if len(file.Vintages()) != 83 || len(file.Places()) != 4 || !slices.Equal(file.Measures(), []string{"target=case", "target=death"}) {
		t.Fatalf("got %d vintages of %v in %v", len(file.Vintages()), file.Measures(), file.Places())
	}
	s := testenv.Must(file.Select(series.Query{Places: []string{"AT"}, Where: file.Measures()[:1], AsOf: file.Vintages()[0], Weekly: true}))
	if values := testenv.Must(s.Values("value")); values[0] != 43671 || s.End().Format(time.DateOnly) != "2021-03-06" {
		t.Errorf("got %v up to %v", values, s.End())
	}
}

func TestAnyTableGivesCountsOrAReason(t *testing.T) {
	cells := map[string][]string{
		"date": {"2020-03-01", "2020-03-02", "2020-03-08", "2020-03-15", ""}, "as_of": {"2020-03-20", "2020-03-27"}, "week": {"2020-W10", "2020-W12"},
		"place": {"A", "B", "Total", ""}, "region": {"A", "N", ""}, "id": {"1", "2", "3", "4"}, "sex": {"F", "M", "all", ""}, "age": {"5", "50"},
		"cases": {"0", "1", "30", "-2", "", "<5"}, "total": {"0", "20", "50", ""}, "3/13/20": {"0", "40"}, "3/14/20": {"0", "50", ""},
	}
	names := slices.Sorted(maps.Keys(cells))
	folder := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		header := rapid.SliceOfNDistinct(rapid.SampledFrom(names), 1, 5, rapid.ID).Draw(r, "header")
		if rapid.Bool().Draw(r, "plain") {
			header = append(header, "date", "cases")
		}
		text := strings.Join(header, ",") + "\n"
		for range rapid.IntRange(1, 8).Draw(r, "rows") {
			var row []string
			for _, name := range header {
				row = append(row, rapid.SampledFrom(cells[name]).Draw(r, name))
			}
			text += strings.Join(row, ",") + "\n"
		}
		query := series.Query{Weekly: true, FillMissing: true, Places: rapid.SampledFrom([][]string{nil, nil, {"A"}}).Draw(r, "places")}
		got, _, err := dailyWith(write(t, folder, "cases.csv", text), series.Options{SumRows: rapid.Bool().Draw(r, "sum")}, query)
		if !fault.Is(err) && (err != nil || !(slices.Min(got) >= 0)) {
			r.Fatalf("%s gave %v, %v", text, got, err)
		}
	})
}
