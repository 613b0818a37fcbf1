package chart

import (
	"math"
	"strconv"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

// tick is a labelled value on an axis.
type tick struct {
	at    float64
	label string
}

// ticks returns round values, no more than most+1 of them.
func (s scale) ticks(most int) []tick {
	switch {
	case !s.axis.Start.IsZero() && s.high-s.low < 1e5:
		return s.dateTicks(most)
	case s.axis.Log && s.high/s.low >= 8:
		return s.logTicks(most)
	}
	step := roundStep((s.high - s.low) / float64(most))
	if s.whole {
		step = max(step, 1)
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	unit, suffix := magnitude(size)
	switch {
	case s.axis.Percent:
		unit = 0.01
		suffix = "%"
	case step < unit/100:
		unit = 1
		suffix = ""
	}
	var ticks []tick
	for i := math.Ceil(s.low/step - 1e-9); i*step <= s.high+step*1e-9 && len(ticks) <= most+1; i++ {
		x := i * step
		label := strconv.FormatFloat(x/unit, 'f', max(0, -int(math.Floor(math.Log10(step/unit)+1e-9))), 64) + suffix
		switch {
		case x == 0 && !s.axis.Percent:
			label = "0"
		case x == 0:
			label = "0%"
		case size/unit < 1e-4 || size >= 1e12:
			label = strconv.FormatFloat(x/unit, 'g', 6, 64) + suffix
		case step >= unit:
			label = text.Count(x/unit) + suffix
		}
		ticks = append(ticks, tick{x, label})
	}
	return ticks
}

// roundStep returns the first of 1, 2, 5, 10, 20 and so on, at any power of ten, that is not below least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// logTicks steps by powers of ten, with 2 and 5, or 3, between them where there is room.
func (s scale) logTicks(most int) []tick {
	first := int(math.Floor(math.Log10(s.low)))
	last := int(math.Ceil(math.Log10(s.high)))
	decades := math.Log10(s.high) - math.Log10(s.low)
	factors := []float64{1}
	stride := int(math.Ceil(decades / float64(most)))
	if 3*decades <= float64(most) {
		factors = []float64{1, 2, 5}
	} else if 2*decades <= float64(most) {
		factors = []float64{1, 3}
	}
	var ticks []tick
	for power := first; power <= last; power++ {
		for _, factor := range factors {
			if x := factor * math.Pow10(power); power%stride == 0 && s.holds(x) {
				ticks = append(ticks, tick{x, s.axis.brief(x)})
			}
		}
	}
	return ticks
}

// dateTicks steps by days, weeks, months or years. The first tick, and each that opens a year, has the year.
func (s scale) dateTicks(most int) []tick {
	least := (s.high - s.low) / float64(most)
	layout := "2006"
	keep := func(d time.Time) bool { return d.YearDay() == 1 && d.Year()%int(roundStep(max(1, least/365))) == 0 }
	months := func(n int) func(time.Time) bool {
		return func(d time.Time) bool { return d.Day() == 1 && int(d.Month()-1)%n == 0 }
	}
	days := func(n int64) func(time.Time) bool {
		const firstMonday = 4 // of Unix time
		return func(d time.Time) bool { return (d.Unix()/86400-firstMonday)%n == 0 }
	}
	for _, step := range []struct {
		days   float64
		layout string
		keep   func(time.Time) bool
	}{
		{1, "2 Jan", days(1)}, {2, "2 Jan", days(2)}, {4, "2 Jan", days(4)}, {7, "2 Jan", days(7)},
		{15, "2 Jan", func(d time.Time) bool { return d.Day() == 1 || d.Day() == 15 }},
		{30, "Jan", months(1)}, {61, "Jan", months(2)}, {91, "Jan", months(3)}, {182, "Jan", months(6)},
	} {
		if step.days >= least {
			layout = step.layout
			keep = step.keep
			break
		}
	}
	var ticks []tick
	year := 0
	for day := math.Ceil(s.low); day <= s.high; day++ {
		if date := text.DateOf(s.axis.Start, day); keep(date) {
			label := date.Format(layout)
			if date.Year() != year && layout != "2006" {
				label += date.Format(" 2006")
			}
			ticks = append(ticks, tick{day, label})
			year = date.Year()
		}
	}
	return ticks
}

// labelAt returns the middle of a tick's label, which must not pass the edges of a drawing.
func (s scale) labelAt(t tick, width, y float64) scene.Point {
	half := tickType.Width(t.label)/2 + 1
	return scene.At(min(max(s.pixel(t.at), half), width-half), y)
}

// fittingTicks returns the most ticks whose labels stand clear of each other along a horizontal axis.
func (s scale) fittingTicks(width float64) []tick {
	for most := min(max(int((s.to-s.from)/42), 2), 11); ; most-- {
		ticks := s.ticks(most)
		apart := true
		end := math.Inf(-1)
		for _, t := range ticks {
			box := tickType.Bounds(s.labelAt(t, width, 0), t.label)
			apart = apart && box.Left >= end+8
			end = box.Right
		}
		if apart || most == 1 {
			return ticks
		}
	}
}
