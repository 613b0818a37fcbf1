package calibrate

import (
	"math"
	"slices"
)

const daysInWeek = 7

// moments are the mean and the variance of a logarithm.
type moments struct{ mean, variance float64 }

// outlook is what a filter makes of a series.
type outlook struct {
	// weeks has the logarithm of the expected count of each week: those seen, in hindsight, and then those ahead.
	weeks []moments
	// noiseVariance is that of the logarithm of a large count about its expected value.
	noiseVariance float64
	// logR is that of the last week seen.
	logR          moments
	outliers      []int
	logLikelihood float64
}

// renewal says how one run of the renewal filter moves.
type renewal struct {
	ForecastSettings
	noise float64
	// susceptible, unless 0, is the number of reports that there would be if all who are left after the last week
	// seen were infected.
	susceptible float64
}

const (
	// initialSpread is the standard deviation of log R before the first count, if a generation takes a week.
	initialSpread = 0.5
	// unknownLevel is the standard deviation of a logarithm of which nothing is known.
	unknownLevel = 2.0
)

// run filters a series, and runs on for some weeks. The infections of day t, dated by their reports, are
//
//	I(t) = R(t) Σ Generation[k-1] I(t - k)
//
// which is the renewal form of a compartment model. The state has the logarithms of I, of R, and of the share that is
// reported, which changes only by a jump. It is linearised at its mean, as in an extended Kalman filter.
func (m renewal) run(r reports, ahead int) outlook {
	var k kalman
	first := r.firstSeen()
	// The same change in growth takes a larger change in R where generations are longer.
	generations := meanLag(m.Generation) / daysInWeek
	logR := &gaussian{}
	reported := &gaussian{}
	k.shock(logR, initialSpread*generations)
	days := m.history(&k, logR, (r.values[first]+r.offset/2)/daysInWeek)
	weeks := make([]*gaussian, first, len(r.values)+ahead)
	susceptible := m.susceptible + sumSeen(r.values)
	var current moments
	for week := first; week < len(r.values)+ahead; week++ {
		expected := m.advance(days, logR)
		expected.add(1, reported)
		weeks = append(weeks, expected)
		if week < len(r.values) {
			k.observe(r, week, m.noise, expected, reported, slices.Concat(days, weeks[first:], []*gaussian{logR, reported}))
			current = moments{logR.mean, logR.variance()}
		}

		logR.scale(m.Persistence)
		logR.mean -= m.Pull * generations * excess(weeks[first:])
		k.shock(logR, m.Step*generations)
		if m.susceptible > 0 {
			// R falls in proportion to the susceptible. Each week takes at most half of them.
			used := math.Exp(expected.mean)
			if week < len(r.values) {
				used = sumSeen(r.values[week : week+1])
			}
			left := max(susceptible-used, susceptible/2)
			logR.mean += math.Log(left / susceptible)
			susceptible = left
		}
	}
	o := k.outlook(weeks, first, m.noise)
	o.logR = current
	return o
}

// outlook returns the end of a run, whose weeks start with the first that was seen. Those before it are given its value.
func (k *kalman) outlook(weeks []*gaussian, first int, noise float64) outlook {
	o := outlook{weeks: make([]moments, len(weeks)), noiseVariance: noise * noise, outliers: k.outliers, logLikelihood: k.logLikelihood}
	for week := range weeks {
		known := weeks[max(week, first)]
		o.weeks[week] = moments{known.mean, known.variance()}
	}
	return o
}

// excess is how far the last of some weeks lies above their mean, as a share of that mean.
func excess(weeks []*gaussian) float64 {
	last := weeks[len(weeks)-1].mean
	sum := 0.0
	for _, week := range weeks {
		sum += math.Exp(week.mean - last)
	}
	return min(float64(len(weeks))/sum-1, mostExcess)
}

// mostExcess keeps a steep wave from being pulled down as soon as it starts.
const mostExcess = 2

// history returns the log infections of a generation's days before the first week, the latest first. They grew as
// log R says, to about so many a day in the middle of that week.
func (m renewal) history(k *kalman, logR *gaussian, daily float64) []*gaussian {
	level := &gaussian{mean: math.Log(daily)}
	k.shock(level, unknownLevel)
	growth := 1 / meanLag(m.Generation)
	days := make([]*gaussian, len(m.Generation))
	for back := range days {
		days[back] = &gaussian{}
		days[back].add(1, level)
		days[back].add(-growth*float64(back+1+daysInWeek/2), logR)
	}
	return days
}

// advance moves the days on by a week, and returns the logarithm of the week's infections.
func (m renewal) advance(days []*gaussian, logR *gaussian) *gaussian {
	// sizes are the days' infections, in units of the latest day's.
	sizes := make([]float64, len(days))
	for back, day := range days {
		sizes[back] = math.Exp(day.mean - days[0].mean)
	}
	unit := days[0].mean
	week := &gaussian{}
	today := &gaussian{}
	total := 0.0
	for range daysInWeek {
		force := 0.0
		for back, weight := range m.Generation {
			force += weight * sizes[back]
		}
		// The derivative of the logarithm of a sum by that of a term is the term's share of the sum.
		today.loads = append(today.loads[:0], logR.loads...)
		for back, weight := range m.Generation {
			today.addLoads(weight*sizes[back]/force, days[back])
		}
		size := force * math.Exp(logR.mean)
		today.mean = unit + math.Log(size)
		week.addLoads(size, today)
		total += size

		oldest := days[len(days)-1]
		copy(days[1:], days)
		copy(sizes[1:], sizes)
		days[0] = today
		sizes[0] = size
		today = oldest
	}
	week.scale(1 / total)
	week.mean = unit + math.Log(total)
	return week
}

// meanLag returns the mean of a generation time, whose weights are those of the lags from 1.
func meanLag(weights []float64) (mean float64) {
	for i, weight := range weights {
		mean += float64(1+i) * weight
	}
	return mean
}

func sumSeen(counts []float64) (sum float64) {
	for _, count := range counts {
		if !math.IsNaN(count) {
			sum += count
		}
	}
	return sum
}

// following says how one run of the ratio filter moves.
type following struct {
	// step is the weekly standard deviation of the log ratio.
	step, noise float64
}

const (
	// The drift of a log ratio keeps driftPersistence of itself each week, and takes steps of driftShare times the ratio's.
	driftPersistence = 0.7
	driftShare       = 0.4
)

// run filters a series as a multiple of a leader, whose weeks run on past it. The logarithm of the ratio walks, with a
// damped drift.
func (m following) run(r reports, leader []moments) outlook {
	var k kalman
	first := r.firstSeen()
	ratio := &gaussian{mean: math.Log(r.values[first]+r.offset/2) - leader[first].mean}
	drift := &gaussian{}
	k.shock(ratio, unknownLevel)
	k.shock(drift, driftShare*m.step)
	weeks := make([]*gaussian, first, len(leader))
	for week := first; week < len(leader); week++ {
		drift.scale(driftPersistence)
		k.shock(drift, driftShare*m.step)
		ratio.add(1, drift)
		k.shock(ratio, m.step)
		expected := &gaussian{mean: leader[week].mean}
		expected.add(1, ratio)
		weeks = append(weeks, expected)
		if week < len(r.values) {
			k.observe(r, week, m.noise, expected, ratio, append([]*gaussian{ratio, drift}, weeks[first:]...))
		}
	}
	o := k.outlook(weeks, first, m.noise)
	for week := len(r.values); week < len(leader); week++ {
		o.weeks[week].variance += leader[week].variance
	}
	return o
}
