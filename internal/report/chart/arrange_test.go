package chart

import (
	"testing"
	"time"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestALoneChartTakesTheFullWidth(t *testing.T) {
	half := Figure{Half: true, Chart: XY{}}
	grid := Figure{Title: "Cases", Chart: Multiples{Panels: []Panel{{Title: "Lodi", Chart: XY{}}}}}
	page := Page{Sections: []Section{{Blocks: []Block{half, half, half, grid}}}}
	blocks := page.arranged()[0].Blocks
	for i, want := range []bool{true, true, false} {
		if got := blocks[i].(Figure).Half; got != want {
			t.Errorf("figure %d has Half %v", i, got)
		}
	}
	lone := blocks[3].(Figure)
	if _, plain := lone.Chart.(XY); !plain || lone.Title != "Cases: Lodi" {
		t.Errorf("a grid of one panel became %+v", lone)
	}
}

func TestStackedChartsPutADateAtOnePlace(t *testing.T) {
	start := time.Date(2020, 3, 1, 0, 0, 0, 0, time.UTC)
	cases := XY{X: DayAxis(start), Y: Axis{Label: "Cases"}, Series: []Series{{X: []float64{0, 60}, Y: []float64{1, 250000}}}}
	later := XY{X: DayAxis(start.AddDate(0, 0, 10)), Series: []Series{{X: []float64{0, 45}, Y: []float64{3, 1}, Style: Points}}}
	page := Page{Sections: []Section{{Blocks: []Block{Figure{Chart: cases}}}, {Blocks: []Block{Figure{Chart: later}}}}}
	var pixels []float64
	for i, section := range page.arranged() {
		chart := section.Blocks[0].(Figure).Chart.(XY)
		plot := chart.draw(fullWidth).Plot
		day := float64(30 - 10*i) // 31 March
		pixels = append(pixels, plot.Left+(plot.Right-plot.Left)*(day-chart.X.Min)/(chart.X.Max-chart.X.Min))
	}
	testenv.Near(t, "the place of 31 March in the lower chart", pixels[1], pixels[0], 0.01)
}

func TestTwelveSeriesDifferInColourAndNeighboursInShape(t *testing.T) {
	var chart XY
	for _, name := range "ABCDEFGHIJKL" {
		chart.Series = append(chart.Series, Series{Name: string(name), Y: []float64{1, 2}})
	}
	entries := chart.legend().entries
	for i, entry := range entries {
		for j, other := range entries[:i] {
			if entry.color == other.color || !entry.marked || j == i-1 && entry.marker == other.marker {
				t.Errorf("%s and %s look alike", entry.name, other.name)
			}
		}
	}
}
