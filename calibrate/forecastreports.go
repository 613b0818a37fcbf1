package calibrate

import (
	"math"
	"slices"
)

// reports is a series of weekly counts, or of rates, as the filters see it.
type reports struct {
	// values are NaN for a week that is missing or left out. skipped are the weeks that were left out as faulty.
	values  []float64
	skipped []int
	// whole tells counts from rates. Only counts have the noise of counting.
	whole bool
	// screened is as in [ForecastProblem].
	screened bool
	// offset is added before a logarithm is taken, so that 0 has one.
	offset float64
}

// newReports leaves out the weeks that say nothing of the epidemic: negative weeks, a week or two of zeros after a count
// too large for that to be chance, and the zeros before a large first count.
func newReports(counts []float64) reports {
	const longestPause = 2
	r := reports{values: slices.Clone(counts), offset: 1}
	r.whole = !slices.ContainsFunc(counts, func(count float64) bool { return count > 0 && count != math.Round(count) })
	large := 20.0
	if !r.whole {
		positive := slices.DeleteFunc(slices.Clone(counts), func(count float64) bool { return !(count > 0) })
		mean := sumSeen(positive) / float64(len(positive))
		r.offset = mean / 100
		large = mean / 2
	}
	start := slices.IndexFunc(counts, func(count float64) bool { return count > 0 })
	if start < 0 || counts[start] < large {
		start = 0
	}
	previous := 0.0
	zeros := 0
	for week, count := range counts {
		switch {
		case count > 0:
			previous = count
			zeros = 0
		case count == 0:
			zeros++
		}
		isFaulty := count < 0 || count == 0 && previous >= large && zeros <= longestPause
		if isFaulty {
			r.skipped = append(r.skipped, week)
		}
		if isFaulty || week < start {
			r.values[week] = math.NaN()
		}
	}
	return r
}

func (r reports) firstSeen() int {
	return slices.IndexFunc(r.values, func(count float64) bool { return !math.IsNaN(count) })
}

// quantile returns the report that lies so many standard deviations from the median, given the moments of its logarithm
// without the noise of counting. That noise is added on the scale of square roots, where its variance is constant.
func (r reports) quantile(week moments, score float64) float64 {
	value := math.Exp(week.mean + score*math.Sqrt(week.variance))
	if !r.whole {
		return value
	}
	median := math.Exp(week.mean / 2)
	distance := math.Hypot(math.Sqrt(value)-median, score*math.Sqrt(clustering)/2)
	root := max(0, median+math.Copysign(distance, score))
	return math.Round(root * root)
}

// commonCourse holds, for each week, the sums from which the mean growth of all places but one follows.
type commonCourse struct {
	// growths and weights are by place, and then by week.
	growths, weights [][]float64
	// growth and weight are their weighted sum and their sum, by week.
	growth, weight []float64
}

// newCommonCourse takes each place's growth in logarithms from each week to the next, and weighs it by the square
// root of its size. It limits the growth to near the median of the places, so that no backlog spreads to the others.
func newCommonCourse(places []reports) *commonCourse {
	const mostFromMedian = 0.5
	weeks := len(places[0].values)
	c := &commonCourse{growth: make([]float64, weeks), weight: make([]float64, weeks)}
	for range places {
		c.growths = append(c.growths, make([]float64, weeks))
		c.weights = append(c.weights, make([]float64, weeks))
	}
	for week := 1; week < weeks; week++ {
		var seen []float64
		for p, r := range places {
			before, now := r.values[week-1], r.values[week]
			if before+now > 0 {
				c.growths[p][week] = math.Log((now + r.offset) / (before + r.offset))
				c.weights[p][week] = math.Sqrt(before + now)
				seen = append(seen, c.growths[p][week])
			}
		}
		if seen == nil {
			continue
		}
		slices.Sort(seen)
		median := (seen[(len(seen)-1)/2] + seen[len(seen)/2]) / 2
		for p := range places {
			c.growths[p][week] = min(max(c.growths[p][week], median-mostFromMedian), median+mostFromMedian)
			c.growth[week] += c.weights[p][week] * c.growths[p][week]
			c.weight[week] += c.weights[p][week]
		}
	}
	return c
}

// without returns an index of the course of the other places, and whether they have one in the last weeks.
func (c *commonCourse) without(place int) (index reports, known bool) {
	index.values = slices.Repeat([]float64{math.NaN()}, len(c.growth))
	level := 1.0
	for week := 1; week < len(c.growth); week++ {
		own := c.weights[place][week]
		if others := c.weight[week] - own; others > 1e-9*own {
			index.values[week-1] = level
			level *= math.Exp((c.growth[week] - own*c.growths[place][week]) / others)
			index.values[week] = level
		}
	}
	last := lastSeen(index.values)
	return index, last >= max(2, len(index.values)-2)
}
