package scene

import (
	"bytes"
	"image/color"
	"io"
	"math"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// WriteSVG writes the scene as an SVG file, in which text stays text. A pixel becomes a point.
func (s *Scene) WriteSVG(w io.Writer) error {
	canvas := vgsvg.New(vg.Length(s.Width), vg.Length(s.Height))
	s.paintShape(canvas, &shape{kind: polygon, paint: Paint{Fill: paper}, points: Box{0, 0, s.Width, s.Height}.corners()})
	s.paint(canvas)
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	// The canvas names only the font that it was given, which few readers have.
	_, err := w.Write(bytes.ReplaceAll(file.Bytes(), []byte(`style="font-family:Liberation Sans;`), []byte(`style="font-family:`+fontFamily+";")))
	return err
}

var paper = color.NRGBA{R: 255, G: 255, B: 255, A: 255}

func (s *Scene) paint(canvas vg.Canvas) {
	for i := range s.shapes {
		t := &s.shapes[i]
		if t.kind != label {
			s.paintShape(canvas, t)
			continue
		}
		if t.font.Halo {
			b := t.font.Bounds(t.points[0], t.text)
			veil := paper
			veil.A = 190
			b.Left--
			b.Right++
			s.paintShape(canvas, &shape{kind: polygon, paint: Paint{Fill: veil}, points: b.corners()})
		}
		s.paintText(canvas, t)
	}
}

// flip converts to a canvas's coordinates, which start at the bottom.
func (s *Scene) flip(p Point) vg.Point {
	return vg.Point{X: vg.Length(p.X), Y: vg.Length(s.Height - p.Y)}
}

func (s *Scene) paintShape(canvas vg.Canvas, t *shape) {
	path := make(vg.Path, 0, len(t.points)+2)
	switch t.kind {
	case circle:
		path.Move(s.flip(Point{t.points[0].X + t.radius, t.points[0].Y}))
		path.Arc(s.flip(t.points[0]), vg.Length(t.radius), 0, 2*math.Pi)
	case curve:
		path.Move(s.flip(t.points[0]))
		path.QuadTo(s.flip(t.points[1]), s.flip(t.points[2]))
	default:
		for i, p := range t.points {
			if t.startsPart(i) {
				path.Move(s.flip(p))
			} else {
				path.Line(s.flip(p))
			}
		}
	}
	if t.kind == circle || t.kind == polygon {
		path.Close()
	}
	if t.paint.Fill.A > 0 {
		canvas.SetColor(t.paint.Fill)
		canvas.Fill(path)
	}
	if t.paint.Stroke.A > 0 {
		var dashes []vg.Length
		if on, off := t.paint.dashes(); t.paint.Dashed {
			dashes = []vg.Length{vg.Length(on), vg.Length(off)}
		}
		canvas.SetColor(t.paint.Stroke)
		canvas.SetLineWidth(vg.Length(t.paint.Width))
		canvas.SetLineDash(dashes, 0)
		canvas.Stroke(path)
	}
}

func (s *Scene) paintText(canvas vg.Canvas, t *shape) {
	face := font.Face{Font: font.Font{Variant: "Sans", Size: vg.Length(t.font.Size)}, Face: t.font.face().font}
	if t.font.Bold {
		face.Font.Weight = xfont.WeightBold
	}
	canvas.Push()
	canvas.Translate(s.flip(t.points[0]))
	if t.font.Upward {
		canvas.Rotate(math.Pi / 2)
	}
	canvas.SetColor(t.font.Color)
	canvas.FillString(face, vg.Point{X: vg.Length(t.font.Bounds(Point{}, t.text).Left), Y: vg.Length(-baselineDrop * t.font.Size)}, t.text)
	canvas.Pop()
}
