package results

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestEveryFormatGivesBackWhatWasWritten(t *testing.T) {
	names := []string{"=1+1", "'=x", "a'; b", "two\nlines", `"NA", 1e3`, "015146", "Cantù", ""}
	header := []string{"name", "day", "date", "value", "extinct"}
	start := time.Date(1969, 12, 1, 0, 0, 0, 0, time.UTC)
	value := func(i int) float64 { return []float64{math.NaN(), float64(i) / 7, -3, 1e-9}[i%4] }
	const rows = 2*flushRows + 100
	for _, format := range []Format{CSV, Gzip, Parquet} {
		t.Run(format.String(), func(t *testing.T) {
			folder, err := Create(Options{Dir: t.TempDir(), Format: format}, Manifest{})
			testenv.NoError(t, err)
			defer folder.Close()
			testenv.NoError(t, folder.WriteBigTable("t", header, func(table *Table) error {
				batch := table.NewRows()
				for i := range rows {
					r := &table.Rows
					if i >= rows-50 {
						r = batch
					}
					r.Text(names[i/3%len(names)])
					r.Int(int64(i))
					r.Date(start.AddDate(0, 0, i))
					r.Float(value(i))
					r.Bool(i%2 == 0)
					r.EndRow()
				}
				return table.Append(batch)
			}))
			i := 0
			testenv.NoError(t, ReadTable(folder.Dir, "t", func(r *Reader) bool {
				if !slices.Equal(r.Header, header) || r.Text("name") != names[i/3%len(names)] || r.Int("day") != i ||
					r.Text("date") != start.AddDate(0, 0, i).Format(time.DateOnly) ||
					math.Float64bits(r.Float("value")) != math.Float64bits(value(i)) || (r.Text("extinct") == "true") != (i%2 == 0) {
					t.Fatalf("row %d is %q under %q", i, r.cells, r.Header)
				}
				i++
				return true
			}))
			if i != rows {
				t.Errorf("read %d rows of %d", i, rows)
			}
		})
	}
}

func TestRoundedNumbersAreWrittenAsOthers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		decimals := rapid.IntRange(0, 15).Draw(t, "decimals")
		for _, x := range rapid.SliceOfN(rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 1), rapid.Float64Range(0, 1e13)), 100, 100).Draw(t, "numbers") {
			var fast, plain Rows
			fast.Rounded(decimals, x)
			plain.Float(Round(x, decimals))
			if string(fast.text) != string(plain.text) {
				t.Fatalf("%v is written %s, and not %s", x, fast.text, plain.text)
			}
		}
	})
}

func TestADamagedTableIsRefused(t *testing.T) {
	for _, format := range []Format{CSV, Gzip, Parquet} {
		dir := t.TempDir()
		testenv.NoError(t, os.WriteFile(filepath.Join(dir, format.File("t")), []byte("a,b\n1,2\n3\n"), 0o666))
		refused(t, ReadTable(dir, "t", func(*Reader) bool { return true }), "damaged")
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestATableReportsAFailedWrite(t *testing.T) {
	for _, format := range []Format{CSV, Gzip, Parquet} {
		err := Encode(format, []string{"a"}, func(table *Table) error {
			table.Int(1)
			table.EndRow()
			return nil
		})(fullDisk{})
		if !errors.Is(err, errFull) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}
