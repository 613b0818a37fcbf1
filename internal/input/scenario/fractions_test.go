package scenario

import (
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
)

func TestSharesAreNotTakenForPeopleInSilence(t *testing.T) {
	for text, want := range map[string]string{
		"population: 1000000\ninitial: {I: 0.001}":                       "s.yaml:2: I gets 0.001 people, which is less than one, and not a share of the 1,000,000 residents; for that share write 0.1%",
		"population: 1000000\ninitial: {I: 5, R: 0.3}":                   "write 30% under initial, or give 300,000 people",
		"population: 1000\nintroduce: {compartment: I, count: 1/100}":    "s.yaml:2: I gets 0.01 people",
		"population: 5000\ninitial: {S: 97, I: 3}":                       "s.yaml:2: the initial counts of the population add up to 100 people, but 5,000 live there",
		"population: 1000\ninitial: {I: 5, R: 0.01%}":                    "s.yaml:2: 0.01% of 1,000 residents rounds to nobody",
		"population: 1\ninitial: {S: 0.99, I: 0.01}":                     "",
		"population: 100\ninitial: {S: 97, I: 3}":                        "",
		"population: 1000\ninitial: {I: 2.5, R: 30%, E: 0}":              "",
		"population: 9\nmodel: {equations: {y: -y}}\ninitial: {y: 0.25}": "",
	} {
		got := strings.Join(fault.Lines(mustLoadText(t, text).Warnings), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}
