package stats

import "fmt"

// Spell writes the mean and, if it is known, the interval, with a function that writes one number.
func (i Interval) Spell(number func(float64) string) string {
	if !i.Bounded() || i.Low == i.High {
		return number(i.Mean)
	}
	return fmt.Sprintf("%s (%s to %s)", number(i.Mean), number(i.Low), number(i.High))
}
