package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

const (
	clean     = "id,name,population,lat\n013041,Cantù,38717,45.74\n015146,Milano,1242123,45.4642\nNA,Lu,1181,45\n"
	cleanRows = "013041|Cantù|38717|45.74 015146|Milano|1242123|45.4642 NA|Lu|1181|45 "
)

// readTowns reads a table like clean, and spells it as cleanRows does.
func readTowns(input io.Reader, options Options) (rows string, notes []string, err error) {
	r, err := NewReader("t", input, options)
	if err != nil {
		return "", nil, err
	}
	defer r.Close()
	for r.Next() {
		rows += r.Text(r.Column("id")) + "|" + r.Text(r.Column("name"))
		for _, name := range []string{"population", "lat"} {
			number, err := r.Number(r.Column(name))
			if err != nil {
				return "", nil, err
			}
			rows += "|" + string(AppendFloat(nil, number))
		}
		rows += " "
	}
	for _, warning := range r.Warnings() {
		notes = append(notes, warning.Error())
	}
	return rows, notes, r.Err()
}

func replaced(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func encoded(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	fmt.Fprint(w, text)
	w.Close()
	return b.String()
}

// zipped takes names and contents by turns.
func zipped(members ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for member := range slices.Chunk(members, 2) {
		file, _ := w.Create(member[0])
		fmt.Fprint(file, member[1])
	}
	w.Close()
	return b.String()
}

// asWorkbook has the towns on its second sheet, below a title.
func asWorkbook(tb testing.TB) string {
	f := excelize.NewFile()
	defer f.Close()
	check := func(err error) {
		testenv.NoError(tb, err)
	}
	_, err := f.NewSheet("Towns")
	check(err)
	for cell, row := range map[string][]any{
		"A1": {"Residents"}, "A3": {"id", "name", "population", "lat"},
		"A4": {"013041", "Cantù", 38717, 45.74}, "A5": {"015146", "Milano", 1242123, 45.4642}, "A6": {"NA", "Lu", 1181, 45},
	} {
		check(f.SetSheetRow("Towns", cell, &row))
	}
	b, err := f.WriteToBuffer()
	check(err)
	return b.String()
}

type savedTable struct {
	text    string
	options Options
	// note is part of the one note that is due.
	note string
}

func savedTables(tb testing.TB) map[string]savedTable {
	return map[string]savedTable{
		"clean":             {text: clean},
		"no last newline":   {text: strings.TrimSpace(clean)},
		"Windows lines":     {text: replaced("\n", "\r\n")},
		"old Mac lines":     {text: replaced("\n", "\r")},
		"empty rows":        {text: "\n" + replaced("\n", "\n\n,,,\n")},
		"byte-order mark":   {text: "\ufeff" + clean},
		"UTF-16 and tabs":   {text: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced(",", "\t"))},
		"Windows-1252":      {text: encoded(charmap.Windows1252, clean), note: "t:2: read as Windows-1252"},
		"named encoding":    {text: encoded(charmap.Macintosh, clean), options: Options{Encoding: "macintosh"}},
		"encoded twice":     {text: replaced("ù", "Ã¹"), note: "encoded twice"},
		"loose accent":      {text: replaced("ù", "u\u0300")},
		"header's case":     {text: replaced("id,name,population", "ID, Name ,POPULATION")},
		"pipes":             {text: replaced(",", "|")},
		"aligned blanks":    {text: replaced(",", "   ")},
		"blanks at commas":  {text: replaced(",", " , ")},
		"last separator":    {text: replaced("\n", ",\n")},
		"all quoted":        {text: `"` + strings.TrimSuffix(replaced(",", `","`, "\n", "\"\n\""), `"`)},
		"Excel's sep line":  {text: "sep=:\n" + replaced(",", ":")},
		"named separator":   {text: replaced(",", "~"), options: Options{Separator: "~"}},
		"decimal commas":    {text: replaced(",", ";", ".", ",")},
		"thousands points":  {text: replaced(",", ";", ".", ",", "38717", "38.717", "1242123", "1.242.123", "1181", "1.181"), note: "thousands mark"},
		"thousands commas":  {text: replaced("38717", `"38,717"`, "1242123", `"1,242,123"`, "1181", `"1,181"`), note: "thousands mark"},
		"two marks":         {text: replaced("38717", "38.717", "1181", "1.181"), options: Options{Decimal: "comma"}, note: "despite `decimal`"},
		"thousands blanks":  {text: replaced("38717", "38\u00a0717", "1242123", "1 242 123", "1181", "1'181")},
		"exponent":          {text: replaced("1242123", "1.242123E+06")},
		"titles":            {text: "Residents, by commune\nYear:,2011\n\n" + clean, note: "t:1: skipped 2 rows above"},
		"footer":            {text: clean + "\nSource: ISTAT, 2011\nProvisional\n", note: "t:6: skipped 2 rows below"},
		"comment":           {text: replaced("NA,", "# the smallest\nNA,"), note: "t:4: skipped comments"},
		"units":             {text: replaced("lat\n", "lat\n,,(people),(degrees)\n"), note: "t:2: skipped a row of units"},
		"dashes for units":  {text: replaced("lat\n", "lat\n,,-,-\n"), note: "t:2: skipped a row of units"},
		"R's write.table":   {text: replaced(",", " ", "013041", `"1" "013041"`, "015146", `"2" "015146"`, "NA", `"3" "NA"`)},
		"a row of groups":   {text: "Place,Place name,People,Position\n" + clean, note: "t:1: skipped 1 row above"},
		"tags":              {text: replaced("lat\n", "lat\n#code,#name,#population,#geo\n"), note: "t:2: skipped a row of units"},
		"JSON":              {text: "[" + strings.Join(townRecords, ",\n") + "]"},
		"JSON Lines":        {text: strings.Join(townRecords, "\n")},
		"JSON in a wrapper": {text: `{"year": 2011, "data": [` + strings.Join(townRecords, ",") + "]}"},
		"JSON of rows":      {text: `[["id","name","population","lat"],["013041","Cantù",38717,45.74],["015146","Milano",1242123,45.4642],["NA","Lu",1181,45]]`},
		"JSON of columns":   {text: `{"id":["013041","015146","NA"],"name":["Cantù","Milano","Lu"],"population":[38717,1242123,1181],"lat":[45.74,45.4642,45]}`},
		"GeoJSON":           {text: gzipped(townFeatures)},
		"Parquet":           {text: asParquet(tb, []town{{"013041", "Cantù", 38717, 45.74}, {"015146", "Milano", 1242123, 45.4642}, {"NA", "Lu", 1181, 45}})},
		"gzip":              {text: gzipped(clean)},
		"zip":               {text: zipped("read me.pdf", "%PDF", "__MACOSX/._t.csv", "", "data/t.csv", clean)},
		"zip of several":    {text: zipped("a.csv", "a\n1\n", "b.csv", clean), options: Options{Sheet: "b.csv"}},
		"xlsx":              {text: asWorkbook(tb), options: Options{Sheet: "towns"}, note: "skipped 1 row above"},
	}
}

