package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/pendolo/pendolo/internal/text"
)

// progress is a bar with the time left. It draws only on a terminal, and goroutines may share it. A bar
// that fails to draw is no reason to stop the work, so it has no errors.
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
	terminal, ok := stderr.(*os.File)
	if !ok || !term.IsTerminal(int(terminal.Fd())) || total == 0 {
		return &progress{}
	}
	return &progress{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(terminal),
		progressbar.OptionSetDescription(text.Printable(label)),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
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
