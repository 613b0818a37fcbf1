package table

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/pendolo/pendolo/internal/testenv"
)

var townRecords = []string{
	`{"id": "013041", "name": "Cant\u00f9", "population": 38717, "lat": 45.74}`,
	`{"lat": 45.4642, "id": "015146", "tags": ["city"], "name": "Milano", "population": 1242123}`,
	`{"id": "NA", "name": "Lu", "population": "1181", "lat": 45, "note": null}`,
}

// townFeatures has a point, a polygon whose centroid is not the mean of its corners, and a latitude of its own.
const townFeatures = `{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"id": "013041", "name": "Cantù", "population": 38717},
 "geometry": {"type": "Point", "coordinates": [9.1, 45.74]}},
{"type": "Feature", "id": 2, "properties": {"id": "015146", "name": "Milano", "population": 1242123},
 "geometry": {"type": "Polygon", "coordinates": [[[9, 45], [9.5, 45], [10, 45], [10, 45.9284], [9, 45.9284], [9, 45]]]}},
{"type": "Feature", "properties": {"id": "NA", "name": "Lu", "population": 1181, "lat": 45}, "geometry": null}]}`

type town struct {
	ID         string  `parquet:"id"`
	Name       string  `parquet:"name"`
	Population int32   `parquet:"population"`
	Lat        float32 `parquet:"lat"`
}

// asParquet writes groups of two rows.
func asParquet[T any](tb testing.TB, rows []T) string {
	var b bytes.Buffer
	testenv.NoError(tb, parquet.Write(&b, rows, parquet.MaxRowsPerRowGroup(2)))
	return b.String()
}

// spelled returns a table's header and rows, with bars between cells and blanks between rows.
func spelled(t *testing.T, contents string, known ...string) string {
	t.Helper()
	r, err := NewReader("t", strings.NewReader(contents), Options{}, known...)
	testenv.NoError(t, err)
	defer r.Close()
	rows := []string{strings.Join(r.Header, "|")}
	for r.Next() {
		var cells []string
		for column := range r.Header {
			cells = append(cells, r.Text(column))
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	testenv.NoError(t, r.Err())
	return strings.Join(rows, " ")
}

func TestParquetsTypesAreSpeltAsInCSV(t *testing.T) {
	type typed struct {
		Day     int32     `parquet:"day,date"`
		Instant time.Time `parquet:"instant,timestamp(microsecond)"`
		List    []int64   `parquet:"list,list"`
		Decimal int64     `parquet:"decimal,decimal(2:10)"`
		Absent  *float64  `parquet:"absent,optional"`
	}
	contents := asParquet(t, []typed{{18316, time.Date(2020, 2, 24, 18, 0, 0, 0, time.UTC), []int64{1, 2}, -1250, nil}})
	if got, want := spelled(t, contents), "day|instant|decimal|absent 2020-02-24|2020-02-24 18:00:00|-12.5|"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAWorkbookFrom1904HasItsDatesMovedAndItsCountsKept(t *testing.T) {
	f := excelize.NewFile()
	defer f.Close()
	testenv.NoError(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	testenv.NoError(t, f.SetSheetRow("Sheet1", "A1", &[]string{"built-in", "custom", "count"}))
	testenv.NoError(t, f.SetSheetRow("Sheet1", "A2", &[]int{42429, 42429, 42429}))
	for cell, style := range map[string]*excelize.Style{"A2": {NumFmt: 14}, "B2": {CustomNumFmt: new("yyyy-mm-dd")}, "C2": {CustomNumFmt: new(`[Red]0 "a day"`)}} {
		testenv.NoError(t, f.SetCellStyle("Sheet1", cell, cell, testenv.Must(f.NewStyle(style))))
	}
	// Day 43891 from 1900 is 1 March 2020.
	if got, want := spelled(t, testenv.Must(f.WriteToBuffer()).String()), "built-in|custom|count 43891|43891|42429"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheHeaderAndTheSeparatorAreFoundAmongLookalikes(t *testing.T) {
	for contents, want := range map[string]string{
		"date,cases\n1 Feb 2021,3\n2 Feb 2021,10\n":                                "date|cases 1 Feb 2021|3 2 Feb 2021|10",
		"day of report,new cases\n1 Feb 2021,3\n2 Feb 2021,10\n":                   "day of report|new cases 1 Feb 2021|3 2 Feb 2021|10",
		"date;cases\nFeb 1, 2021;3\nFeb 2, 2021;10\n":                              "date|cases Feb 1, 2021|3 Feb 2, 2021|10",
		"date,cases\n1 Feb 2021 18:00,3\n2 Feb 2021 18:00,10\n":                    "date|cases 1 Feb 2021 18:00|3 2 Feb 2021 18:00|10",
		"date time n\n2021-02-01 18:00 3\n2021-02-02 18:00 10\n":                   "date|time|n 2021-02-01|18:00|3 2021-02-02|18:00|10",
		"Details,Values\ndate,cases\n2021-02-01,3\n2021-02-02,10\n":                "date|cases 2021-02-01|3 2021-02-02|10",
		"Details,Values\nid,population\nAlba,3\nBrio,10\n":                         "id|population Alba|3 Brio|10",
		"Year,2021\nid,population\nAlba,3\nBrio,10\n":                              "id|population Alba|3 Brio|10",
		"id,population\ncode,residents\n1,3\n2,10\n":                               "id|population 1|3 2|10",
		"id,population\nAlba,unknown\nBrio,10\nCima,4\n":                           "id|population Alba|unknown Brio|10 Cima|4",
		"Places,,Residents\nlevel,name,1981,2019\nI,Alba,30,40\nI,Brio,5,6\n":      "level|name|1981|2019 I|Alba|30|40 I|Brio|5|6",
		"id,sex,\n7,F,3\n7,M,4\n8,F,1\n\nSource: a census\n26,Cells are rounded\n": "id|sex| 7|F|3 7|M|4 8|F|1",
		"id,n\na,3\nb,4\nc,1\n\nSymbols\n...,Confidential,x,Unknown\n":             "id|n a|3 b|4 c|1",
		"[id],[size]\nAlba,3\n":                                                    "[id]|[size] Alba|3",
		`{"Alba": 3, "Brio": 10}`:                                                  "|value Alba|3 Brio|10",
		`{"id": {"0": "a", "1": "b"}, "population": {"1": 4, "0": 3}}`:             "id|population a|3 b|4",
		`{"columns": ["id", "n"], "index": [0], "data": [["a", 3]]}`:               "id|n a|3",
		`{"links": [{"to": 1}], "nodes": [{"id": "a", "at": {"x": 1}}]}`:           "id|at.x a|1",
	} {
		if got := spelled(t, contents, "id", "population"); got != want {
			t.Errorf("%q reads as %q, want %q", contents, got, want)
		}
	}
}

func TestARepeatedNameIsNeverTakenInSilence(t *testing.T) {
	r := testenv.Must(NewReader("t", strings.NewReader("date,cases,cases\n2021-02-01,3,4\n"), Options{}))
	const want = `2 columns are called "cases" (numbers 2, 3)`
	_, picked := r.Pick("Cases")
	column := r.Column("cases")
	for _, err := range []error{picked, r.Unique(column), r.Warnings()[0]} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if third, err := r.Pick("3"); third != 2 || err != nil || r.Unique(0) != nil {
		t.Errorf("column 3 is %d, %v", third, err)
	}
}
