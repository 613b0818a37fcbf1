package chart

import "github.com/pendolo/pendolo/internal/format/boundary"

// Page is a report. [Write] adds the manifest's notes, the command line, the inputs and the scenario.
type Page struct {
	Title string
	// Subtitle says in a line what was computed.
	Subtitle string
	// Answer opens the page. Each string is a short paragraph.
	Answer []string
	// Stats are the headline figures, best three to five.
	Stats []Stat
	// Warnings are shown under the answer, before the manifest's notes.
	Warnings []string
	// Sections without blocks or text are left out.
	Sections []Section
	// Credit names the sources of data that ask for it. It is also written under the figures in their files.
	Credit string
	// Areas, unless nil, are the outlines with which all maps are drawn.
	Areas *boundary.Map
}

// Stat is a headline figure, such as {"Peak day", "61", "95% range 55 to 70"}.
type Stat struct{ Label, Value, Note string }

// Section is a titled part of a page, listed in its table of contents.
type Section struct {
	Title, Text string
	Blocks      []Block
}

// Block is a [Figure], a [Table], a [Text], a [Links] or a [SpreadMap].
type Block interface {
	// view returns what the page's template needs.
	view() blockView
}

// Text is a paragraph.
type Text string

// Links lead to other files of the folder.
type Links []Link

// Link names a file by its path from the result folder, with slashes.
type Link struct{ Text, Path string }

// Figure is a chart with its words.
type Figure struct {
	Title string
	// Caption says how to read the chart.
	Caption string
	// File, unless empty, has the figure written to figures/FILE.svg and .png. It is the command's own
	// word, never the user's. Keep it for the main figures, since a PNG takes some milliseconds.
	File string
	// Half lets two neighbouring figures share a row on wide screens.
	Half bool
	// Folded shows only the title until the reader opens it.
	Folded bool
	Chart  Chart
	// Log, unless nil, is the chart on a logarithmic scale, to which the reader can switch.
	Log Chart
}

// Table is rows of text. Columns of numbers are aligned right. One of more than [shortTable] rows can be
// searched and sorted, and is shown a part at a time.
type Table struct {
	Title, Caption string
	Header         []string
	Rows           [][]string
}
