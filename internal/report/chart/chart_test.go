package chart

import (
	"flag"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
)

// TestMain seeds the property tests, unless -rapid.seed does.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the flag exists
	m.Run()
}

func labels(ticks []tick) (all []string) {
	for _, t := range ticks {
		all = append(all, t.label)
	}
	return all
}

func TestTicksAreRoundAndSayWhatTheyMark(t *testing.T) {
	start := time.Date(2020, 9, 1, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 0, 2.6e6, "0|1M|2M"},
		{Axis{}, 9523400, 9525900, "9,523,500|9,524,000|9,524,500|9,525,000|9,525,500"},
		{Axis{}, -0.21, 0.2, "-0.2|-0.1|0|0.1|0.2"},
		{Axis{}, 0, 2, "0|1|2"},
		{Axis{Percent: true}, 0, 0.021, "0%|0.5%|1.0%|1.5%|2.0%"},
		{Axis{Log: true}, 0.5, 2e4, "1|10|100|1,000|10k"},
		{Axis{Start: start}, 0, 130, "Sep 2020|Oct|Nov|Dec|Jan 2021"},
		{Axis{Start: start}, 0, 30, "7 Sep 2020|14 Sep|21 Sep|28 Sep"},
	} {
		var values extent
		values.add(c.axis, c.low, c.high)
		if got := strings.Join(labels(newScale(c.axis, values, 0).ticks(5)), "|"); got != c.want {
			t.Errorf("%v to %v: got %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestAHistogramCountsEveryValueInItsOwnBin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := rapid.SampledFrom([]float64{1, 1000, 0.37}).Draw(t, "unit")
		var values []float64
		for _, n := range rapid.SliceOfN(rapid.IntRange(-50, 5000), 1, 200).Draw(t, "values") {
			values = append(values, unit*float64(n))
		}
		b := Histogram{Values: values}.bins()
		total := 0.0
		for i, count := range b.counts {
			from := b.first + float64(i)*b.width - 1e-6
			to := b.first + float64(i+1)*b.width + 1e-6
			within := 0.0
			for _, x := range values {
				if x >= from && x <= to {
					within++
				}
			}
			total += count
			if count > within {
				t.Fatalf("bin %d counts %v, and holds %v", i, count, within)
			}
		}
		if total != float64(len(values)) || len(b.counts) > 60 {
			t.Fatalf("%d bins count %v of %d values", len(b.counts), total, len(values))
		}
	})
}

func TestWeightsBecomeShares(t *testing.T) {
	b := Histogram{Values: []float64{1, 1, 2}, Weights: []float64{1, 2, 1}}.bins()
	if want := []float64{0.75, 0.25}; !slices.Equal(b.counts, want) {
		t.Errorf("got %v, want %v", b.counts, want)
	}
}

// A reader takes a point's value from the ticks, so the two must agree in the drawing itself.
func TestAPointLiesLevelWithItsTicks(t *testing.T) {
	chart := XY{Y: Axis{Log: true}, Series: []Series{{X: []float64{0, 60, 100}, Y: []float64{1, 1000, 1e5}, Style: Points}}}
	svg := string(chart.draw(fullWidth).Inline(""))
	find := func(pattern string) (x, y float64) {
		all := regexp.MustCompile(pattern).FindAllStringSubmatch(svg, -1)
		match := all[len(all)/2]
		x, _ = strconv.ParseFloat(match[1], 64)
		y, _ = strconv.ParseFloat(match[2], 64)
		return x, y
	}
	x, y := find(`<circle cx="([\d.]+)" cy="([\d.]+)"`)
	tickX, _ := find(`<text x="([\d.]+)" y="([\d.]+)"[^>]*>60<`)
	_, baseline := find(`<text x="([\d.]+)" y="([\d.]+)"[^>]*>1,000<`)
	if x != tickX || !testenv.Within(baseline-0.35*tickSize, y, 0.11) {
		t.Errorf("the point is at %v, %v, and its ticks at %v, %v", x, y, tickX, baseline)
	}
}

func TestAMapKeepsDistancesAndBearings(t *testing.T) {
	// Brescia is 80 km east of Milano and a little north; Pavia is 31 km south.
	l := mapLayout([]Node{{Lat: 45.4642, Lon: 9.19, Located: true}, {Lat: 45.5416, Lon: 10.2118, Located: true}, {Lat: 45.1847, Lon: 9.1582, Located: true}}, nil, 700)
	milano := l.points[0]
	for i, want := range [][2]float64{{79.7, -8.6}, {-2.5, 31.1}} {
		p := l.points[1+i]
		if east, south := (p.X-milano.X)/l.kilometre, (p.Y-milano.Y)/l.kilometre; math.Hypot(east-want[0], south-want[1]) > 0.5 {
			t.Errorf("place %d is %.1f km east and %.1f km south, want %v", i, east, south, want)
		}
	}
}

func TestAnyNumbersGiveADrawingWithinBounds(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-5, 5), rapid.Float64(),
		rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324, 1e18, math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1)}))
	numbers := rapid.SliceOfN(number, 0, 5)
	axis := rapid.SampledFrom([]Axis{{}, {Tight: true}, {Log: true}, {Percent: true}, {Min: 1, Max: 2}, {Start: time.Unix(1e9, 0).UTC()}})
	// A number that is not finite would show in a coordinate as a huge one.
	huge := regexp.MustCompile(` (d|x|y|cx|cy|r|viewBox|stroke-width)="[^"]*\d{7}`)
	rapid.Check(t, func(t *rapid.T) {
		x := numbers.Draw(t, "x")
		y := numbers.Draw(t, "y")
		low := numbers.Draw(t, "low")
		high := numbers.Draw(t, "high")
		across := axis.Draw(t, "across")
		up := axis.Draw(t, "up")
		names := []string{"a", "b", "c"}[:rapid.IntRange(0, 3).Draw(t, "names")]
		series := []Series{{X: x, Y: y, Low: low, High: high, Labels: names, Style: Style(rapid.IntRange(0, int(Columns)).Draw(t, "style"))}}
		var nodes []Node
		for i := range x {
			nodes = append(nodes, Node{Name: "n", Lat: x[i], Lon: item(y, i), Located: true, Size: item(low, i), Value: item(high, i)})
		}
		xy := XY{X: across, Y: up, Series: series, Marks: []Mark{{item(low, 0), "m"}}, Levels: []Mark{{item(low, 1), "l"}}, Spans: []Span{{item(x, 0), item(x, 1), "s"}}}
		for _, chart := range []Chart{
			xy, Multiples{Panels: []Panel{{"p", xy}}, SameY: true},
			Histogram{X: across, Values: x}, Histogram{X: across, Values: x, Weights: y},
			Bars{X: across, Labels: names, Series: series}, Bars{X: across, Labels: names, Series: series, Stacked: true},
			HeatMap{Rows: names, Columns: names, Values: [][]float64{x, y}, Scale: up},
			Network{Nodes: nodes, Edges: []Edge{{From: 0, To: 1, Weight: item(high, 0)}, {From: 1, To: 2, Weight: item(high, 1)}}, Unit: "u", Scale: Axis{Label: "v"}},
		} {
			if found := huge.FindString(string(withLegend(chart, narrowWidth).Inline(""))); found != "" {
				t.Fatalf("%T has%s", chart, found)
			}
		}
	})
}
