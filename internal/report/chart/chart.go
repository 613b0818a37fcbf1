package chart

import (
	"time"

	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// Chart is an [XY], a [Histogram], a [Bars], a [HeatMap], a [Network] or a [Multiples] of those.
type Chart interface {
	// draw lays out the chart, without its legend, in a width of so many pixels.
	draw(width float64) *scene.Scene
	// legend explains the chart's colours.
	legend() legend
}

// Axis describes a scale of numbers. A linear Y axis always shows zero, unless it is Tight.
type Axis struct {
	// Label names the quantity with its unit, such as "New infections a day".
	Label string
	// Start, unless zero, is the date of value 0: values are then days, and are shown as dates.
	Start time.Time
	// Log leaves out values that are not positive.
	Log bool
	// Percent shows 0.25 as 25%.
	Percent bool
	Tight   bool
	// Min and Max fix the range if Min < Max. What lies beyond it is cut off.
	Min, Max float64
}

// DayAxis returns the axis of time: dates from start or, if that is zero, days.
func DayAxis(start time.Time) Axis {
	if start.IsZero() {
		return Axis{Label: "Day"}
	}
	return Axis{Label: "Date", Start: start}
}

// XY is a chart of lines, bands, points and columns over two numeric axes.
type XY struct {
	X, Y   Axis
	Series []Series
	// Marks are vertical lines, such as the starts of periods, and Levels horizontal ones, such as R = 1.
	Marks, Levels []Mark
	// Spans shade stretches of the X axis, such as a forecast.
	Spans []Span
	// Tall makes a small chart about square, which suits a cloud of points.
	Tall bool
}

// Mark is a line across a chart.
type Mark struct {
	At    float64
	Label string
}

// Span is a shaded stretch of an axis.
type Span struct {
	From, To float64
	Label    string
}

// Series is one set of values. Any slice may be nil, or shorter than the others.
type Series struct {
	// Name, unless empty, puts the series in the legend.
	Name string
	// X, if nil, is 0, 1, 2 and so on.
	X, Y []float64
	// Low and High are a band round a line, or whiskers on points and columns.
	Low, High []float64
	// InnerLow and InnerHigh are a darker band within it.
	InnerLow, InnerHigh []float64
	Style               Style
	// Color, if zero, is the palette's colour at the series' index.
	Color Color
	// Labels name points. All show on hover, and the first few that fit are written out, so put the
	// important points first.
	Labels []string
}

// Style is a way to draw a series.
type Style int

// The styles. Joined is points on a line, and Steps holds each value until the next.
const (
	Solid Style = iota
	Dashed
	Points
	Joined
	Steps
	Columns
)

// Histogram is the distribution of some values. It chooses its own bins.
type Histogram struct {
	X Axis
	// Y labels the counts, such as "Realizations".
	Y      string
	Values []float64
	// Weights, unless nil, say how much each value counts. Bars then show shares of their sum.
	Weights []float64
	Marks   []Mark
	Color   Color
}

// Bars is a chart of horizontal bars, a row for each label.
type Bars struct {
	X      Axis
	Labels []string
	// Series give a bar for each label in Y, with whiskers from Low to High. The style Points draws a
	// dot in place of a bar, and lets a Tight axis leave out zero.
	Series []Series
	// Stacked lays the series end to end, not side by side.
	Stacked bool
}

// HeatMap colours a grid. Values of both signs get a diverging scale.
type HeatMap struct {
	// X and Y name what the columns and the rows stand for.
	X, Y          string
	Columns, Rows []string
	// Values[row][column] are described by the Label and Percent of Scale.
	Values [][]float64
	Scale  Axis
}

// Network draws places and links: as a map if nearly all places have coordinates, and else on a circle.
// A link and its reverse bend apart, and in a small network they have arrows.
type Network struct {
	Nodes []Node
	// Edges may be many: only the heaviest few thousand are drawn.
	Edges []Edge
	// Unit names the edges' weight, such as "commuters".
	Unit string
	// Scale, if it has a Label, colours the nodes by their Value.
	Scale Axis

	areas *boundary.Map
}

// Node is a place in a drawing. The biggest ones are named, as far as names fit.
type Node struct {
	// ID, unless empty, finds its outline among the page's areas.
	ID       string
	Name     string
	Lat, Lon float64
	Located  bool
	// Size, such as a population, gives the area of its disc.
	Size  float64
	Value float64
}

// Edge is a link between two nodes, given by their indices.
type Edge struct {
	From, To int
	Weight   float64
	// Closed draws it red and dashed.
	Closed bool
}

// Multiples is a grid of small charts under one legend. Give like series the same names and colours.
type Multiples struct {
	Panels []Panel
	// SameY gives all XY panels one range of Y.
	SameY bool
}

// Panel is one of several small charts.
type Panel struct {
	Title string
	Chart Chart
}
