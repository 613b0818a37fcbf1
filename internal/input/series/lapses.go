package series

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/fault"
)

const (
	// leastLapse is the smallest total whose fall to 0 is no mere correction.
	leastLapse = 10
	// leastLapseShare is the least share of a sum that a place must hold for its lapse to count.
	leastLapseShare = 0.01
)

// lapse is some days on which a running total is written as 0, because its publisher gave no number.
type lapse struct {
	track *track
	// from is the first such day, and until the day on which the total comes back, or the greatest int.
	from, until int
	// held is the total before.
	held float64
}

func (l lapse) isFinal() bool { return l.until == math.MaxInt }

func (l lapse) covers(t *track, day int) bool { return l.track == t && day >= l.from && day < l.until }

func (l lapse) describe(column string) string {
	cause := fmt.Sprintf("cumulative %q%s falls from %.10g to 0 on %s", column, l.track.of(), l.held, spell(l.from))
	if l.isFinal() {
		return cause + " and stays there, as if it were no longer counted"
	}
	return cause + " and is back on " + spell(l.until)
}

// lapses finds those of a column.
func (s *Series) lapses(at int) (lapses []lapse) {
	if s.kind(at) != Cumulative {
		return nil
	}
	for _, t := range s.tracks {
		for _, l := range t.fallsToZero(at) {
			if !t.place.placeholder && s.lowersTheSum(l, at) {
				lapses = append(lapses, l)
			}
		}
	}
	return lapses
}

// fallsToZero leaves out a total that starts again from 0, as at a new season: that is a fall like any other.
func (t *track) fallsToZero(at int) (falls []lapse) {
	var open *lapse
	previous := 0.0
	for _, r := range t.rows {
		switch total := r.values[at]; {
		case math.IsNaN(total):
			continue
		case total == 0 && previous >= leastLapse:
			open = &lapse{track: t, from: r.day, until: math.MaxInt, held: previous}
		case total != 0 && open != nil:
			open.until = r.day
			if total >= open.held/2 {
				falls = append(falls, *open)
			}
			open = nil
		}
		previous = r.values[at]
	}
	if open != nil {
		falls = append(falls, *open)
	}
	return falls
}

// lowersTheSum tells a lapse from cases that were moved to other places, such as those not assigned before.
func (s *Series) lowersTheSum(l lapse, at int) bool {
	var before, after float64
	for _, t := range s.tracks {
		before += t.numberBefore(l.from, at)
		after += t.numberBefore(l.from+1, at)
	}
	return l.held >= leastLapseShare*before && (len(s.tracks) == 1 || before-after >= l.held/2)
}

// duringLapse returns the value that stands for a 0 of a lapse.
func (c *columnSum) duringLapse(l lapse) (float64, error) {
	s := c.series
	switch {
	case s.query.KeepMissing:
		return math.NaN(), nil
	case l.isFinal() || s.query.Negatives == Refuse:
		column := s.file.columns[c.at]
		return 0, fault.At(column.path, 0, l.describe(column.name), "correct it, or give `to` "+spell(l.from-s.Period), optionTo)
	}
	return l.held, nil
}
