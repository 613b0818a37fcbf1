package run

import (
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	otherparquet "github.com/fraugster/parquet-go"
	"github.com/twpayne/go-geom/encoding/geojson"

	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

func write(t *testing.T, dir string, export Export) {
	folder, err := results.Open(dir)
	testenv.NoError(t, err)
	defer folder.Close()
	testenv.NoError(t, export.Write(t.Context(), folder))
}

func open(t *testing.T, dir, name string) *os.File {
	file, err := os.Open(filepath.Join(dir, name))
	testenv.NoError(t, err)
	t.Cleanup(func() { file.Close() })
	return file
}

func readAll(t *testing.T, input io.Reader) [][]string {
	rows, err := csv.NewReader(input).ReadAll()
	testenv.NoError(t, err)
	return rows
}

// readParquet reads a file as CSV would, with a library that shares no code with the writer.
func readParquet(t *testing.T, file *os.File) [][]string {
	reader, err := otherparquet.NewFileReader(file)
	testenv.NoError(t, err)
	rows := [][]string{nil}
	for _, column := range reader.Columns() {
		rows[0] = append(rows[0], column.Name())
	}
	for {
		values, err := reader.NextRow()
		if errors.Is(err, io.EOF) {
			return rows
		}
		testenv.NoError(t, err)
		var row []string
		for _, name := range rows[0] {
			switch value := values[name].(type) {
			case []byte:
				row = append(row, string(value))
			case int32:
				row = append(row, time.Unix(int64(value)*86400, 0).UTC().Format(time.DateOnly))
			case float64:
				row = append(row, strconv.FormatFloat(value, 'f', -1, 64))
			default:
				row = append(row, fmt.Sprint(value))
			}
		}
		rows = append(rows, row)
	}
}

func TestIndependentReadersFindTheSameTablesInEveryFormat(t *testing.T) {
	job := prepare(t, "runs=10 days=80 by=node trajectories=true")
	plain, _ := run(t, job, results.CSV)
	packed, _ := run(t, job, results.Gzip)
	parquet, _ := run(t, job, results.Parquet)
	for _, table := range []string{"summary", "trajectories"} {
		want := readAll(t, open(t, plain, table+".csv"))
		unpacked, err := gzip.NewReader(open(t, packed, table+".csv.gz"))
		testenv.NoError(t, err)
		if len(want) <= 2*batchRows || !reflect.DeepEqual(readAll(t, unpacked), want) {
			t.Errorf("%s.csv.gz differs from the %d rows of the CSV file", table, len(want))
		}
		if !reflect.DeepEqual(readParquet(t, open(t, parquet, table+".parquet")), want) {
			t.Errorf("%s.parquet differs from the CSV file", table)
		}
	}
}

func TestHubverseQuantilesAreThoseOfWeeklySums(t *testing.T) {
	job := prepare(t, "runs=25 days=40")
	dir, _ := run(t, job, results.CSV)
	request := hubverse.Request{Model: "epi_1-net", Round: "2020-02-29", Targets: []string{"wk inc case=new_I", "prevalence"}}
	export, err := Hubverse(dir, Hub{Request: request, Weekly: true}, results.CSV)
	testenv.NoError(t, err)
	write(t, dir, export)
	all := simulate(t, job)
	origin := time.Date(2020, 2, 29, 0, 0, 0, 0, time.UTC)
	eachRow(t, dir, "model-output/epi_1-net/2020-02-29-epi_1-net", 3*4*2*23, func(_ int, r *results.Reader) {
		weeks := r.Int("horizon")
		if strings.Join(r.Header, " ") != "origin_date target horizon location target_end_date output_type output_type_id value" ||
			r.Text("origin_date") != "2020-02-29" || r.Text("output_type") != "quantile" || r.Text("target_end_date") != origin.AddDate(0, 0, 7*weeks).Format(time.DateOnly) {
			t.Errorf("horizon %d ends on %s, under %q", weeks, r.Text("target_end_date"), r.Header)
		}
		last := 41*slices.Index([]string{"total", "North", "South"}, r.Text("location")) + 9 + 7*weeks
		near(t, r, "value", quantile(collect(all, func(d direct) (sum float64) {
			if r.Text("target") == "prevalence" {
				return float64(d.rows[last][1] + d.rows[last][2] + d.rows[last][3])
			}
			for _, row := range d.rows[last-6 : last+1] {
				sum += float64(row[7])
			}
			return sum
		}), r.Float("output_type_id")), 1e-9)
	})
}

func TestSpreadsColumnsHoldEachRealizationFromDay1(t *testing.T) {
	job := prepare(t, "runs=3 days=15")
	dir, _ := run(t, job, results.CSV)
	export, err := Spread(dir, results.CSV)
	testenv.NoError(t, err)
	write(t, dir, export)
	rows := readAll(t, open(t, dir, "spread.csv"))
	want := simulate(t, job)[1].rows[16+14]
	if got := strings.Join(rows[0], " "); got != "sim_id location_code week day is_6pm S E I Ia R incidence pop" || len(rows) != 1+3*2*15 {
		t.Errorf("%d rows under %s", len(rows), got)
	}
	if got := rows[2*15+14]; strings.Join(got, " ") != fmt.Sprint("2 North 2 14 1 ", want[0], want[1], want[2], want[3], want[4], want[7], 4200) {
		t.Errorf("got %v for %v", got, want)
	}
}

func TestAnIndependentReaderFindsThePlacesInGeoJSON(t *testing.T) {
	dir, _ := run(t, prepare(t, ""), results.CSV)
	export, err := GeoJSON(dir)
	testenv.NoError(t, err)
	write(t, dir, export)
	text, err := io.ReadAll(open(t, dir, "places.geojson"))
	testenv.NoError(t, err)
	var places geojson.FeatureCollection
	testenv.NoError(t, places.UnmarshalJSON(text))
	second := places.Features[1]
	island := places.Features[4]
	if second.ID != "02" || second.Properties["name"] != "=1+1" || second.Properties["population"] != 1200.0 || !slices.Equal(second.Geometry.FlatCoords(), []float64{9.3, 45.6}) ||
		island.Geometry != nil || island.Properties["arrival_day"] != nil || island.Properties["reached"] != 0.0 {
		t.Errorf("got %s", text)
	}
}
