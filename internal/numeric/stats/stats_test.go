package stats

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func nearInterval(t *testing.T, got, want Interval, tolerance float64) {
	t.Helper()
	testenv.Near(t, "estimate", got.Estimate, want.Estimate, tolerance)
	testenv.Near(t, "low", got.Low, want.Low, tolerance)
	testenv.Near(t, "high", got.High, want.High, tolerance)
}

// Student's sleep data, for which R's t.test(paired = TRUE) gives 1.58 from 0.7001142 to 2.4598858.
func TestTheIntervalIsThatOfStudentsPairedTest(t *testing.T) {
	first := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}
	second := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
	got := Mean(Differences(second, first))
	nearInterval(t, got, Interval{1.58, 0.7001142, 2.4598858}, 1e-6)
	if !got.ExcludesZero() || !Mean(Differences(first, second)).ExcludesZero() || Mean(first).ExcludesZero() {
		t.Error("both differences exclude zero, and the first sample's mean does not")
	}
}

// Newcombe (1998) gives 0.2553 to 0.3662 for 81 of 263.
func TestWilsonsIntervalIsThePublishedOne(t *testing.T) {
	nearInterval(t, Wilson(81, 263), Interval{81.0 / 263, 0.2553, 0.3662}, 1e-4)
}

func TestQuantilesInterpolateUnlessTheyAreWeighted(t *testing.T) {
	values := []float64{40, 10, 20, 80}
	nearInterval(t, Central(values), Interval{30, 10.75, 77}, 1e-12)
	nearInterval(t, NewWeighted(values, nil).Central(), Interval{20, 10, 80}, 0)
	nearInterval(t, NewWeighted(values, []float64{60, 1, 37, 2}).Central(), Interval{40, 20, 40}, 0)
	testenv.Near(t, "the greatest", Quantile([]int64{1, 5}, 1), 5, 0)
	if values[0] != 40 || !math.IsNaN(Central(nil).Estimate) {
		t.Errorf("the values became %v, and the median of none is %v", values, Central(nil))
	}
}

func TestWhatIsUnknownIsNullInJSON(t *testing.T) {
	type stored struct {
		M AsMean
		V AsValue
	}
	for want, values := range map[string][]float64{
		`{"M":{"mean":null,"low":null,"high":null},"V":{"value":null,"low":null,"high":null}}`: nil,
		`{"M":{"mean":3,"low":null,"high":null},"V":{"value":3,"low":null,"high":null}}`:       {3},
		`{"M":{"mean":3,"low":3,"high":3},"V":{"value":3,"low":3,"high":3}}`:                   {3, 3},
	} {
		text := testenv.Must(json.Marshal(stored{AsMean{Mean(values)}, AsValue{Mean(values)}}))
		var back stored
		testenv.NoError(t, json.Unmarshal(text, &back))
		if again := testenv.Must(json.Marshal(back)); string(text) != want || string(again) != want {
			t.Errorf("%v gives %s, and then %s", values, text, again)
		}
	}
}
