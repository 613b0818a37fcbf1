package chart_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

// hostile is a name that would run a script or fetch a picture, if it were taken for markup.
const hostile = `</script><img src=x onerror="alert('&')">`

// gallery returns a page with every kind of block, in which all that a user could name has the given name.
func gallery(name string) *chart.Page {
	wave := make([]float64, 120)
	var names []string
	var nodes, located []chart.Node
	var edges []chart.Edge
	var rows [][]string
	for i := range wave {
		wave[i] = 4e5 * math.Exp(-math.Pow(float64(i-60)/20, 2))
		rows = append(rows, []string{name, text.Count(wave[i])})
	}
	for i := range 9 {
		names = append(names, fmt.Sprint(i, " ", name))
		nodes = append(nodes, chart.Node{Name: names[i], Size: wave[10*i], Value: float64(i), Lat: 45 + float64(i%3), Lon: float64(i) / 2})
		located = append(located, nodes[i])
		located[i].Located = true
		edges = append(edges, chart.Edge{From: i, To: (i + 2) % 9, Weight: wave[10*i], Closed: i == 2})
	}
	axis := chart.Axis{Label: name}
	lines := chart.XY{
		X: chart.DayAxis(time.Date(2020, 11, 1, 0, 0, 0, 0, time.UTC)), Y: axis,
		Series: []chart.Series{{Name: name, Y: wave, Low: wave[5:], High: wave}, {Name: "Data", Y: wave[9:], Style: chart.Points}},
		Marks:  []chart.Mark{{At: 20, Label: name}, {At: 22, Label: name}}, Levels: []chart.Mark{{At: 1e5, Label: name}},
		Spans: []chart.Span{{From: 100, To: 119, Label: "Forecast"}},
	}
	blocks := []chart.Block{chart.Text(name), chart.Links{{Text: name, Path: name}}, chart.Table{Title: name, Header: []string{name, name}, Rows: rows}}
	for i, plot := range []chart.Chart{
		lines,
		chart.XY{X: axis, Y: axis, Series: []chart.Series{{X: wave[40:49], Y: wave[70:79], Labels: names, Style: chart.Points}}},
		chart.Multiples{Panels: []chart.Panel{{Title: name, Chart: lines}, {Title: name, Chart: chart.Network{Nodes: nodes}}, {Title: name, Chart: lines}}},
		chart.Histogram{X: axis, Y: name, Values: wave},
		chart.Bars{X: axis, Labels: names, Series: []chart.Series{{Name: name, Y: wave[50:], Low: wave[45:], High: wave[55:]}}},
		chart.HeatMap{X: name, Y: name, Columns: names, Rows: names[:2], Values: [][]float64{wave[50:], wave[20:]}, Scale: axis},
		chart.Network{Nodes: nodes, Edges: edges},
		chart.Network{Nodes: located, Edges: edges[3:], Unit: name, Scale: axis},
	} {
		blocks = append(blocks, chart.Figure{Title: name, Caption: name, File: fmt.Sprint("figure-", i), Half: i%2 == 1, Chart: plot})
	}
	return &chart.Page{
		Title: name, Subtitle: name, Answer: []string{name}, Stats: []chart.Stat{{Label: name, Value: name, Note: name}},
		Warnings: []string{name}, Credit: name, Sections: []chart.Section{{Title: name, Text: name, Blocks: blocks}},
	}
}

// write returns a new result folder that holds a page.
func write(t *testing.T, page *chart.Page) string {
	t.Helper()
	folder, err := results.Create(results.Options{Dir: t.TempDir()}, results.Manifest{Command: "run", Seed: 77, Resolved: []byte("days: 30\n"), Notes: []string{"a note", "cases.csv:3: odd", "/data/x.csv is odd"}})
	testenv.NoError(t, err)
	testenv.NoError(t, errors.Join(folder.Finish(nil), chart.Write(folder, page), folder.Close()))
	return folder.Dir
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	testenv.NoError(t, err)
	return string(content)
}

func TestUsersTextStaysTextInThePageAndItsFigures(t *testing.T) {
	dir := write(t, gallery(hostile+"\x00\x1b\xff"))
	page := read(t, dir, results.ReportFile)
	if strings.Contains(page, "<img") || strings.Count(page, "</script>") != strings.Count(page, "<script") {
		t.Error("a name became markup in the page")
	}
	for _, want := range []string{"&lt;/script&gt;&lt;img", "A note", "<li>cases.csv:3", "<li>/data/x.csv", "days: 30", "<dd>77</dd>"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	files, _ := filepath.Glob(filepath.Join(dir, "figures", "*.svg"))
	if len(files) != 8 {
		t.Fatalf("%d SVG files", len(files))
	}
	for _, file := range files {
		var words bytes.Buffer
		for decoder := xml.NewDecoder(strings.NewReader(read(t, file))); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			if text, ok := token.(xml.CharData); ok {
				words.Write(text)
			}
		}
		if !strings.Contains(words.String(), hostile) {
			t.Errorf("%s does not have the name as text", file)
		}
	}
}
