package scene

import "math"

// Simplify drops the points of a line that move it by less than the eye can see. It reuses the slice.
func Simplify(points []Point) []Point { return simplify(points, 0.08) }

// Coarsen lightens the scene's long lines and outlines, and moves none by more than a tolerance.
func (s *Scene) Coarsen(tolerance float64) {
	const corners = 4 // a rectangle keeps them, however thin it is
	for i := range s.shapes {
		if t := &s.shapes[i]; len(t.points) > corners && t.breaks == nil {
			t.points = simplify(t.points, tolerance)
		}
	}
}

// simplify is the method of Douglas and Peucker (1973): a stretch becomes its chord if no point lies farther from
// that than the tolerance, and is else split at the farthest point. ends is the stack of the splits still to do.
func simplify(points []Point, tolerance float64) []Point {
	if len(points) < 3 {
		return points
	}
	kept := points[:1]
	from := 0
	ends := []int{len(points) - 1}
	for len(ends) > 0 {
		to := ends[len(ends)-1]
		farthest := 0
		distance := tolerance * tolerance
		for i := from + 1; i < to; i++ {
			if d := squaredDistance(points[i], points[from], points[to]); d > distance {
				farthest = i
				distance = d
			}
		}
		if farthest > 0 {
			ends = append(ends, farthest)
			continue
		}
		kept = append(kept, points[to])
		from = to
		ends = ends[:len(ends)-1]
	}
	return kept
}

// squaredDistance is that from p to the segment between a and b.
func squaredDistance(p, a, b Point) float64 {
	dx := b.X - a.X
	dy := b.Y - a.Y
	t := 0.0
	if length := dx*dx + dy*dy; length > 0 {
		t = min(max(((p.X-a.X)*dx+(p.Y-a.Y)*dy)/length, 0), 1)
	}
	x, y := a.X+t*dx-p.X, a.Y+t*dy-p.Y
	return x*x + y*y
}

// Between returns the parts of a line that lie between two heights.
func Between(points []Point, top, bottom float64) [][]Point {
	var parts [][]Point
	joined := false
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		if math.Max(a.Y, b.Y) < top || math.Min(a.Y, b.Y) > bottom {
			continue
		}
		cut := func(p Point) Point {
			if y := min(max(p.Y, top), bottom); y != p.Y {
				return Point{a.X + (b.X-a.X)*(y-a.Y)/(b.Y-a.Y), y}
			}
			return p
		}
		if !joined {
			parts = append(parts, []Point{cut(a)})
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], cut(b))
		joined = cut(b) == b
	}
	return parts
}
