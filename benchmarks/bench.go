package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

//go:embed peers
var peers embed.FS

// bench is what the benchmarks share: the flags, a scratch folder and the program under test.
type bench struct {
	ctx context.Context
	out io.Writer

	baseline, shared, nodes, flows, place, plots string
	repeats                                      int
	scale                                        float64
	quick                                        bool

	scratch string
	// pendolo is the program, as a plain go build makes it.
	pendolo string
}

// errSkipped marks the error of a benchmark that lacks its peer or its data.
var errSkipped = errors.New("skipped")

func skipped(reason string) error { return fmt.Errorf("%w: %s", errSkipped, reason) }

func (b *bench) open() (err error) {
	if b.scratch, err = os.MkdirTemp("", "pendolo-benchmarks"); err != nil {
		return err
	}
	if err := os.CopyFS(b.scratch, peers); err != nil {
		return err
	}
	b.pendolo = b.path("pendolo.exe") // Windows needs the ending, and others do not mind it
	if _, err := b.measure("go", "build", "-o", b.pendolo, "github.com/pendolo/pendolo/cmd/pendolo"); err != nil {
		return err
	}
	fmt.Fprintf(b.out, "%s, %s/%s, %d CPUs; each figure is the median of %d\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.repeats)
	return nil
}

func (b *bench) close() {
	if b.scratch != "" {
		os.RemoveAll(b.scratch)
	}
}

// path returns the path of a scratch file.
func (b *bench) path(name string) string { return filepath.Join(b.scratch, filepath.FromSlash(name)) }

// write makes a scratch file, and returns its path.
func (b *bench) write(name, text string) (string, error) {
	return b.path(name), os.WriteFile(b.path(name), []byte(text), 0o644)
}

// size returns full, or small under --quick.
func (b *bench) size(full, small int) int {
	if b.quick {
		return small
	}
	return full
}

// runs is size for a number of realizations that --scale may lower.
func (b *bench) runs(full, small int) int { return b.size(max(int(b.scale*float64(full)), 1), small) }

// data returns the absolute path of a file in the folder of real data.
func (b *bench) data(name string) (string, error) {
	if b.shared == "" {
		return "", skipped("it needs real data, whose folder --data gives")
	}
	return filepath.Abs(filepath.Join(b.shared, filepath.FromSlash(name)))
}

// python returns the command that runs a script in peers with a Python that has a module.
func (b *bench) python(module, script string, args ...string) ([]string, error) {
	for _, program := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(b.ctx, program, "-c", "import "+module).Run() == nil {
			return append([]string{program, b.path("peers/" + script)}, args...), nil
		}
	}
	return nil, skipped("it needs Python with " + module)
}

// r returns the command that runs a script in peers with an R that has a package.
func (b *bench) r(library, script string, args ...string) ([]string, error) {
	if exec.CommandContext(b.ctx, "Rscript", "-e", "library("+library+")").Run() != nil {
		return nil, skipped("it needs R with " + library)
	}
	return append([]string{"Rscript", b.path("peers/" + script)}, args...), nil
}
