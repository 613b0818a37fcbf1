package results

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// Size is a rough estimate of a file that is yet to be written.
type Size struct {
	Name  string
	Bytes int64
}

// Announce returns what a user should know before files of these sizes are written in a folder: their
// size if they are large, and a warning if they may not fit. Either may be empty.
func Announce(dir string, sizes []Size) (note string, warning fault.Warning) {
	free, known := freeSpace(dir)
	if !known {
		free = 1 << 62
	}
	return announce(dir, sizes, free)
}

func announce(dir string, sizes []Size, free int64) (note string, warning fault.Warning) {
	const large = 200e6
	var total, written int64
	var parts []string
	for _, size := range sizes {
		total += size.Bytes
		parts = append(parts, size.Name+" "+FormatBytes(size.Bytes))
		if info, err := os.Stat(filepath.Join(dir, size.Name)); err == nil {
			written += min(info.Size(), size.Bytes)
		}
	}
	if total-written > free {
		cause := fmt.Sprintf("the output may not fit, as the disk has %s free", FormatBytes(free))
		warning = fault.Warn("", 0, cause, "make room, choose another disk with `out`, or use `format` parquet", fault.Option("out"), fault.Option("format"))
	}
	if total >= large || warning != nil {
		note = fmt.Sprintf("The output will take roughly %s: %s.", FormatBytes(total), strings.Join(parts, ", "))
	}
	return note, warning
}

// FormatBytes writes a size such as "1.2 GB".
func FormatBytes(bytes int64) string {
	size := float64(bytes) / 1000
	units := []string{"kB", "MB", "GB", "TB", "PB"}
	for size >= 999.5 && len(units) > 1 {
		size /= 1000
		units = units[1:]
	}
	if size < 9.95 {
		return fmt.Sprintf("%.1f %s", size, units[0])
	}
	return fmt.Sprintf("%.0f %s", size, units[0])
}
