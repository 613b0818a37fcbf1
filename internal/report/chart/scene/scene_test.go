package scene

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestAPNGHasEachShapeInItsPlace(t *testing.T) {
	red := color.NRGBA{R: 200, A: 255}
	blue := color.NRGBA{G: 10, B: 220, A: 255}
	s := &Scene{Width: 100, Height: 60}
	s.Rect(Paint{Fill: red}, Rect(0, 0, 20, 10))
	s.Circle(Paint{Fill: blue}, At(90, 50), 10)
	s.Text(Type{Size: 40, Color: blue, Anchor: Middle}, At(50, 30), "█")
	var file bytes.Buffer
	testenv.NoError(t, s.WritePNG(&file))
	picture, err := png.Decode(&file)
	testenv.NoError(t, err)
	if size := picture.Bounds().Size(); size.X != 200 || size.Y != 120 {
		t.Errorf("the picture is %v", size)
	}
	for at, want := range map[[2]int]color.NRGBA{{0, 0}: red, {39, 19}: red, {41, 10}: paper, {198, 100}: blue, {199, 119}: paper, {100, 60}: blue, {60, 60}: paper} {
		if got := color.NRGBAModel.Convert(picture.At(at[0], at[1])); got != want {
			t.Errorf("dot %v is %v, want %v", at, got, want)
		}
	}
}

func TestAPNGHasNoSeamsBetweenItsStrips(t *testing.T) {
	s := &Scene{Width: 10, Height: 333}
	s.Rect(Paint{Fill: color.NRGBA{A: 128}}, Rect(2.3, 0, 7.3, 333))
	var file bytes.Buffer
	testenv.NoError(t, s.WritePNG(&file))
	picture, err := png.Decode(&file)
	testenv.NoError(t, err)
	for y := range 666 {
		for x := range 20 {
			if got := picture.At(x, y); got != picture.At(x, 0) || x == 10 && got == picture.At(0, 0) {
				t.Fatalf("dot %d, %d is %v", x, y, got)
			}
		}
	}
}

func TestSimplifyKeepsALineWithinSight(t *testing.T) {
	var points []Point
	for i := range 2000 {
		points = append(points, Point{float64(i) / 4, 100 * math.Sin(float64(i)/200)})
	}
	points[700].Y += 30
	kept := Simplify(slices.Clone(points))
	if len(kept) > 200 || !slices.Contains(kept, points[700]) {
		t.Errorf("kept %d points, or lost the spike", len(kept))
	}
	for _, p := range points {
		i := max(slices.IndexFunc(kept, func(q Point) bool { return q.X >= p.X }), 1)
		if squaredDistance(p, kept[i-1], kept[i]) > 0.01 {
			t.Fatalf("%v is off the line", p)
		}
	}
}

func TestCoarsenSmoothsRipplesAndSparesPeaksAndThinBars(t *testing.T) {
	s := &Scene{}
	s.Line(Paint{}, At(0, 0), At(10, 0.4), At(20, 0), At(30, 9), At(40, 0))
	s.Rect(Paint{}, Rect(0, 0, 0.2, 50))
	s.Coarsen(0.5)
	if line, bar := s.shapes[0].points, s.shapes[1].points; !slices.Equal(line, []Point{{0, 0}, {20, 0}, {30, 9}, {40, 0}}) || len(bar) != 4 {
		t.Errorf("got %v and %v", line, bar)
	}
}

func TestBetweenCutsALineWhereItLeaves(t *testing.T) {
	got := Between([]Point{{0, 5}, {1, 15}, {2, 20}, {3, 0}, {4, 2}}, 0, 10)
	if want := [][]Point{{{0, 5}, {0.5, 10}}, {{2.5, 10}, {3, 0}, {4, 2}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTextIsMeasuredAndWrapped(t *testing.T) {
	font := Type{Size: 10}
	// Arial's digits are 0.556 em wide.
	if got := font.Width("2020"); !testenv.Within(got, 22.24, 0.02) {
		t.Errorf("2020 is %v wide", got)
	}
	if got, want := font.Wrap("Monza e della Brianza e altre terre", 65, 2), []string{"Monza e della", "Brianza e al…"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := font.Wrap("cordon_begin-20_keep-0.5", 90, 2), []string{"cordon_begin-20_", "keep-0.5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
