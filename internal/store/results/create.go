package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/version"
)

// Options say where and how a result folder is written.
type Options struct {
	// Dir, if empty, is a new folder under results/.
	Dir string
	// Force replaces the files that Pendolo wrote there before, and no others. They are set aside until the new
	// results are finished, and [Folder.Close] puts them back otherwise.
	Force bool
	// Resume goes on with the same Work in Dir, or starts it if there is none.
	Resume bool
	// Format is that of big tables.
	Format Format
	// Files, if given, are names that the command will write. A file of the user's under one of them
	// is then refused before any work is done.
	Files []string
}

// Create makes or takes over a result folder, and locks it until [Folder.Close]. A refusal changes
// nothing.
func Create(options Options, m Manifest) (*Folder, error) {
	if err := m.start(); err != nil {
		return nil, err
	}
	if err := Check(options, m); err != nil {
		return nil, err
	}
	f := &Folder{Dir: options.Dir, Manifest: m, options: options}
	if err := f.makeDir(); err != nil {
		return nil, err
	}
	var err error
	if f.lock, err = lockFolder(f.Dir); err != nil {
		return nil, err
	}
	// Another process may have come and gone before the lock was taken.
	err = checkContents(options, m)
	f.resumed = options.Resume && exists(filepath.Join(f.Dir, ManifestFile))
	switch {
	case err != nil:
	case f.resumed:
		err = f.resume()
	default:
		if f.replaced, err = setAside(f.Dir); err == nil {
			err = f.begin()
		}
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// resume takes up the folder's work. If another version computed that, the folder keeps its identity and is sealed.
func (f *Folder) resume() error {
	old, err := ReadManifest(f.Dir)
	if err != nil {
		return err
	}
	f.resumedFrom = old
	f.Manifest.Platforms = old.Platforms
	f.sealed = old.Work.CheckVersion(f.Dir, f.Manifest.Work)
	work := *f.Manifest.Work
	work.Identity = old.Work.Identity
	f.Manifest.Work = &work
	return nil
}

// start fills in what the folder knows at the outset.
func (m *Manifest) start() (err error) {
	m.Format = folderFormat
	m.Program = program
	m.Version = version.String()
	if m.Work == nil {
		// Work may have been done elsewhere: see [Folder.RecordPlatform].
		m.AddPlatforms(platform())
	}
	m.Complete = false
	m.Arguments = os.Args[1:]
	m.Timing = Timing{Started: processStart.UTC().Truncate(time.Second)}
	if m.Resolved != nil {
		if m.Scenario, err = yamlfile.ToJSON(m.Resolved); err != nil {
			return fmt.Errorf("resolved scenario: %w", err)
		}
	}
	m.Inputs, err = hashed(m.Inputs)
	return err
}

// Check returns the refusal that [Create] would give, and touches nothing. A command that computes
// for long before it writes calls it first.
func Check(options Options, m Manifest) error {
	switch {
	case options.Resume && options.Force:
		return fault.New("`resume` keeps earlier work, and `force` deletes it", "give only one of them", fault.Option("resume"), fault.Option("force"))
	case options.Resume && options.Dir == "":
		return fault.New("`resume` needs the folder in which to go on", "name it with `out`", fault.Option("resume"), fault.Option("out"))
	case options.Dir != "" && InUse(options.Dir):
		return busy(options.Dir)
	}
	return checkContents(options, m)
}

func checkContents(options Options, m Manifest) error {
	dir := options.Dir
	if !exists(dir) {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return unusable(dir, err)
	}
	ours := owned(dir)
	empty := !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != stateDir })
	switch {
	case empty || options.Force:
	case options.Resume:
		if err := checkResume(dir, m); err != nil {
			return err
		}
	case m.Work != nil && slices.Contains(ours, ManifestFile):
		return fault.At(dir, 0, "the folder is not empty", "go on with `resume`, replace its results with `force`, or choose another with `out`",
			fault.Option("resume"), fault.Option("force"), fault.Option("out"))
	default:
		return fault.At(dir, 0, "the folder is not empty", "choose another with `out`, or replace its results with `force`",
			fault.Option("out"), fault.Option("force"))
	}
	written := append([]string{ManifestFile, ResolvedFile, ReportFile}, options.Files...)
	if m.Shapes != nil {
		written = append(written, ShapesFile)
	}
	for _, name := range written {
		if err := checkFree(dir, name, ours); err != nil {
			return err
		}
	}
	return checkInputs(dir, ours, m)
}

