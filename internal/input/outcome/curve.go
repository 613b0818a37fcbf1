package outcome

// Curve is the number of infections up to the end of each day, from day 0.
type Curve []float64

// NewCurve adds up the infections of days 0 to days.
func NewCurve(days int, incidence func(day int) float64) Curve {
	curve := make(Curve, days+1)
	total := 0.0
	for day := range curve {
		total += incidence(day)
		curve[day] = total
	}
	return curve
}

// Growing reports whether the epidemic's size is still growing: its last week has more than 2% of all its infections.
// That holds for some time after the peak too, since a restriction that only delays an epidemic seems to avert
// infections until it is nearly over.
func (c Curve) Growing() bool {
	const week, share = 7, 0.02
	last := len(c) - 1
	return c[last]-c[max(last-week, 0)] > share*c[last]
}

// DaysGained returns how far a restricted epidemic lags behind its baseline on the last day: the days since the
// baseline had as many infections. It is negative where the restricted one is ahead. It is defined only if either
// is [Curve.Growing], because the distance between two flat curves is arbitrary.
func DaysGained(baseline, restricted Curve) (days float64, defined bool) {
	last := len(baseline) - 1
	level := min(baseline[last], restricted[last])
	return restricted.passes(level) - baseline.passes(level), baseline.Growing() || restricted.Growing()
}

// passes returns the last moment at which the curve is at or below a level, by linear interpolation between days.
func (c Curve) passes(level float64) float64 {
	for day, infections := range c {
		if infections <= level {
			continue
		}
		if day == 0 {
			return 0
		}
		return float64(day) - (infections-level)/(infections-c[day-1])
	}
	return float64(len(c) - 1)
}

// Unfinished reports whether so many growing epidemics, of so many in all, put a mean benefit in doubt. Most
// ensembles have a few that start very late.
func Unfinished(growing, all int) bool { return growing > 0 && 10*growing >= all }
