package fault

import (
	"errors"
	"slices"
	"testing"
)

func TestSubjectsSurviveLocatingAndRespelling(t *testing.T) {
	err := New("the step is too long", "use `steps_per_day` 20, or `method` rk4", Option("steps_per_day"), Option("method"))
	err = Locate(About(err, Transition(2)), Position{"s.yaml", 4})
	spell := func(option string) string { return map[string]string{"steps_per_day": "--steps-per-day"}[option] }
	err = Rewrite(err, func(bad *Error) *Error { return bad.Respelled(spell) })
	if want := "s.yaml:4: the step is too long; use --steps-per-day 20, or `method` rk4"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
	bad, _ := errors.AsType[*Error](err)
	if want := []Subject{Option("method"), Transition(2)}; !slices.Equal(bad.Subjects, want) {
		t.Errorf("the subjects are %v, want %v", bad.Subjects, want)
	}
	if got := bad.SubjectsOf(KindTransition); len(got) != 1 || got[0].Index != 2 {
		t.Errorf("the transitions are %v", got)
	}
}