func TestATableReadsTheSameHoweverItIsSaved(t *testing.T) {
	for name, saved := range savedTables(t) {
		rows, notes, err := readTowns(strings.NewReader(saved.text), saved.options)
		if err != nil || rows != cleanRows {
			t.Errorf("%s: got %q, %v", name, rows, err)
		}
		if len(notes) != min(len(saved.note), 1) || !strings.Contains(strings.Join(notes, ""), saved.note) {
			t.Errorf("%s: notes %q, want %q", name, notes, saved.note)
		}
	}
}

func TestABadTableIsRefusedWithItsLineAndRemedy(t *testing.T) {
	long := clean + strings.Repeat("1,a,2,3\n", 2000)
	for want, saved := range map[string]savedTable{
		"t: the file is empty":                       {text: "\n\n"},
		`t:3: column "population": "many" is not a`:  {text: replaced("1242123", "many")},
		`t:3: column "population": "1e999" is not a`: {text: replaced("1242123", "1e999")},
		`t:4: column "population": the cell is emp`:  {text: replaced("1181", "")},
		`t:2005: column "population": the cell is e`: {text: long + "cut\n1,a,2,3\n"},
		"t:2005: the row has 5 cells":                {text: long + "1,a,b,2,3\n"},
		"t:3: a quote opens here":                    {text: replaced("Milano", `"Milano`)},
		"t:2: a quote opens here":                    {text: replaced("Cantù", `"Cantù`, "Lu", `"Lu"`)},
		"may be 1.181 or 1181; name the decimal":     {text: "id;name;population;lat\n1;Lu;1.181;45\n"},
		`t:2006: column "population": "1.242.123" d`: {text: long + "1,a,38.717,3\n1,a,1.242.123,3\n"},
		"is not a number with the decimal mark":      {text: replaced("45.74", `"45,74"`), options: Options{Decimal: "comma"}},
		"t:2: the text is not UTF-8":                 {text: encoded(charmap.Windows1251, replaced("Cantù", "Москва"))},
		"damaged or cut short":                       {text: gzipped(long)[:100]},
		"choose one with `sheet`: a.csv, b.csv":      {text: zipped("a.csv", clean, "b.csv", clean)},
		`no sheet "Town"; did you mean "Towns"?`:     {text: asWorkbook(t), options: Options{Sheet: "Town"}},
		"t:2: the JSON is malformed":                 {text: "[{\"id\": 1},\n{id: 2}]"},
		`t:2: column "population": "many"`:           {text: "[" + townRecords[0] + ",\n" + `{"id": "a", "population": "many"}]`},
		"choose one with `sheet`: a, b":              {text: `{"a": [{"id": 1}], "b": [{"id": 2}]}`},
		"t: cannot read the file":                    {text: "PAR1 and no more"},
		"this is a web page":                         {text: "<!DOCTYPE html>"},
		"an old or encrypted Excel workbook":         {text: "\xd0\xcf\x11\xe0...."},
		"unknown encoding":                           {text: clean, options: Options{Encoding: "latin-99"}},
		"unknown separator":                          {text: clean, options: Options{Separator: "dots"}},
		"unknown decimal mark":                       {text: clean, options: Options{Decimal: ";"}},
		"more than the limit of 100000 cells":        {text: strings.Repeat("1,", maxColumns+1), options: Options{Separator: ","}},
	} {
		if _, _, err := readTowns(strings.NewReader(saved.text), saved.options); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFractionThatMayBeThousandsIsNoted(t *testing.T) {
	for counts, noted := range map[string]bool{"523 1.234": true, "5230 1.234": false, "523 1.234 0.5": false, "2.500 1.234": false} {
		text := "id,name,population,lat\na,A," + strings.ReplaceAll(counts, " ", ",45\na,A,") + ",45\n"
		rows, notes, err := readTowns(strings.NewReader(text), Options{})
		if err != nil || !strings.Contains(rows, "|1.234|") || noted != strings.Contains(strings.Join(notes, ""), `t:3: read "1.234" as a fraction`) {
			t.Errorf("%s: got %q, %q, %v", counts, rows, notes, err)
		}
	}
}

// endless is a line without end.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte{'x'}, len(p))), nil }

func TestAnEndlessRowIsRefusedAtTheLimit(t *testing.T) {
	_, _, err := readTowns(io.MultiReader(strings.NewReader(clean), endless{}), Options{})
	if !fault.Is(err) || !strings.Contains(err.Error(), "t:5: the row is longer than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestOpenRefusesWhatIsNoFile(t *testing.T) {
	for path, want := range map[string]string{t.TempDir(): "this is a folder", filepath.Join(t.TempDir(), "absent"): "no such file"} {
		if _, err := Open(path, Options{}); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAHeaderIsToldFromData(t *testing.T) {
	for text, want := range map[string]string{
		"1,2,30\n2,1,40\n":                              "1|2|3",
		"a,b,30\nb,a,40\n":                              "1|2|3",
		",101,102\n101,0,5\n102,7,0\n":                  "|101|102",
		"home,101,102\n101,0,5\n102,7,0\n":              "home|101|102",
		"district,2011\nLeeds,751485\n":                 "district|2011",
		"from,to\nShepway,Folkestone\n":                 "from|to",
		"place\nSan Donato\nSesto Calende\nLodi\nRho\n": "place",
	} {
		r, err := NewReader("t", strings.NewReader(text), Options{})
		testenv.NoError(t, err)
		if got := strings.Join(r.Header, "|"); got != want || r.Headless != (want == "1|2|3") {
			t.Errorf("%q has the header %q, want %q", text, got, want)
		}
	}
}

// FuzzReader looks for panics, hangs, and errors that are not the user's to mend. Give it
// -fuzzminimizetime 0, or it spends its time shrinking inputs.
func FuzzReader(f *testing.F) {
	for _, saved := range savedTables(f) {
		f.Add([]byte(saved.text))
	}
	f.Add([]byte("date,n\n24/02/2020,1\n\"Feb 25, 2020\",2\n43887,3\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		check := func(err error) {
			if err != nil && !fault.Is(err) {
				t.Fatal(err)
			}
		}
		r, err := NewReader("t", bytes.NewReader(data), Options{})
		check(err)
		if err != nil {
			return
		}
		defer r.Close()
		for r.Next() {
			for column := range min(len(r.Header), 20) {
				_, err := r.Number(column)
				check(err)
				_, _, err = ParseDates([]string{r.Text(column)}, "")
				check(err)
			}
		}
		check(r.Err())
	})
}
