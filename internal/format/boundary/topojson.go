package boundary

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pendolo/pendolo/internal/fault"
)

// maxPoints is the limit on the points of a topology's outlines.
const maxPoints = 50_000_000

// transform says how a quantized topology's whole numbers become coordinates: x × scale + translate.
type transform struct {
	Scale, Translate orb.Point
}

// decodeArcs returns the arcs of a topology. Where it is quantized, each point is a step from the one before
// (TopoJSON specification, 2.1.3).
func decodeArcs(topology object) ([]orb.LineString, error) {
	var arcs []orb.LineString
	if json.Unmarshal(topology.Arcs, &arcs) != nil {
		return nil, fault.New("the arcs are missing or malformed", "correct them, or get the file again")
	}
	t := topology.Transform
	if t == nil {
		return arcs, nil
	}
	for _, arc := range arcs {
		var x, y float64
		for i, step := range arc {
			x += step.X()
			y += step.Y()
			arc[i] = orb.Point{x*t.Scale.X() + t.Translate.X(), y*t.Scale.Y() + t.Translate.Y()}
		}
	}
	return arcs, nil
}

// joinArcs builds polygons from the numbers of their arcs. A negative number ^i is arc i, backwards.
func (r *shapeReader) joinArcs(numbers json.RawMessage) (orb.MultiPolygon, error) {
	var polygons [][][]int
	if err := json.Unmarshal(numbers, &polygons); err != nil {
		return nil, err
	}
	shape := make(orb.MultiPolygon, len(polygons))
	for p, rings := range polygons {
		for _, arcs := range rings {
			var ring orb.Ring
			for _, number := range arcs {
				index := max(number, ^number)
				if index >= len(r.arcs) || r.points > maxPoints {
					return nil, errors.New("no such arc, or too many points")
				}
				start := len(ring)
				ring = append(ring, r.arcs[index]...)
				r.points += len(r.arcs[index])
				if number < 0 {
					slices.Reverse(ring[start:])
				}
			}
			shape[p] = append(shape[p], ring)
		}
	}
	return shape, nil
}
