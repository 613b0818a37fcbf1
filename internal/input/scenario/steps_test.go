package scenario

import (
	"fmt"
	"math"
	"testing"
)

// In SIR, steps of length dt turn the growth rate r = beta - gamma into log(1 + r dt) / dt.
func TestAutoTakesTheFewestStepsThatKeepGrowthWithinOnePercent(t *testing.T) {
	var all []*Scenario
	want := 0
	for _, beta := range []float64{0.45, 1} {
		s := mustLoadText(t, fmt.Sprintf(`{model: sir, population: 1e9, steps_per_day: Auto,
  parameters: {beta: %v, gamma: 1/3}, introduce: {compartment: I, count: 1}}`, beta))
		r := beta - 1.0/3
		for want = 2; math.Log(1+r/float64(want))*float64(want) < 0.99*r; {
			want += 2
		}
		if resolved := s.Tree().Get("steps_per_day").Value; s.StepsPerDay != want || resolved != fmt.Sprint(want) {
			t.Errorf("beta %v takes %d steps, resolved as %s, want %d", beta, s.StepsPerDay, resolved, want)
		}
		all = append(all, s)
	}
	ShareSteps(all)
	if all[0].StepsPerDay != want {
		t.Errorf("the slower epidemic shares %d steps, want %d", all[0].StepsPerDay, want)
	}
}

func TestAutoDoesNotRefuseAScenarioForEquations(t *testing.T) {
	if s := mustLoadText(t, "{model: si2r2, population: 100, steps_per_day: auto}"); s.StepsPerDay != DefaultStepsPerDay {
		t.Errorf("got %d steps", s.StepsPerDay)
	}
}
