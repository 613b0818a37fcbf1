package run

import (
	"math"

	"github.com/pendolo/pendolo/stochastic"
)

// The record of a realization holds four series of rows, one after the other:
//
//	head      one row: the fields below, then the bits of each drawn parameter
//	outcomes  a row for each group, then for each place: arrival, peak day, peak, final size
//	days      a row of measures for each group and day
//	map       in the first realizations only, a row for each frame: the infected residents of each place
const (
	headExtinct = iota
	headCapped
	headNotIntroduced
	headCommuterDaysLost
	headPeakDay
	headPeak
	headFinalSize
	headFields
)

const (
	outcomeArrival = iota
	outcomePeakDay
	outcomePeak
	outcomeFinalSize
	outcomeFields
)

// recorder is one worker's scratch space for records.
type recorder struct {
	plan           *plan
	record, frames encoder
	row            []int64
	// nextFrame counts the frames of the realization under way.
	nextFrame int
}

// startMap makes the recorder ready to [recorder.watch] a realization.
func (c *recorder) startMap() {
	c.frames.bytes = c.frames.bytes[:0]
	c.nextFrame = 0
	c.frames.start(c.plan.Places)
}

func (c *recorder) watch(day int, r *stochastic.Realization) bool {
	if c.plan.Frames[c.nextFrame] == day {
		c.row = c.row[:0]
		for i := range r.Places {
			c.row = append(c.row, r.Places[i].Prevalence)
		}
		c.frames.row(c.row)
		c.nextFrame++
	}
	return true
}

// encode makes a realization's record, in c.record.
func (c *recorder) encode(r *stochastic.Realization, drawn []float64) {
	e := &c.record
	e.bytes = e.bytes[:0]
	c.row = append(c.row[:0], oneIf(r.Extinct), oneIf(r.Capped), r.NotIntroduced, r.CommuterDaysLost, int64(r.PeakDay), r.Peak, r.FinalSize)
	for _, x := range drawn {
		c.row = append(c.row, int64(math.Float64bits(x)))
	}
	e.start(len(c.row))
	e.row(c.row)
	e.end()

	e.start(outcomeFields)
	for _, outcomes := range [...][]stochastic.Outcome{r.Groups, r.Places} {
		for i := range outcomes {
			o := &outcomes[i]
			e.row([]int64{int64(o.Arrival), int64(o.PeakDay), o.Peak, o.FinalSize})
		}
	}
	e.end()

	e.start(c.plan.width())
	for group := range r.Groups {
		for day := range c.plan.Days + 1 {
			e.row(r.Row(group, day))
		}
	}
	e.end()

	if r.Run < c.plan.MapRuns {
		c.frames.end()
		e.bytes = append(e.bytes, c.frames.bytes...)
	}
}

func oneIf(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
