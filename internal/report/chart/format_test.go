package chart

import "testing"

func TestAnAxisWritesMillionsBriefly(t *testing.T) {
	if got := (Axis{}).brief(2_905_692); got != "2.91M" {
		t.Errorf("got %q", got)
	}
}
