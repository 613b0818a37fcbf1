package stats

import (
	"encoding/json"
	"math"
)

// AsMean is an interval whose JSON keys are mean, low and high. What is unknown is null.
type AsMean struct{ Interval }

// AsValue is an interval whose JSON keys are value, low and high. What is unknown is null.
type AsValue struct{ Interval }

type meanKeys struct {
	Estimate *float64 `json:"mean"`
	Low      *float64 `json:"low"`
	High     *float64 `json:"high"`
}

type valueKeys struct {
	Estimate *float64 `json:"value"`
	Low      *float64 `json:"low"`
	High     *float64 `json:"high"`
}

// MarshalJSON implements [json.Marshaler].
func (i AsMean) MarshalJSON() ([]byte, error) {
	return json.Marshal(meanKeys{orNull(i.Estimate), orNull(i.Low), orNull(i.High)})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (i *AsMean) UnmarshalJSON(data []byte) error {
	var read meanKeys
	err := json.Unmarshal(data, &read)
	i.Interval = Interval{orNaN(read.Estimate), orNaN(read.Low), orNaN(read.High)}
	return err
}

// MarshalJSON implements [json.Marshaler].
func (i AsValue) MarshalJSON() ([]byte, error) {
	return json.Marshal(valueKeys{orNull(i.Estimate), orNull(i.Low), orNull(i.High)})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (i *AsValue) UnmarshalJSON(data []byte) error {
	var read valueKeys
	err := json.Unmarshal(data, &read)
	i.Interval = Interval{orNaN(read.Estimate), orNaN(read.Low), orNaN(read.High)}
	return err
}

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}
