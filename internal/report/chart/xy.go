package chart

import (
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// maxPointLabels is the most names written out in a chart.
	maxPointLabels = 14
	// maxReadouts is the most positions along a chart at which the pointer shows values.
	maxReadouts = 400
)

// item returns values[i], or NaN if there is none.
func item(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

func (s *Series) len() int { return max(len(s.Y), len(s.Low), len(s.InnerLow)) }

func (s *Series) x(i int) float64 {
	if s.X == nil {
		return float64(i)
	}
	return item(s.X, i)
}

// interval returns the ends of the band or whisker at value i.
func (s *Series) interval(i int) (low, high float64) { return item(s.Low, i), item(s.High, i) }

// describe writes value i with its interval.
func (s *Series) describe(axis Axis, i int) string {
	y := item(s.Y, i)
	low, high := s.interval(i)
	if !text.Finite(low) || !text.Finite(high) {
		return axis.format(y)
	}
	interval := axis.format(low) + " to " + axis.format(high)
	if !text.Finite(y) {
		return interval
	}
	return axis.format(y) + " (" + interval + ")"
}

// spacing returns the least gap between neighbouring values of X.
func (s *Series) spacing() float64 {
	least := math.Inf(1)
	for i := 1; i < s.len(); i++ {
		if gap := math.Abs(s.x(i) - s.x(i-1)); gap > 0 {
			least = min(least, gap)
		}
	}
	if !text.Finite(least) {
		return 1
	}
	return least
}

func (c XY) extents() (x, y extent) {
	for _, s := range c.Series {
		half := 0.0
		if s.Style == Columns {
			half = s.spacing() / 2
		}
		for i := range s.len() {
			x.add(c.X, s.x(i)-half, s.x(i)+half)
		}
		y.add(c.Y, slices.Concat(s.Y, s.Low, s.High, s.InnerLow, s.InnerHigh)...)
	}
	for _, level := range c.Levels {
		y.add(c.Y, level.At)
	}
	return x, y.withZero(c.Y)
}

func (c XY) draw(width float64) *scene.Scene {
	x, y := c.extents()
	margin := 0.0
	if slices.ContainsFunc(c.Series, func(s Series) bool { return s.Style == Points || s.Style == Joined }) {
		margin = 0.025
	}
	f := newFrame(width, newScale(c.X, x, margin), newScale(c.Y, y, 0.06), c.Tall)
	f.drawSpans(c.Spans)
	for i, s := range c.Series {
		if s.Style == Columns {
			f.drawColumns(&s, s.Color.or(i))
		} else if s.Style != Points {
			f.drawBand(&s, s.Low, s.High, faded(s.Color.or(i), 0.17))
			f.drawBand(&s, s.InnerLow, s.InnerHigh, faded(s.Color.or(i), 0.26))
		}
	}
	markers, crowded := c.markers()
	for i, s := range c.Series {
		if s.Style != Points && s.Style != Columns {
			f.drawLine(&s, s.Color.or(i))
		}
		if s.Style == Points || s.Style == Joined {
			f.drawPoints(&s, markers[i], s.Color.or(i))
		} else if crowded && s.Style != Columns {
			f.drawLineMarkers(&s, markers[i], s.Color.or(i), float64(i)/float64(len(c.Series)))
		}
	}
	f.drawMarks(c.Marks, c.Levels, c.Spans)
	f.labelPoints(c.Series)
	f.Readouts = c.readouts(f.x)
	return f.Scene
}

// stretches calls visit with each run of indices, up to n, at which there is something to draw.
func stretches(n int, drawn func(i int) bool, visit func(from, to int)) {
	for from := 0; from < n; from++ {
		to := from
		for to < n && drawn(to) {
			to++
		}
		if to > from {
			visit(from, to)
		}
		from = to
	}
}

// trace returns the points of a series' line through some values.
func (f *frame) trace(s *Series, values []float64, from, to int, y func(float64) float64) []scene.Point {
	points := make([]scene.Point, 0, to-from)
	for i := from; i < to; i++ {
		p := scene.At(f.x.pixel(s.x(i)), y(values[i]))
		if s.Style == Steps && i > from {
			points = append(points, scene.At(p.X, points[len(points)-1].Y))
		}
		points = append(points, p)
	}
	return scene.Simplify(points)
}

func (f *frame) drawBand(s *Series, low, high []float64, fill color.NRGBA) {
	drawn := func(i int) bool { return f.x.holds(s.x(i)) && !math.IsNaN(low[i]) && !math.IsNaN(high[i]) }
	stretches(min(len(low), len(high)), drawn, func(from, to int) {
		under := f.trace(s, low, from, to, f.y.clamped)
		slices.Reverse(under)
		f.Polygon(scene.Paint{Fill: fill}, append(f.trace(s, high, from, to, f.y.clamped), under...)...)
	})
}

func (f *frame) drawLine(s *Series, stroke color.NRGBA) {
	drawn := func(i int) bool { return f.x.holds(s.x(i)) && f.y.axis.shows(s.Y[i]) }
	stretches(len(s.Y), drawn, func(from, to int) {
		points := f.trace(s, s.Y, from, to, f.y.pixel)
		if len(points) == 1 && f.y.holds(s.Y[from]) {
			f.Circle(scene.Paint{Fill: stroke}, points[0], 1.5)
		}
		for _, part := range scene.Between(points, f.y.to-0.5, f.y.from+0.5) {
			f.Line(scene.Paint{Stroke: stroke, Width: 1.8, Dashed: s.Style == Dashed}, part...)
		}
	})
}

func (f *frame) drawWhisker(s *Series, i int, stroke color.NRGBA) {
	x := f.x.pixel(s.x(i))
	low, high := s.interval(i)
	if !math.IsNaN(low) && !math.IsNaN(high) {
		f.Line(scene.Paint{Stroke: stroke, Width: 1.2}, scene.At(x, f.y.clamped(low)), scene.At(x, f.y.clamped(high)))
	}
}

func (f *frame) drawColumns(s *Series, fill color.NRGBA) {
	half := 0.45 * s.spacing()
	for i, y := range s.Y {
		if x := s.x(i); f.x.holds(x) && text.Finite(y) {
			if y != 0 {
				f.Rect(scene.Paint{Fill: faded(fill, 0.6)}, scene.Rect(f.x.clamped(x-half), f.y.clamped(0), f.x.clamped(x+half), f.y.clamped(y)))
			}
			f.drawWhisker(s, i, ink)
		}
	}
}

// point returns the place of value i, if it lies within the axes.
func (f *frame) point(s *Series, i int) (scene.Point, bool) {
	x := s.x(i)
	y := item(s.Y, i)
	return scene.At(f.x.pixel(x), f.y.pixel(y)), f.x.holds(x) && f.y.holds(y)
}

// dot returns the radius and the opacity of a series' points, which shrink and fade in a crowd.
func (f *frame) dot(s *Series) (radius, opacity float64) {
	switch crowd := float64(len(s.Y)) / (f.x.to - f.x.from); {
	case crowd < 0.08:
		return 3.6, 1
	case crowd < 0.25:
		return 2.5, 0.85
	case len(s.Y) < 600:
		return 1.8, 0.8
	}
	return 2, 0.4
}

func (f *frame) drawPoints(s *Series, m marker, fill color.NRGBA) {
	radius, opacity := f.dot(s)
	// A point hidden under others adds only weight to the page.
	const mostInOneSpot = 2
	crowd := map[[2]int]int{}
	for i := range s.Y {
		p, ok := f.point(s, i)
		cell := [2]int{int(p.X / 2), int(p.Y / 2)}
		if !ok || crowd[cell] == mostInOneSpot {
			continue
		}
		crowd[cell]++
		paint := scene.Paint{Fill: faded(fill, opacity)}
		if i < len(s.Labels) && s.Labels[i] != "" {
			paint.Tip = s.Labels[i] + "\n" + named(f.x.axis.Label, f.x.axis.format(s.x(i))) + "\n" + named(f.y.axis.Label, s.describe(f.y.axis, i))
		}
		if s.Style == Points {
			f.drawWhisker(s, i, faded(fill, 0.6*opacity))
		}
		m.draw(f.Scene, paint, p, radius)
	}
}

// labelPoints writes out the first names that fit. In a crowd it rings the points that they belong to.
func (f *frame) labelPoints(series []Series) {
	for _, s := range series {
		radius, opacity := f.dot(&s)
		for i := range s.Labels {
			if p, ok := f.point(&s, i); ok && opacity == 1 {
				f.labels.avoid(p, radius)
			}
		}
	}
	left := min(maxPointLabels, int(f.Width/50))
	for _, s := range series {
		radius, opacity := f.dot(&s)
		for i, label := range s.Labels[:min(len(s.Labels), 2*maxPointLabels)] {
			p, ok := f.point(&s, i)
			hidden := opacity < 1 && f.labels.covers(p, radius+1)
			if left == 0 || !ok || hidden {
				continue
			}
			if !f.labels.place(f.Scene, label, around(p, radius+1)...) {
				continue
			}
			left--
			if opacity < 1 {
				f.labels.avoid(p, radius+1)
				f.Circle(scene.Paint{Stroke: ink, Width: 1.2}, p, radius+1)
			}
		}
	}
}

func named(name, value string) string {
	if name == "" {
		return value
	}
	return name + ": " + value
}

// readouts gives the values of all series by position, unless the chart is a cloud of points.
func (c XY) readouts(x scale) []scene.Readout {
	type value struct{ series, index int }
	at := map[float64][]value{}
	for k, s := range c.Series {
		if s.Labels != nil || !slices.IsSorted(s.X) {
			return nil
		}
		for i := range s.len() {
			repeated := i > 0 && s.x(i) == s.x(i-1)
			known := text.Finite(item(s.Y, i)) || text.Finite(item(s.Low, i))
			if known && !repeated && x.holds(s.x(i)) {
				at[s.x(i)] = append(at[s.x(i)], value{k, i})
			}
		}
	}
	positions := slices.Sorted(maps.Keys(at))
	var readouts []scene.Readout
	stride := 1 + len(positions)/min(maxReadouts, int(x.to-x.from)/2)
	for i := 0; i < len(positions); i += stride {
		lines := []string{c.X.format(positions[i])}
		if c.X.Start.IsZero() {
			lines[0] = named(c.X.Label, lines[0])
		}
		for _, v := range at[positions[i]] {
			s := &c.Series[v.series]
			if len(lines) <= 16 {
				lines = append(lines, named(s.Name, s.describe(c.Y, v.index)))
			}
		}
		readouts = append(readouts, scene.Readout{X: x.pixel(positions[i]), Text: strings.Join(lines, "\n")})
	}
	return readouts
}

func (c XY) legend() legend {
	var k legend
	markers, crowded := c.markers()
	for i, s := range c.Series {
		k.add(legendEntry{name: s.Name, color: s.Color.or(i), style: s.Style, band: s.Low != nil, bare: s.Y == nil, marker: markers[i], marked: crowded})
	}
	return k
}
