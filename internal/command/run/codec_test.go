package run

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRowsComeBackThroughAnyWindow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 5).Draw(t, "width")
		count := rapid.IntRange(1, 60).Draw(t, "rows")
		values := rapid.SliceOfN(rapid.OneOf(rapid.Just[int64](0), rapid.Int64Range(0, 1), rapid.Int64()), width*count, width*count).Draw(t, "values")
		var e encoder
		e.start(width)
		for row := range slices.Chunk(values, width) {
			e.row(row)
		}
		e.end()
		at := cursor{record: *io.NewSectionReader(bytes.NewReader(e.bytes), 0, int64(len(e.bytes)))}
		row := make([]int64, width)
		d := newDecoder(rapid.IntRange(0, 20).Draw(t, "window"))
		for want := range slices.Chunk(values, width) {
			d.seek(at)
			if err := d.row(row); err != nil || !slices.Equal(row, want) {
				t.Fatalf("got %v, %v; want %v", row, err, want)
			}
			at = d.tell()
		}
		if d.row(row) == nil {
			t.Fatal("read a row past the end")
		}
	})
}