// checkInputs refuses to delete what the command reads, such as tables that `od import` wrote there.
func checkInputs(dir string, ours []string, m Manifest) error {
	for _, name := range ours {
		if strings.HasSuffix(name, "/") {
			sub := filepath.Join(dir, name)
			if err := checkInputs(sub, owned(sub), m); err != nil {
				return err
			}
			continue
		}
		file, err := os.Stat(filepath.Join(dir, name))
		if err != nil || name == ResolvedFile && m.Resolved != nil {
			continue
		}
		for _, input := range m.Inputs {
			if info, err := os.Stat(input.Path); err == nil && os.SameFile(file, info) {
				return fault.At(input.Path, 0, "this input is among the results that would be replaced", "choose another folder with `out`",
					fault.Option("out"))
			}
		}
	}
	return nil
}

func checkResume(dir string, m Manifest) error {
	refuse := func(cause string, subjects ...fault.Subject) error {
		return fault.At(dir, 0, "cannot resume: "+cause, "repeat the first command, or start again with `force`", append(subjects, fault.Option("force"))...)
	}
	old, err := ReadManifest(dir)
	if err != nil {
		return err
	}
	if old.Command != m.Command || old.Work == nil || m.Work == nil {
		return refuse(fmt.Sprintf("the folder holds the results of %q", old.Command))
	}
	if changed := old.Work.InputDifferences(m.Work); len(changed) > 0 {
		return refuse("changed since the folder was started: " + strings.Join(changed, ", "))
	}
	switch shard := old.Work.Shard; {
	case shard.Whole() && !m.Work.Shard.Whole():
		return refuse("the folder was started without `shard`", fault.Option("shard"))
	case shard != m.Work.Shard:
		return refuse("the folder was started with `shard` "+shard.String(), fault.Option("shard"))
	case old.Complete && m.Work.Units < old.Work.Units:
		return fault.At(dir, 0, fmt.Sprintf("the results go up to number %d, and only %d are asked for", old.Work.Units, m.Work.Units),
			fmt.Sprintf("ask for %d or more, or choose another folder", old.Work.Units))
	}
	return nil
}

// makeDir creates the folder, choosing a new name where none is given.
func (f *Folder) makeDir() error {
	if f.Dir != "" {
		f.made = !exists(f.Dir)
		return unusable(f.Dir, os.MkdirAll(f.Dir, 0o777))
	}
	if err := os.MkdirAll("results", 0o777); err != nil {
		return unusable("results", err)
	}
	for {
		f.Dir = NewDir(f.Manifest.Command)
		f.made = true
		if err := os.Mkdir(f.Dir, 0o777); !errors.Is(err, fs.ErrExist) {
			return unusable(f.Dir, err)
		}
	}
}

// NewDir returns an unused name for a command's folder under results/.
func NewDir(command string) string {
	base := filepath.Join("results", strings.ReplaceAll(command, " ", "-")+time.Now().Format("-20060102-150405"))
	dir := base
	for n := 2; exists(dir); n++ {
		dir = base + "-" + strconv.Itoa(n)
	}
	return dir
}

func unusable(dir string, err error) error {
	if err == nil {
		return nil
	}
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		err = problem.Err
	}
	return fault.At(dir, 0, "cannot be a result folder: "+err.Error(), "choose another with `out`", fault.Option("out"))
}
