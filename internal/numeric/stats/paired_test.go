package stats

import (
	"encoding/json"
	"math"
	"testing"
)

// Student's sleep data, for which R's t.test(paired = TRUE) gives 1.58 from 0.7001142 to 2.4598858.
func TestTheIntervalIsThatOfStudentsPairedTest(t *testing.T) {
	first := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}
	second := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
	got := Mean(Differences(second, first))
	if math.Abs(got.Mean-1.58)+math.Abs(got.Low-0.7001142)+math.Abs(got.High-2.4598858) > 1e-6 || !got.ExcludesZero() {
		t.Errorf("got %+v", got)
	}
}

func TestWhatIsUnknownIsNullInJSON(t *testing.T) {
	for want, values := range map[string][]float64{
		`{"mean":null,"low":null,"high":null}`: nil,
		`{"mean":3,"low":null,"high":null}`:    {3},
		`{"mean":3,"low":3,"high":3}`:          {3, 3},
	} {
		text, err := json.Marshal(Mean(values))
		var back Interval
		if err != nil || string(text) != want || json.Unmarshal(text, &back) != nil || back.Bounded() != (len(values) > 1) {
			t.Errorf("%v gives %s (%v), which reads as %+v", values, text, err, back)
		}
	}
}
