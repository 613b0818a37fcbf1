package scene

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// fontFamily lists fonts whose widths are those of Liberation Sans, or nearly, so that a layout holds.
const fontFamily = "Arial,Helvetica,Liberation Sans,Arimo,Roboto,DejaVu Sans Condensed,sans-serif"

// baselineDrop is the distance from the middle of a line of text to its baseline, in ems.
const baselineDrop = 0.35

// The fonts are parsed on first use, so that commands which draw nothing do not wait for them.
var (
	regular = sync.OnceValue(func() *typeface { return newTypeface(liberationsansregular.TTF) })
	bold    = sync.OnceValue(func() *typeface { return newTypeface(liberationsansbold.TTF) })
)

type typeface struct {
	font *sfnt.Font
	// ascii holds the advances of the commonest letters.
	ascii [128]float64
}

func newTypeface(file []byte) *typeface {
	parsed, err := sfnt.Parse(file)
	if err != nil {
		panic(err) // the font is part of the program
	}
	face := &typeface{font: parsed}
	var buffer sfnt.Buffer
	for r := range face.ascii {
		face.ascii[r] = face.advance(&buffer, rune(r))
	}
	return face
}

// unknownAdvance is the width in ems of a letter that the font lacks: enough for Chinese.
const unknownAdvance = 1.1

// knows reports whether the font has every letter of a text.
func (t *typeface) knows(words string) bool {
	return !strings.ContainsFunc(words, func(r rune) bool { return r >= 128 && t.advance(nil, r) == unknownAdvance })
}

// advance returns the width of a letter in ems.
func (t *typeface) advance(buffer *sfnt.Buffer, r rune) float64 {
	const em = 1024
	glyph, err := t.font.GlyphIndex(buffer, r)
	if err != nil || glyph == 0 {
		return unknownAdvance
	}
	advance, _ := t.font.GlyphAdvance(buffer, glyph, fixed.I(em), font.HintingNone) // the glyph exists
	return float64(advance) / 64 / em
}

func (t Type) face() *typeface {
	if t.Bold {
		return bold()
	}
	return regular()
}

// Width returns the length of a text.
func (t Type) Width(words string) float64 {
	face := t.face()
	ems := 0.0
	for _, r := range words {
		if r < 128 {
			ems += face.ascii[r]
		} else {
			ems += face.advance(nil, r)
		}
	}
	return ems * t.Size
}

// Bounds returns the box that a horizontal text fills.
func (t Type) Bounds(at Point, words string) Box {
	width := t.Width(words)
	left := at.X - width*float64(t.Anchor)/2
	return Box{left, at.Y - 0.6*t.Size, left + width, at.Y + 0.6*t.Size}
}

// Shorten cuts a text to a length, and marks the cut.
func (t Type) Shorten(words string, width float64) string {
	if t.Width(words) <= width {
		return words
	}
	width -= t.Width("…")
	for i, r := range words {
		width -= t.Width(string(r))
		if width < 0 {
			return strings.TrimSpace(words[:i]) + "…"
		}
	}
	return words
}

// Wrap breaks a text between words into at most so many lines, and shortens any that is still too long. A word that is
// wider than a line breaks after its underscores, since swept scenarios differ only at the end of their long names.
func (t Type) Wrap(words string, width float64, most int) []string {
	var lines []string
	for word := range strings.FieldsSeq(words) {
		pieces := []string{word}
		if t.Width(word) > width {
			pieces = strings.SplitAfter(word, "_")
		}
		space := " "
		for _, piece := range pieces {
			if last := len(lines) - 1; last >= 0 && (len(lines) == most || t.Width(lines[last]+space+piece) <= width) {
				lines[last] += space + piece
			} else {
				lines = append(lines, piece)
			}
			space = ""
		}
	}
	for i := range lines {
		lines[i] = t.Shorten(lines[i], width)
	}
	return lines
}
