package chart

import (
	"encoding/binary"
	"html/template"
	"math"
	"time"

	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

// SpreadMap is a map of places that plays an epidemic day by day. Its nodes must be [Mappable].
type SpreadMap struct {
	Title, Caption string
	// File, unless empty, has a still map of the arrival days written as a [Figure]'s.
	File  string
	Start time.Time
	// Days are those of the frames. There is at least one.
	Days   []int
	Places []SpreadPlace

	areas *boundary.Map
}

// SpreadPlace is a place on a [SpreadMap]. Its Size is its population, and its Value the day of arrival.
type SpreadPlace struct {
	Node
	// Group is its province or the like.
	Group string
	// Infected is the mean number of infected residents in each frame.
	Infected []float64
	// Reached is the chance that it is ever reached, and AttackRate the share of its people ever infected.
	Reached, PeakDay, AttackRate float64
}

type mapView struct {
	LastFrame int
	Data      template.JS
	// Wide and Narrow hold the names and the scale bar, which lie over the canvas.
	Wide, Narrow template.HTML
}

// mapData is what assets/map.js reads. A missing number is -1.
type mapData struct {
	Start  string     `json:"start"`
	Days   []int      `json:"days"`
	Width  float64    `json:"width"`
	Height float64    `json:"height"`
	Ramp   ramp       `json:"ramp"`
	Places []mapPlace `json:"places"`
	// Borders part the groups, as the data of an SVG path.
	Borders string `json:"borders"`
	// Infected holds the frames of each place in turn: see [appendInfected].
	Infected []byte `json:"infected"`
}

type mapPlace struct {
	Name       string  `json:"name"`
	Group      string  `json:"group"`
	X          float64 `json:"x"`
	Y          float64 `json:"y"`
	Radius     float64 `json:"r"`
	Population float64 `json:"people"`
	Reached    float64 `json:"reached"`
	ArrivalDay float64 `json:"arrival"`
	PeakDay    float64 `json:"peak"`
	AttackRate float64 `json:"attack"`
	// Outline is the data of an SVG path, or empty for a place that is drawn as a disc.
	Outline string `json:"outline,omitempty"`
}

// appendInfected adds a count in two bytes, as 2000 log(1 + 100 count). That keeps three digits up to
// 10^12, and all Italy's frames in 2 MB.
func appendInfected(packed []byte, count float64) []byte {
	code := 0.0
	if count > 0 {
		code = min(math.Round(2000*math.Log(1+100*count)), math.MaxUint16)
	}
	return binary.BigEndian.AppendUint16(packed, uint16(code))
}

func (m SpreadMap) nodes() []Node {
	nodes := make([]Node, len(m.Places))
	for i, place := range m.Places {
		nodes[i] = place.Node
	}
	return nodes
}

// still returns the map as a figure for papers.
func (m SpreadMap) still() Figure {
	scale := Axis{Label: "Median day of the first infection (grey: never)", Start: m.Start}
	return Figure{Title: "When the epidemic arrives", File: m.File, Chart: Network{Nodes: m.nodes(), Scale: scale, areas: m.areas}}
}

func (m SpreadMap) view() blockView {
	const width = 700
	nodes := m.nodes()
	l := mapLayout(nodes, m.areas, width)
	l.shrinkFilled()
	data := mapData{Days: m.Days, Width: l.width, Height: l.height, Ramp: sequential, Borders: scene.PathData(l.outlines.borders)}
	if !m.Start.IsZero() {
		data.Start = text.ISODate(m.Start)
	}
	round := func(x, units float64) float64 {
		if !text.Finite(x * units) {
			return -1
		}
		return math.Round(x*units) / units
	}
	for _, i := range l.bySize(nodes) {
		p := &m.Places[i]
		outline := ""
		if l.outlines.has(i) {
			outline = scene.PathData(l.outlines.ofNode[i])
		}
		data.Places = append(data.Places, mapPlace{
			p.Name, p.Group, round(l.points[i].X, 10), round(l.points[i].Y, 10), round(l.radii[i], 10), round(p.Size, 1),
			round(p.Reached, 1e6), round(p.Value, 1), round(p.PeakDay, 1), round(p.AttackRate, 1e7), outline,
		})
		for frame := range m.Days {
			data.Infected = appendInfected(data.Infected, item(p.Infected, frame))
		}
	}
	names := func(width float64) template.HTML {
		scaled := l.scaled(width / l.width)
		s := &scene.Scene{Width: scaled.width, Height: scaled.height}
		scaled.drawNames(s, nodes)
		return s.Inline(m.Title)
	}
	return blockView{Title: m.Title, Caption: m.Caption, File: m.File, Map: &mapView{len(m.Days) - 1, script(data), names(width), names(narrowWidth)}}
}
