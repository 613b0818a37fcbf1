package prior_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/testenv"
)

var anyNumber = prior.Numbers(math.Inf(-1), math.Inf(1))

func read(text string, domain prior.Domain) (prior.Distribution, error) {
	tree, err := yamlfile.Parse("file.yaml", []byte("about: x\nvalue: "+text))
	if err != nil {
		return prior.Distribution{}, err
	}
	node, err := prior.Expand(tree.Get("value"))
	if err != nil {
		return prior.Distribution{}, err
	}
	return prior.Read(node.Object(prior.Keys), domain)
}

func TestDistributionsHaveTheirMoments(t *testing.T) {
	days := prior.Domain{High: 100, Whole: true, Read: (*yamlfile.Node).Number}
	for _, c := range []struct {
		text     string
		domain   prior.Domain
		mean, sd float64
	}{
		{"[1, 4]", anyNumber, 2.5, 3 / math.Sqrt(12)},
		{"[1, 6]", days, 3.5, math.Sqrt(35.0 / 12)},
		{"{distribution: log-uniform, low: 1, high: 2}", anyNumber, 1 / math.Ln2, math.Sqrt(1.5/math.Ln2 - 1/(math.Ln2*math.Ln2))},
		{"{distribution: normal, mean: -3, sd: 2}", anyNumber, -3, 2},
		{"{distribution: normal, mean: 0, sd: 1, low: 0}", anyNumber, math.Sqrt(2 / math.Pi), math.Sqrt(1 - 2/math.Pi)},
		{"{distribution: lognormal, mean: 3, sd: 1}", anyNumber, 3, 1},
		{"{distribution: Gamma, mean: 3, sd: 1, low: -1}", anyNumber, 3, 1},
		{"{distribution: beta, mean: 0.2, sd: 0.1}", prior.Numbers(0, 1), 0.2, 0.1},
	} {
		d, err := read(c.text, c.domain)
		if err != nil {
			t.Fatal(err)
		}
		values := make([]float64, 6000)
		for i := range values {
			values[i] = d.Quantile((float64(i) + 0.5) / float64(len(values)))
		}
		if mean, sd := stat.PopMeanStdDev(values, nil); !testenv.Within(mean/c.mean, 1, 1e-3) || !testenv.Within(sd/c.sd, 1, 2e-3) {
			t.Errorf("%s: mean %v and sd %v, want %v and %v", c.text, mean, sd, c.mean, c.sd)
		}
	}
}

func TestBadDistributionsAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"3":                         "this is no distribution",
		"[1, 2, 3]":                 "this is no distribution",
		"[2, 1]":                    "not below the high one",
		"{low: 1}":                  "high",
		"{mean: 1, sd: 1}":          "no mean or sd",
		"{distribution: lognormol}": `did you mean "lognormal"`,
		"{distribution: loguniform, low: 0, high: 1}":      "down to 0",
		"{distribution: gamma, mean: -1, sd: 1}":           "mean above 0",
		"{distribution: beta, mean: 0.5, sd: 0.5}":         "sd below",
		"{distribution: normal, mean: 0, sd: 1, low: 100}": "outside its bounds",
	} {
		if _, err := read(text, anyNumber); !fault.Is(err) || !strings.HasPrefix(err.Error(), "file.yaml:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestWhateverIsAcceptedStaysWithinItsBounds(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		low := rapid.Float64Range(-2, 1).Draw(r, "low")
		high := rapid.Float64Range(0, 50).Draw(r, "high")
		d, err := read(fmt.Sprintf("{distribution: %s, mean: %v, sd: %v, low: %v, high: %v}",
			rapid.SampledFrom([]string{"normal", "lognormal", "gamma", "beta"}).Draw(r, "family"),
			float64(rapid.IntRange(0, 200).Draw(r, "mean"))/100, float64(rapid.IntRange(0, 999).Draw(r, "sd"))/1000, low, high), anyNumber)
		if err != nil {
			return
		}
		for _, p := range []float64{1e-15, 0.3, 1 - 1e-15} {
			if value := d.Quantile(p); !(value >= low && value <= high) {
				r.Fatalf("quantile %v is %v", p, value)
			}
		}
	})
}
