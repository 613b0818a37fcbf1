package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/pendolo/pendolo/internal/text"
)

// progress is a bar with the time left. Goroutines may share it. A bar that fails to draw
// is no reason to stop the work, so it has no errors.
type progress struct {
	bar *progressbar.ProgressBar
}

// newProgress starts a bar that counts up to total, or a spinner if total is -1.
func newProgress(cmd *cobra.Command, label string, total int) *progress {
	// The bar redraws itself with control characters of its own, so it writes past the escaper.
	stderr := cmd.ErrOrStderr()
	if escaped, ok := stderr.(*escaper); ok {
		stderr = escaped.out
	}
	if !showsProgress(stderr) || total == 0 {
		return &progress{}
	}
	return &progress{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(stderr),
		progressbar.OptionSetDescription(text.Printable(label)),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true),
	)}
}

// showsProgress reports whether stderr is a terminal, or a program that shows it to a user has set PENDOLO_PROGRESS=1.
func showsProgress(stderr io.Writer) bool {
	file, ok := stderr.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) || os.Getenv("PENDOLO_PROGRESS") == "1"
}

// Add counts n more units as done.
func (p *progress) Add(n int) {
	if p.bar != nil {
		_ = p.bar.Add(n)
	}
}

// Close takes the bar off the terminal.
func (p *progress) Close() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
