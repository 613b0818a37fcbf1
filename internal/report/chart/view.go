package chart

import (
	"encoding/json"
	"html/template"
	"net/url"
	"strings"

	"github.com/pendolo/pendolo/internal/report/chart/scene"
	"github.com/pendolo/pendolo/internal/text"
)

// The widths in pixels for which charts are laid out. The browser stretches them a little to fit.
const (
	fullWidth   = 900
	halfWidth   = 430
	narrowWidth = 350
	fileWidth   = 860
)

// maxReadoutPanels is the most panels that show values under the pointer. Those weigh more than the drawing.
const maxReadoutPanels = 24

// maxGridBytes is what the panels of one figure should weigh at most, for a country's page to stay under 10 MB.
const maxGridBytes = 2_000_000

// shortTable is the most rows of a table that has no search box.
const shortTable = 25

// blockView is a block as the template needs it. One of its parts is set.
type blockView struct {
	Title, Caption, File string
	Half, Folded         bool

	Text   string
	Links  Links
	Figure *figureView
	// Log is the Figure on a logarithmic scale, if the reader can switch to that.
	Log   *figureView
	Table *tableView
	Map   *mapView
}

type figureView struct {
	// Wide and Narrow are the chart for each kind of screen, or only its legend if there are Panels.
	Wide, Narrow template.HTML
	Panels       []template.HTML
	Columns      int
}

type tableView struct {
	Header []string
	// Classes tell the style sheet which columns hold numbers, and which have cells long enough to wrap.
	Classes []string
	Rows    [][]string
	// All holds every row of a long table, as JSON.
	All template.JS
}

func (t Text) view() blockView { return blockView{Text: string(t)} }

func (l Links) view() blockView {
	var links Links
	for _, link := range l {
		links = append(links, Link{link.Text, "./" + (&url.URL{Path: link.Path}).EscapedPath()})
	}
	return blockView{Links: links}
}

// withLegend draws a chart under its legend.
func withLegend(chart Chart, width float64) *scene.Scene {
	return chart.draw(width).Under(chart.legend().draw(width))
}

func (f Figure) view() blockView {
	v := &figureView{}
	width := float64(fullWidth)
	block := blockView{Title: f.Title, Caption: f.Caption, File: f.File, Folded: f.Folded, Figure: v}
	if f.Log != nil {
		block.Log = Figure{Title: f.Title, Half: f.Half, Chart: f.Log}.view().Figure
	}
	grid, isGrid := f.Chart.(Multiples)
	if !isGrid {
		if f.Half {
			width = halfWidth
			block.Half = true
		}
		v.Wide = withLegend(f.Chart, width).Inline(f.Title)
		v.Narrow = withLegend(f.Chart, narrowWidth).Inline(f.Title)
		return block
	}
	if k := grid.legend(); len(k.entries) > 0 {
		v.Wide = k.draw(width).Inline("Key")
		v.Narrow = k.draw(narrowWidth).Inline("Key")
	}
	// Panels are drawn once, at a width that suits a telephone too, and the browser arranges them.
	v.Columns = max(grid.columns(), 2)
	v.Panels = grid.inline(min(grid.panelWidth(width), 400))
	return block
}

// inline returns the panels for a page. If many ragged curves make them too heavy to mail, it smooths those.
func (c Multiples) inline(width float64) []template.HTML {
	const finest, coarsest = 0.25, 4 // pixels
	scenes := c.panels(width)
	panels := make([]template.HTML, len(c.Panels))
	for tolerance := finest; ; tolerance *= 2 {
		weight := 0
		for i, panel := range scenes {
			if len(scenes) > maxReadoutPanels {
				panel.Readouts = nil
			}
			panels[i] = panel.Inline(c.Panels[i].Title)
			weight += len(panels[i])
		}
		if weight <= maxGridBytes || tolerance > coarsest {
			return panels
		}
		for _, panel := range scenes {
			panel.Coarsen(tolerance)
		}
	}
}

// sheet draws the figure for a file, between its title and a note.
func (f Figure) sheet(note string) *scene.Scene {
	const margin = 14
	width := float64(fileWidth - 2*margin)
	if _, isGrid := f.Chart.(Multiples); f.Half && !isGrid {
		width = 520
	}
	s := &scene.Scene{Width: width + 2*margin, Height: margin}
	font := scene.Type{Size: 15, Color: ink, Bold: true}
	for _, line := range font.Wrap(f.Title, width, 3) {
		s.Text(font, scene.At(margin+2, s.Height+8), line)
		s.Height += 20
	}
	s.Place(withLegend(f.Chart, width), scene.At(margin, s.Height+2))
	font = scene.Type{Size: 11, Color: mutedInk}
	for _, line := range font.Wrap(note, width, 3) {
		s.Text(font, scene.At(margin+2, s.Height+8), line)
		s.Height += lineHeight
	}
	s.Height += margin / 2
	return s
}

// looksNumeric matches a cell that starts with a number that is no code with a leading zero.
func looksNumeric(cell string) bool {
	digits := strings.TrimLeft(cell, "+-−±<>")
	isDigit := func(i int) bool { return i < len(digits) && digits[i] >= '0' && digits[i] <= '9' }
	return isDigit(0) && (digits[0] != '0' || !isDigit(1))
}

func (t Table) view() blockView {
	v := &tableView{Header: t.Header, Classes: make([]string, len(t.Header))}
	rows := make([][]string, len(t.Rows))
	numbers := make([]int, len(t.Header))
	others := make([]int, len(t.Header))
	longest := make([]int, len(t.Header))
	for i, row := range t.Rows {
		rows[i] = make([]string, len(t.Header))
		copy(rows[i], row)
		for column, cell := range rows[i] {
			rows[i][column] = text.Printable(cell)
			longest[column] = max(longest[column], len(cell))
			if looksNumeric(cell) {
				numbers[column]++
			} else if cell != "" && cell != text.Missing {
				others[column]++
			}
		}
	}
	for column := range v.Classes {
		numeric := numbers[column] >= others[column] && (column > 0 || others[column] == 0)
		switch {
		case numeric && longest[column] <= 17:
			v.Classes[column] = "number short"
		case numeric:
			v.Classes[column] = "number"
		case longest[column] > 45:
			v.Classes[column] = "prose"
		}
	}
	v.Rows = rows[:min(len(rows), shortTable)]
	if len(rows) > shortTable {
		v.All = script(rows)
	}
	return blockView{Title: t.Title, Caption: t.Caption, Table: v}
}

// script returns data as JSON that is safe within a script element, since the encoder escapes "<".
func script[T any](data T) template.JS {
	text, err := json.Marshal(data)
	if err != nil {
		panic(err) // callers pass only text and finite numbers
	}
	return template.JS(text)
}
