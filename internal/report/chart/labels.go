package chart

import (
	"slices"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
)

// labeller writes labels where they stand clear of each other and of the edges.
type labeller struct {
	within scene.Box
	taken  []scene.Box
}

// place writes a text at the first free spot, and reports whether there was one.
func (l *labeller) place(s *scene.Scene, label string, spots ...spot) bool {
	if label == "" {
		return false
	}
	font := noteType
	label = font.Shorten(label, min(190, l.within.Right-l.within.Left-8))
	for _, spot := range spots {
		font.Anchor = spot.anchor
		box := font.Bounds(spot.at, label)
		if l.within.Holds(box) && !slices.ContainsFunc(l.taken, box.Overlaps) {
			box.Left -= 4
			box.Right += 4
			l.taken = append(l.taken, box)
			s.Text(font, spot.at, label)
			return true
		}
	}
	return false
}

// avoid keeps labels off a disc.
func (l *labeller) avoid(p scene.Point, radius float64) {
	l.taken = append(l.taken, square(p, radius))
}

// covers reports whether a disc meets a label, or what labels avoid.
func (l *labeller) covers(p scene.Point, radius float64) bool {
	return slices.ContainsFunc(l.taken, square(p, radius).Overlaps)
}

func square(p scene.Point, radius float64) scene.Box {
	return scene.Rect(p.X-radius, p.Y-radius, p.X+radius, p.Y+radius)
}

// spot is a position for a label, with the part of the label that lies there.
type spot struct {
	at     scene.Point
	anchor scene.Anchor
}

// around returns the spots next to a disc.
func around(p scene.Point, radius float64) []spot {
	side := radius + 3
	over := radius + 8
	return []spot{
		{scene.At(p.X+side, p.Y), scene.Start}, {scene.At(p.X-side, p.Y), scene.End},
		{scene.At(p.X, p.Y-over), scene.Middle}, {scene.At(p.X, p.Y+over), scene.Middle},
		{scene.At(p.X, p.Y-over), scene.Start}, {scene.At(p.X, p.Y-over), scene.End},
		{scene.At(p.X, p.Y+over), scene.Start}, {scene.At(p.X, p.Y+over), scene.End},
	}
}

// beside returns the spots along the top of a vertical line.
func beside(x, top float64) []spot {
	var spots []spot
	for row := range 4 {
		y := top + 8 + float64(row)*lineHeight
		spots = append(spots, spot{scene.At(x+4, y), scene.Start}, spot{scene.At(x-4, y), scene.End})
	}
	return spots
}
