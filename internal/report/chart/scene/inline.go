package scene

import (
	"encoding/hex"
	"html"
	"html/template"
	"image/color"
	"math"
	"strconv"
	"strings"
)

// Inline returns the scene as an svg element for a page, with a description for those who cannot see it.
// It carries the tips and readouts, for which gonum/plot's canvas has no place.
func (s *Scene) Inline(description string) template.HTML {
	var m markup
	m.raw(`<svg role="img" viewBox="0 0 `).number(s.Width).raw(" ").number(s.Height).raw(`" fill="none" stroke-linejoin="round"`)
	m.text("font-family", fontFamily).text("aria-label", description)
	if len(s.Readouts) > 0 {
		m.raw(` data-plot="`).number(s.Plot.Left).raw(" ").number(s.Plot.Top).raw(" ").number(s.Plot.Right).raw(" ").number(s.Plot.Bottom)
		m.raw(`" data-readouts="`)
		for _, readout := range s.Readouts {
			m.number(readout.X).raw(" ").raw(html.EscapeString(strings.ReplaceAll(readout.Text, "\t", " "))).raw("\t")
		}
		m.raw(`"`)
	}
	m.raw(">")
	for i := range s.shapes {
		m.shape(&s.shapes[i])
	}
	m.raw("</svg>")
	return template.HTML(m.bytes)
}

// markup builds SVG. All that users wrote is escaped on its way in.
type markup struct{ bytes []byte }

func (m *markup) raw(code string) *markup {
	m.bytes = append(m.bytes, code...)
	return m
}

// number writes a length to a tenth of a pixel.
func (m *markup) number(x float64) *markup {
	tenths := int64(math.Round(x * 10))
	if tenths < 0 {
		m.bytes = append(m.bytes, '-')
		tenths = -tenths
	}
	m.bytes = strconv.AppendInt(m.bytes, tenths/10, 10)
	if tenths%10 != 0 {
		m.bytes = append(m.bytes, '.', byte('0'+tenths%10))
	}
	return m
}

func (m *markup) attribute(name string) *markup { return m.raw(" ").raw(name).raw(`="`) }

func (m *markup) length(name string, x float64) *markup { return m.attribute(name).number(x).raw(`"`) }

func (m *markup) text(name, value string) *markup {
	return m.attribute(name).raw(html.EscapeString(value)).raw(`"`)
}

func (m *markup) color(name string, c color.NRGBA) *markup {
	channels := []byte{c.R, c.G, c.B, c.A}
	switch c.A {
	case 0:
		return m
	case 255:
		channels = channels[:3]
	}
	m.attribute(name).raw("#")
	m.bytes = hex.AppendEncode(m.bytes, channels)
	return m.raw(`"`)
}

func (m *markup) shape(s *shape) {
	switch s.kind {
	case label:
		m.words(s)
		return
	case circle:
		m.raw("<circle").length("cx", s.points[0].X).length("cy", s.points[0].Y).length("r", s.radius)
	default:
		m.raw(`<path d="`).path(s).raw(`"`)
	}
	m.color("fill", s.paint.Fill).color("stroke", s.paint.Stroke)
	if s.paint.Stroke.A > 0 && s.paint.Width != 1 {
		m.length("stroke-width", s.paint.Width)
	}
	if s.paint.Dashed {
		on, off := s.paint.dashes()
		m.attribute("stroke-dasharray").number(on).raw(" ").number(off).raw(`"`)
	}
	if s.paint.Tip != "" {
		m.text("data-tip", s.paint.Tip)
	}
	m.raw("/>")
}

func (m *markup) path(s *shape) *markup {
	for i, p := range s.points {
		switch {
		case s.startsPart(i):
			m.raw("M")
		case i == 1 && s.kind == curve:
			m.raw("Q")
		default:
			m.raw(" ")
		}
		m.number(p.X).raw(" ").number(p.Y)
	}
	if s.kind == polygon {
		m.raw("Z")
	}
	return m
}

// PathData returns lines as the data of an SVG path, which a browser's canvas can draw too.
func PathData(lines [][]Point) string {
	joined := joinParts(lines)
	return string(new(markup).path(&joined).bytes)
}

func (p Paint) dashes() (on, off float64) { return 2.5 + 1.5*p.Width, 2 + p.Width }

func (m *markup) words(s *shape) {
	at := s.points[0]
	drop := baselineDrop * s.font.Size
	m.raw("<text")
	if s.font.Upward {
		m.raw(` transform="translate(`).number(at.X + drop).raw(" ").number(at.Y).raw(`)rotate(-90)"`)
	} else {
		m.length("x", at.X).length("y", at.Y+drop)
	}
	m.length("font-size", s.font.Size).color("fill", s.font.Color)
	if s.font.Anchor != Start {
		m.text("text-anchor", [...]string{Middle: "middle", End: "end"}[s.font.Anchor])
	}
	// A browser that has only a wider font is held to the length that the layout allowed.
	if s.font.face().knows(s.text) {
		m.length("textLength", s.font.Width(s.text)).raw(` lengthAdjust="spacingAndGlyphs"`)
	}
	if s.font.Bold {
		m.raw(` font-weight="bold"`)
	}
	if s.font.Halo {
		m.raw(` stroke="#fff" stroke-width="3" stroke-opacity=".85" paint-order="stroke"`)
	}
	m.raw(">").raw(html.EscapeString(s.text)).raw("</text>")
}
