package chart

import (
	"math"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// bins is a histogram's counts. Bin i starts at first + i*width, which on a log axis is a logarithm.
type bins struct {
	first, width float64
	counts       []float64
	// whole tells that the values are whole numbers, which then lie in the middle of the units of a bin.
	whole bool
}

func (h Histogram) bins() bins {
	position := func(x float64) float64 { return x }
	if h.X.Log {
		position = math.Log10
	}
	var values extent
	values.add(h.X, h.Values...)
	if h.X.Min < h.X.Max {
		values.low = h.X.Min
		values.high = h.X.Max
	}
	if values.empty() {
		return bins{width: 1, counts: []float64{0}}
	}
	low := position(values.low)
	high := position(values.high)
	b := bins{whole: !values.fractions && !h.X.Log && !h.X.Percent}
	span := max(high-low, 1e-9*math.Abs(high), tiny)
	if high == low && !b.whole {
		span = max(math.Abs(high), 1e-9)
	}
	if b.whole {
		span = max(span, 1)
	}
	b.width = roundStep(span / min(max(2.5*math.Sqrt(float64(values.count)), 14), 50))
	if b.whole {
		b.width = max(b.width, 1)
	}
	b.first = math.Floor(low/b.width) * b.width
	// The highest value closes the last bin, unless it is whole: 100% must not open a bin beyond it.
	last := max(int(math.Ceil((high-b.first)/b.width-1e-9))-1, 0)
	if b.whole {
		last = int((high - b.first) / b.width)
	}
	b.counts = make([]float64, last+1)
	total := 0.0
	for i, x := range h.Values {
		weight := 1.0
		if h.Weights != nil {
			weight = item(h.Weights, i)
		}
		if x >= values.low && x <= values.high && weight > 0 && weight < 1/tiny {
			b.counts[min(max(int((position(x)-b.first)/b.width+1e-9), 0), last)] += weight
			total += weight
		}
	}
	for i := range b.counts {
		if h.Weights != nil && total > 0 {
			b.counts[i] /= total
		}
	}
	return b
}

func (h Histogram) draw(width float64) *scene.Scene {
	b := h.bins()
	edge := func(i int) float64 {
		x := b.first + float64(i)*b.width
		switch {
		case h.X.Log:
			return math.Pow(10, x)
		case b.whole:
			return x - 0.5
		}
		return x
	}
	counts := Axis{Label: h.Y, Percent: h.Weights != nil}
	var x, y extent
	spare := max(0, 6-len(b.counts)) / 2 // a lone bar should not fill the chart
	x.add(h.X, edge(-spare), edge(len(b.counts)+spare))
	x.fractions = !b.whole
	for _, mark := range h.Marks {
		x.add(h.X, mark.At)
	}
	y.add(counts, b.counts...)
	headroom := 0.06
	if len(h.Marks) > 0 {
		headroom = 0.14
	}
	f := newFrame(width, newScale(h.X, x, 0.02), newScale(counts, y.withZero(counts), headroom), false)
	for i, count := range b.counts {
		if count == 0 {
			continue
		}
		tip := h.X.format(edge(i)) + " to " + h.X.format(edge(i+1))
		if b.whole {
			tip = h.X.format(edge(i) + 0.5)
			if b.width > 1 {
				tip += " to " + h.X.format(edge(i+1)-0.5)
			}
		}
		paint := scene.Paint{Fill: faded(h.Color.or(0), 0.8), Tip: tip + "\n" + named(h.Y, counts.format(count))}
		f.Rect(paint, scene.Rect(f.x.clamped(edge(i))+0.4, f.y.from, f.x.clamped(edge(i+1))-0.4, min(f.y.pixel(count), f.y.from-1)))
	}
	f.drawMarks(h.Marks, nil, nil)
	return f.Scene
}

func (Histogram) legend() legend { return legend{} }
