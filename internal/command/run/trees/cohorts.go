package trees

import (
	"errors"
	"math"

	"github.com/pendolo/pendolo/internal/store/results"
)

// ampleCases is the number of cases that is not worth a looser standard of who has finished: see [cohorts.known].
const ampleCases = 1000

// cohort holds the cases of one day in all realizations. Introduced cases, who may start in the middle of their course,
// belong to none.
type cohort struct {
	cases, finished int64
	// byOffspring counts its cases by the number whom they infected, and byLag those infections by the days since.
	byOffspring, byLag counts
}

// counts has one for each whole number from 0, as far as any is positive.
type counts []int64

func (c *counts) add(at int, n int64) {
	for len(*c) <= at {
		*c = append(*c, 0)
	}
	(*c)[at] += n
}

// cohorts has one for each day.
type cohorts []cohort

func (cs cohorts) add(tree []infection, offspring []int) {
	for i := range tree {
		c := &tree[i]
		if c.seeded {
			continue
		}
		own := &cs[c.day]
		own.cases++
		own.byOffspring.add(offspring[i], 1)
		if c.end >= 0 {
			own.finished++
		}
		if c.infector >= 0 && !tree[c.infector].seeded {
			infected := tree[c.infector].day
			cs[infected].byLag.add(c.day-infected, 1)
		}
	}
}

// Course describes the cases that were infected early enough for their course to be known.
type Course struct {
	// LastDay is that of their infection, and Cases their number in all realizations.
	LastDay int   `json:"last_day"`
	Cases   int64 `json:"cases"`
	// Finished is the share of them who are no longer infected.
	Finished float64 `json:"finished"`
	// Offspring is the mean number whom they infect. Dispersion is the k of a negative binomial with the same mean and
	// variance, or nil if the variance is no greater than the mean.
	Offspring  float64  `json:"offspring"`
	Dispersion *float64 `json:"dispersion"`
	// GenerationTime and its standard deviation are in days, and nil if they infected nobody.
	GenerationTime   *float64 `json:"generation_time"`
	GenerationTimeSD *float64 `json:"generation_time_sd"`
}

// CutShort reports whether so many courses outlast the run that the figures are noticeably too low.
func (c *Course) CutShort() bool { return c.Finished < 0.99 }

// known returns the first cohorts, whose course is known well enough, and the share of their cases who have finished.
//
// The last day cuts off the course of recent cases. Counting them would give too few offspring and too short a
// generation time, and so would counting only those who have recovered, since theirs are the short courses. So cases are
// chosen by their day of infection alone: all those up to the last day by which 99% have finished. A short run may have
// few such cases or none, and then 95% or 90% must do.
func (cs cohorts) known() (known cohorts, share float64) {
	for _, wanted := range []float64{0.99, 0.95, 0.9} {
		var cases, finished, chosen int64
		for day, c := range cs {
			cases += c.cases
			finished += c.finished
			if c.cases > 0 && float64(finished) >= wanted*float64(cases) {
				known = cs[:day+1]
				share = float64(finished) / float64(cases)
				chosen = cases
			}
		}
		if chosen >= ampleCases {
			break
		}
	}
	return known, share
}

// offspring counts the cases by the number whom they infected.
func (cs cohorts) offspring() (all counts) {
	for _, c := range cs {
		for offspring, cases := range c.byOffspring {
			all.add(offspring, cases)
		}
	}
	return all
}

// infectivity returns, for each day since infection, the infections that a case causes on it. The few courses that are
// cut off are the longest, so each day divides by the cases who could be followed that long, as the Nelson-Aalen
// estimator does.
func (cs cohorts) infectivity(lastDay int) (perCase []float64, infections counts) {
	followed := make([]int64, len(cs)) // the cases up to each day
	var cases int64
	for day, c := range cs {
		cases += c.cases
		followed[day] = cases
		for lag, n := range c.byLag {
			infections.add(lag, n)
		}
	}
	for lag, n := range infections {
		perCase = append(perCase, float64(n)/float64(followed[min(lastDay-lag, len(cs)-1)]))
	}
	return perCase, infections
}

// moments returns the sum of some weights on 0, 1, 2 and so on, and the mean and variance that they give.
func moments[T int64 | float64](weights []T) (total, mean, variance float64) {
	var sum, squares float64
	for x, weight := range weights {
		total += float64(weight)
		sum += float64(weight) * float64(x)
		squares += float64(weight) * float64(x) * float64(x)
	}
	mean = sum / total
	return total, mean, max(squares/total-mean*mean, 0)
}

func (cs cohorts) write(folder *results.Folder, s *Setup) (*Course, error) {
	known, finished := cs.known()
	offspring := known.offspring()
	infectivity, infections := known.infectivity(s.Days)
	cases, mean, variance := moments(offspring)
	perCase, meanLag, lagVariance := moments(infectivity)
	err := errors.Join(
		cs.writeDays(folder, s),
		folder.WriteTable("offspring", []string{"offspring", "share", "cases"}, func(t *results.Table) error {
			for k, n := range offspring {
				writeBin(t, k, float64(n)/cases, n)
			}
			return nil
		}),
		folder.WriteTable("generation-times", []string{"days", "share", "infections"}, func(t *results.Table) error {
			for lag, n := range infections {
				writeBin(t, lag, infectivity[lag]/perCase, n)
			}
			return nil
		}))
	if cases == 0 {
		return nil, err
	}
	course := &Course{LastDay: len(known) - 1, Cases: int64(cases), Finished: results.Round(finished, decimals), Offspring: results.Round(perCase, decimals)}
	if variance > mean {
		course.Dispersion = new(results.Round(mean*mean/(variance-mean), decimals))
	}
	if perCase > 0 {
		course.GenerationTime = new(results.Round(meanLag, decimals))
		course.GenerationTimeSD = new(results.Round(math.Sqrt(lagVariance), decimals))
	}
	return course, err
}

func writeBin(t *results.Table, value int, share float64, count int64) {
	t.Int(int64(value))
	t.Rounded(9, share)
	t.Int(count)
	t.EndRow()
}

func (cs cohorts) writeDays(folder *results.Folder, s *Setup) error {
	header := []string{"day", "cases", "finished", "offspring"}
	if s.Dates != nil {
		header = append(header, "date")
	}
	return folder.WriteTable("cohorts", header, func(t *results.Table) error {
		for day, c := range cs {
			_, mean, _ := moments(c.byOffspring)
			t.Int(int64(day))
			t.Int(c.cases)
			t.Rounded(decimals, float64(c.finished)/float64(c.cases), mean)
			if s.Dates != nil {
				t.Date(s.Dates[day])
			}
			t.EndRow()
		}
		return nil
	})
}
