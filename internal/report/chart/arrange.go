package chart

import (
	"slices"
	"time"
)

// arranged returns the page's sections with their blocks made to fit each other.
func (p *Page) arranged() []Section {
	sections := slices.Clone(p.Sections)
	var stack timeStack
	for s := range sections {
		blocks := slices.Clone(sections[s].Blocks)
		sections[s].Blocks = blocks
		widenLoneFigures(blocks)
		for i := range blocks {
			blocks[i] = withAreas(blocks[i], p.Areas)
			stack.add(&blocks[i])
		}
	}
	stack.align()
	return sections
}

// widenLoneFigures gives the full width to a grid of one panel, and to a half figure that has no other beside it.
func widenLoneFigures(blocks []Block) {
	isHalf := func(i int) bool {
		if i >= len(blocks) {
			return false
		}
		figure, ok := blocks[i].(Figure)
		_, isGrid := figure.Chart.(Multiples)
		return ok && figure.Half && !figure.Folded && !isGrid
	}
	for i := 0; i < len(blocks); i++ {
		figure, ok := blocks[i].(Figure)
		if !ok {
			continue
		}
		if isHalf(i) && isHalf(i+1) {
			i++
			continue
		}
		figure.Half = false
		figure.Chart = withoutGrid(figure.Chart, &figure.Title)
		figure.Log = withoutGrid(figure.Log, new(string))
		blocks[i] = figure
	}
}

// withoutGrid returns the only panel of a grid, and adds its title to the figure's. Any other chart passes unchanged.
func withoutGrid(chart Chart, title *string) Chart {
	grid, ok := chart.(Multiples)
	if !ok || len(grid.Panels) != 1 {
		return chart
	}
	if panel := grid.Panels[0].Title; panel != "" && panel != *title {
		*title = named(*title, panel)
	}
	return grid.Panels[0].Chart
}

// timeStack gathers full-width charts over time that follow one another, to give them one range of days.
type timeStack struct {
	figures []*Block
	// days covers them all, and shortest is the length of the shortest.
	days     extent
	shortest float64
}

// dayZero returns the day on which an axis of time has the value 0, counted from 1970 where it has dates.
func (a Axis) dayZero() float64 {
	if a.Start.IsZero() {
		return 0
	}
	return float64(a.Start.Unix()) / (24 * time.Hour).Seconds()
}

func (a Axis) isTime() bool { return !a.Start.IsZero() || a.Label == DayAxis(time.Time{}).Label }

// add takes in a block. A chart that would leave a third of the shared axis empty starts a new stack.
func (t *timeStack) add(block *Block) {
	figure, _ := (*block).(Figure)
	chart, ok := figure.Chart.(XY)
	if !ok || figure.Half || !chart.X.isTime() || chart.X.Min < chart.X.Max {
		return
	}
	own, _ := chart.extents()
	if own.low == own.high {
		return
	}
	low := own.low + chart.X.dayZero()
	high := own.high + chart.X.dayZero()
	shortest := min(t.shortest, high-low)
	if len(t.figures) == 0 || max(t.days.high, high)-min(t.days.low, low) > 1.5*shortest {
		t.align()
		shortest = high - low
	}
	t.figures = append(t.figures, block)
	t.days.add(Axis{}, low, high)
	t.shortest = shortest
}

// align fixes the range of the gathered charts, and empties the stack.
func (t *timeStack) align() {
	const margin = 0.006 // keeps the first and last points whole
	gap := margin * (t.days.high - t.days.low)
	ranged := func(chart Chart) Chart {
		xy, ok := chart.(XY)
		if !ok {
			return chart
		}
		xy.X.Min = t.days.low - gap - xy.X.dayZero()
		xy.X.Max = t.days.high + gap - xy.X.dayZero()
		return xy
	}
	for _, block := range t.figures {
		if figure := (*block).(Figure); len(t.figures) > 1 {
			figure.Chart = ranged(figure.Chart)
			figure.Log = ranged(figure.Log)
			*block = figure
		}
	}
	*t = timeStack{}
}
