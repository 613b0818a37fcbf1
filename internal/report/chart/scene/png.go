package scene

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"
	"iter"
	"math"

	"git.sr.ht/~sbinet/gg"
	"github.com/klauspost/compress/zlib"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	dotsPerPixel = 2
	// printDPI makes a figure of 860 pixels 17.5 cm wide, which is two columns of a journal.
	printDPI = 250
)

// WritePNG writes the scene as a PNG file.
func (s *Scene) WritePNG(w io.Writer) error {
	return encodePNG(w, int(math.Ceil(s.Width*dotsPerPixel)), int(math.Ceil(s.Height*dotsPerPixel)), s.rows)
}

// rows yields the picture's rows of RGBA dots without end. It paints a strip at a time in one buffer, because
// the system takes longer to hand out the memory for a whole picture than it takes to paint it.
func (s *Scene) rows(yield func([]byte) bool) {
	// In pixels. The rasterizer blurs a shape's edge where it leaves the buffer, so a rim is thrown away.
	const height, rim = 100, 2
	picture := image.NewRGBA(image.Rect(0, 0, int(math.Ceil(s.Width*dotsPerPixel)), (height+2*rim)*dotsPerPixel))
	strip := &Scene{Width: s.Width, Height: height + 2*rim}
	for top := float64(-rim); ; top += height {
		strip.shapes = strip.shapes[:0]
		for i := range s.shapes {
			if from, to := s.shapes[i].reach(); to >= top && from <= top+strip.Height {
				strip.shapes = append(strip.shapes, s.shapes[i].moved(Point{0, -top}))
			}
		}
		// A canvas that makes its own context copies the buffer.
		context := gg.NewContextForRGBA(picture)
		context.SetLineCapButt()
		context.InvertY()
		strip.paint(vgimg.NewWith(vgimg.UseImageWithContext(picture, context), vgimg.UseDPI(72*dotsPerPixel)))
		for y := range height * dotsPerPixel {
			if !yield(picture.Pix[(rim*dotsPerPixel+y)*picture.Stride:][:picture.Stride]) {
				return
			}
		}
	}
}

// reach returns two heights between which the whole shape lies.
func (t *shape) reach() (top, bottom float64) {
	top, bottom = math.Inf(1), math.Inf(-1)
	for _, p := range t.points {
		top = min(top, p.Y)
		bottom = max(bottom, p.Y)
	}
	margin := t.radius + t.paint.Width + t.font.Size
	if t.font.Upward {
		margin = t.font.Width(t.text)
	}
	return top - margin, bottom + margin
}

// encodePNG writes an opaque picture with its resolution. image/png cannot store that, and as it tries five
// filters on every row it would take half the time of a report. Flat colours compress well with none.
func encodePNG(w io.Writer, width, height int, rows iter.Seq[[]byte]) error {
	var data bytes.Buffer
	compressor, err := zlib.NewWriterLevel(&data, 2)
	if err != nil {
		return err
	}
	row := make([]byte, 1+3*width+1) // the filter's number, the dots, and room for the last one's alpha
	left := height
	for from := range rows {
		for to := row[1:]; len(from) >= 4 && len(to) >= 4; from, to = from[4:], to[3:] {
			binary.LittleEndian.PutUint32(to, binary.LittleEndian.Uint32(from))
		}
		if _, err := compressor.Write(row[:len(row)-1]); err != nil {
			return err
		}
		left--
		if left <= 0 {
			break
		}
	}
	if err := compressor.Close(); err != nil {
		return err
	}
	file := []byte("\x89PNG\r\n\x1a\n")
	chunk := func(name string, content []byte) {
		file = binary.BigEndian.AppendUint32(file, uint32(len(content)))
		start := len(file)
		file = append(append(file, name...), content...)
		file = binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
	}
	pair := func(x, y int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(x)), uint32(y))
	}
	const depth, trueColor, metres, dotsPerMetre = 8, 2, 1, printDPI * 10000 / 254
	chunk("IHDR", append(pair(width, height), depth, trueColor, 0, 0, 0))
	chunk("pHYs", append(pair(dotsPerMetre, dotsPerMetre), metres))
	chunk("IDAT", data.Bytes())
	chunk("IEND", nil)
	_, err = w.Write(file)
	return err
}
