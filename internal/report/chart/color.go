package chart

import (
	"image/color"
	"math"

	"github.com/pendolo/pendolo/internal/text"
)

// Color is a colour of the palette, which is Okabe and Ito's for colour-blind readers with four of Paul
// Tol's in place of its pale yellow.
type Color int

// The colours, in the order in which series take them.
const (
	Blue Color = iota + 1
	Red
	Green
	Orange
	Purple
	Sky
	Indigo
	Olive
	Black
	Grey
	Wine
	Mint
)

var palette = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x222222, 0x8a939c, 0x882255, 0x44bb99}

// Nth returns the colour that series number i, from 0, takes by default.
func Nth(i int) Color { return Color(i%len(palette) + 1) }

// or returns the colour's value, or that of series i if none was chosen.
func (c Color) or(i int) color.NRGBA {
	if c == 0 {
		c = Nth(i)
	}
	return rgb(palette[c-1])
}

var (
	ink       = rgb(0x1c2733)
	mutedInk  = rgb(0x55626f)
	gridInk   = rgb(0xe4e8ec)
	axisInk   = rgb(0x9aa5b0)
	white     = rgb(0xffffff)
	noDataInk = rgb(0xd5dae0)
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(opacity * 255))
	return c
}

// ramp is a continuous scale of colours.
type ramp []uint32

// Stops of viridis, light to dark, and of ColorBrewer's red-blue scale.
var (
	sequential = ramp{0xfde725, 0x7ad151, 0x22a884, 0x2a788e, 0x414487, 0x440154}
	diverging  = ramp{0xb2182b, 0xef8a62, 0xf7f7f7, 0x67a9cf, 0x2166ac}
)

// at returns the colour at t, from 0 to 1.
func (r ramp) at(t float64) color.NRGBA {
	if math.IsNaN(t) {
		return noDataInk
	}
	t = min(max(t, 0), 1) * float64(len(r)-1)
	i := min(int(t), len(r)-2)
	a, b := rgb(r[i]), rgb(r[i+1])
	mix := func(x, y uint8) uint8 { return uint8(math.Round(float64(x) + (t-float64(i))*(float64(y)-float64(x)))) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// inkOn returns the colour of text that can be read on a background.
func inkOn(background color.NRGBA) color.NRGBA {
	if 0.299*float64(background.R)+0.587*float64(background.G)+0.114*float64(background.B) < 135 {
		return white
	}
	return ink
}

// colorScale maps values to colours.
type colorScale struct {
	axis      Axis
	ramp      ramp
	low, high float64
}

func newColorScale(axis Axis, values extent) *colorScale {
	s := &colorScale{axis, sequential, values.low, values.high}
	switch {
	case axis.Min < axis.Max:
		s.low = axis.Min
		s.high = axis.Max
	case values.empty():
		s.low = 0
		s.high = 1
	case s.low < 0 && s.high > 0:
		s.ramp = diverging
		s.high = max(-s.low, s.high)
		s.low = -s.high
	}
	return s
}

func (s *colorScale) at(value float64) color.NRGBA {
	switch {
	case !text.Finite(value):
		return noDataInk
	case s.low == s.high:
		return s.ramp.at(0.5)
	}
	return s.ramp.at((value - s.low) / (s.high - s.low))
}
