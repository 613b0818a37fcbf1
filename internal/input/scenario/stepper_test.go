package scenario

import (
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestTheLineageStepperIsChosenWhereItAppliesAndHelps(t *testing.T) {
	load := func(keys string) *Scenario {
		return testenv.Must(Load(testenv.Must(yamlfile.Parse("s.yaml", []byte("model: sir\npopulation: 100000\n"+keys))), Options{}))
	}
	for _, c := range []struct{ first, second, stepper, whyNot string }{
		{"initial: {I: 10}", "initial: {I: 10%}", LineageStepper, ""},
		{"initial: {I: 10%}", "initial: {I: 10%}", "", "10,000 are on day 0"},
		{"stepper: plain", "stepper: plain", PlainStepper, ""},
		{"initial: {I: 10}", "migration: {S: 0.1}", "", "migration"},
	} {
		first, second := load(c.first), load(c.second)
		whyNot := ChooseStepper(first, second)
		if first.Stepper != c.stepper || second.Stepper != c.stepper || !strings.Contains(whyNot, c.whyNot) || (whyNot == "") != (c.whyNot == "") {
			t.Errorf("%+v: got %q and %q, because %q", c, first.Stepper, second.Stepper, whyNot)
		}
	}
}
