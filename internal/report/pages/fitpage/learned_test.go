package fitpage

import (
	"testing"
)

func TestThePageSaysWhenRCrossedOne(t *testing.T) {
	for want, numbers := range map[string][]float64{
		"":                                  {2, 1.5},
		" It first fell below 1 on day 1.":  {2, 0.8, 1.1, 0.9},
		" It has been above 1 since day 2.": {0.9, 0.8, 1.1, 1.4},
		" It first fell below 1 on day 1. It has been above 1 since day 4.": {2, 0.8, 1.1, 0.9, 1.3},
	} {
		if got := new(learned).crossings(numbers); got != want {
			t.Errorf("%v: got %q, want %q", numbers, got, want)
		}
	}
}
