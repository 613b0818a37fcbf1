package scenario

import (
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

// ShiftKey declares the key shift.
var ShiftKey = schema.Optional("shift", schema.Object(shiftKeys), "Moves in time the parameters, drawn values and interventions that hold from a day on.")

var shiftKeys = schema.Keys{
	schema.Required("from", schema.Day, "The first day whose rates and restrictions move, or its date."),
	schema.Required("days", schema.Int, "How far they move: -7 is a week earlier."),
}

// shift moves all that holds from a day on by some days. Moved earlier, it replaces what held on the days before.
// Moved later, it leaves those in force for longer. The zero value moves nothing.
type shift struct{ from, days int }

// apply returns a period as it is after the shift, and whether it still has a day.
func (s shift) apply(period metapop.Period) (metapop.Period, bool) {
	if s.days == 0 {
		return period, true
	}
	move := func(day int) int {
		if day >= s.from {
			return day + s.days
		}
		return min(day, s.from+s.days)
	}
	moved := metapop.Period{From: move(period.From), Until: move(period.Until)}
	return moved, moved.Until == 0 || moved.From < moved.Until
}

// readShift moves the parameters and the interventions. The values that are drawn follow as they are read.
func (s *Scenario) readShift(node *yamlfile.Node) (err error) {
	f := node.Object(shiftKeys)
	f.Int("days", &s.shift.days)
	if f.Err() != nil {
		return f.Err()
	}
	if s.shift.from, err = s.Day(f.Get("from")); err != nil {
		return err
	}
	if target := s.shift.from + s.shift.days; min(s.shift.from, target) < 1 || max(s.shift.from, target) > metapop.MaxDays {
		return fault.New(fmt.Sprintf("day %d cannot move to day %d", s.shift.from, target), "keep both after day 0")
	}
	s.Parameters = shifted(s.shift, s.Parameters, func(setting *metapop.Setting) *metapop.Period { return &setting.Period })
	s.Interventions = shifted(s.shift, s.Interventions, func(v *metapop.Intervention) *metapop.Period { return &v.Period })
	return nil
}

// shifted returns those of some items that last through a shift, with their periods moved.
func shifted[T any](by shift, items []T, periodOf func(*T) *metapop.Period) (moved []T) {
	for _, item := range items {
		if period, lasts := by.apply(*periodOf(&item)); lasts {
			*periodOf(&item) = period
			moved = append(moved, item)
		}
	}
	return moved
}
