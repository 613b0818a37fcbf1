package run

import (
	"math"

	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/vector"
	"github.com/pendolo/pendolo/stochastic"
)

// The record of a realization holds these series of rows, one after the other:
//
//	head      one row: the fields below, the drawn values, the total's figures, and each campaign's doses over all days
//	outcomes  a row for each group, each place, and each stratum of one age: the fields below, then a stratum's figures
//	days      a row of measures for each stratum and day
//	doses     a row for each campaign and day
//	map       in the first realizations only, a row for each frame: the infected residents of each place
//
// Figures are the numbers that the scenario's outcomes give. They and the drawn values are stored as the bits of a float64.
// A transmission tree, if asked for, comes last, in the form of package trees.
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

// headFigures and headDoses are the positions at which those parts of the head start.
func (p *plan) headFigures() int { return headFields + len(p.Drawn) }
func (p *plan) headDoses() int   { return p.headFigures() + len(p.figureNames()) }
func (p *plan) headWidth() int   { return p.headDoses() + doseFields*len(p.Campaigns) }

func (p *plan) outcomeRows() int  { return p.strata() + p.Places }
func (p *plan) outcomeWidth() int { return outcomeFields + len(p.figureNames()) }

// outcomeRow returns the row of a stratum in the series of outcomes.
func (p *plan) outcomeRow(stratum int) int {
	if stratum < len(p.Groups) {
		return stratum
	}
	return stratum + p.Places
}

// stratumOfOutcomeRow is the inverse of [plan.outcomeRow]. It returns -1 for the row of a place.
func (p *plan) stratumOfOutcomeRow(row int) int {
	switch {
	case row < len(p.Groups):
		return row
	case row < len(p.Groups)+p.Places:
		return -1
	}
	return row - p.Places
}

func appendBits(row []int64, values []float64) []int64 {
	for _, x := range values {
		row = append(row, int64(math.Float64bits(x)))
	}
	return row
}

func appendFloats(values []float64, bits []int64) []float64 {
	for _, x := range bits {
		values = append(values, math.Float64frombits(uint64(x)))
	}
	return values
}

// recorder is one worker's scratch space for records.
type recorder struct {
	plan           *plan
	record, frames encoder
	row            []int64
	figures        []float64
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
	p := c.plan
	e := &c.record
	e.bytes = e.bytes[:0]
	c.encodeHead(r, drawn)
	c.encodeOutcomes(r)

	e.start(p.width())
	for stratum := range p.strata() {
		group, age := p.stratum(stratum)
		for day := range p.Days + 1 {
			e.row(measure.RowOf(r, group, age, day))
		}
	}
	e.end()

	e.start(p.doseWidth())
	for campaign := range p.Campaigns {
		for day := range p.Days + 1 {
			c.row = p.appendDoses(c.row[:0], r.Doses(campaign, day))
			e.row(c.row)
		}
	}
	e.end()

	if r.Run < c.plan.MapRuns {
		c.frames.end()
		e.bytes = append(e.bytes, c.frames.bytes...)
	}
	if c.plan.TreePlan != nil {
		e.bytes = trees.Append(e.bytes, r.Tree, c.plan.TreePlan.StepsPerDay)
	}
}

func (c *recorder) encodeHead(r *stochastic.Realization, drawn []float64) {
	c.row = append(c.row[:0], vector.OneIf[int64](r.Extinct), vector.OneIf[int64](r.Capped), r.NotIntroduced, r.CommuterDaysLost, int64(r.PeakDay), r.Peak, r.FinalSize)
	c.row = appendBits(c.row, drawn)
	c.row = appendBits(c.row, c.figuresOf(r, 0, measure.AllAges))
	for campaign := range c.plan.Campaigns {
		c.row = appendDoseTotals(c.row, r, campaign)
	}
	c.record.start(len(c.row))
	c.record.row(c.row)
	c.record.end()
}

func (c *recorder) encodeOutcomes(r *stochastic.Realization) {
	p := c.plan
	add := func(o stochastic.Outcome, figures []float64) {
		c.row = append(c.row[:0], int64(o.Arrival), int64(o.PeakDay), o.Peak, o.FinalSize)
		c.row = appendBits(c.row, figures)
		c.record.row(c.row)
	}
	c.record.start(p.outcomeWidth())
	for group, o := range r.Groups {
		add(o, c.figuresOf(r, group, measure.AllAges))
	}
	unused := make([]float64, len(p.figureNames()))
	for _, o := range r.Places {
		add(o, unused)
	}
	for group := range r.Groups {
		for age := range p.Ages {
			add(r.AgeOutcome(group, age), c.figuresOf(r, group, age))
		}
	}
	c.record.end()
}

// figuresOf returns the figures of one stratum, which are valid until the next call.
func (c *recorder) figuresOf(r *stochastic.Realization, group, age int) []float64 {
	c.figures = c.figures[:0]
	for _, gauge := range c.plan.gauges {
		c.figures = measure.AppendFigures(c.figures, gauge, r, group, age)
	}
	return c.figures
}
