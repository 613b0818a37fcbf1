package table

import (
	"bytes"
	"encoding/csv"
	"math"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestWrittenTextIsNoFormulaAndReadsBack(t *testing.T) {
	names := []string{"=1+1", "@SUM(A1)", "-cmd", "+39 02", "'=guarded", "'s-Hertogenbosch", "<script>", "a'; b", `say "no", twice`, "two\nlines", "-5"}
	var b bytes.Buffer
	w := NewWriter(&b)
	w.Text("name", "n")
	w.EndRow()
	for i, name := range names {
		w.Text(name)
		w.Float(float64(i))
		w.EndRow()
	}
	testenv.NoError(t, w.Flush())
	records, err := csv.NewReader(bytes.NewReader(b.Bytes())).ReadAll()
	testenv.NoError(t, err)
	r, err := NewReader("t", &b, Options{})
	testenv.NoError(t, err)
	for i, name := range names {
		if cell := records[i+1][0]; strings.ContainsAny(cell[:1], "=+-@") && cell != "-5" {
			t.Errorf("%q is written as %q", name, cell)
		}
		if !r.Next() || r.Text(0) != name {
			t.Errorf("%q reads back as %q", name, r.Text(0))
		}
	}
}

func TestFloatsAreWrittenPlainly(t *testing.T) {
	for want, x := range map[string]float64{"3000000000": 3e9, "0.000125": 1.25e-4, "1e-07": 1e-7, "1e+20": 1e20, "0": math.Copysign(0, -1), "": math.NaN()} {
		if got := string(AppendFloat(nil, x)); got != want {
			t.Errorf("%v is written as %q, want %q", x, got, want)
		}
	}
}
