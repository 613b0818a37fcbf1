package results

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// processStart makes timings cover the reading of input too.
var processStart = time.Now()

// Folder is a result folder that this process has locked. It serves one goroutine at a time.
type Folder struct {
	Dir string
	// Manifest may be amended until [Folder.Finish].
	Manifest Manifest

	options Options
	lock    *flock.Flock
	made    bool // by this process
	resumed bool // holds a checkpoint to keep
	begun   bool // holds no results of an earlier process
	// resumedFrom is the manifest that a resumed folder had.
	resumedFrom Manifest
	sealed      error
	// replaced is what the folder held before, unless it was resumed.
	replaced Replaced
}

// Sealed returns nil, unless the folder resumes work of another version. Its tables can then be written again, but
// no unit may be added, and the error says so.
func (f *Folder) Sealed() error { return f.sealed }

// Unchanged returns the manifest that a resumed folder had, and whether that holds the finished results of all the
// work asked for now.
func (f *Folder) Unchanged() (Manifest, bool) {
	return f.resumedFrom, f.resumedFrom.Complete && f.resumedFrom.Work.Units == f.Manifest.Work.Units
}

// LostCheckpoint reports whether a resumed folder once had a checkpoint, and has none now.
func (f *Folder) LostCheckpoint() bool {
	return slices.Contains(f.resumedFrom.Files, CheckpointFile) && !exists(filepath.Join(f.Dir, CheckpointFile))
}

// Open locks a finished folder, so that files can be added to it.
func Open(dir string) (*Folder, error) {
	if _, err := ReadManifest(dir); err != nil {
		return nil, err
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	m, err := ReadFinished(dir)
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return &Folder{Dir: dir, Manifest: m, lock: lock, begun: true}, nil
}

// begin marks the folder as unfinished, and deletes the tables of a resumed one. That puts it off
// until it has something to write, so that it stays whole if its extension is refused or stopped.
func (f *Folder) begin() error {
	if f.begun {
		return nil
	}
	f.begun = true
	if err := f.writeManifest(); err != nil {
		return err
	}
	// A process that was killed may have left what it set aside.
	if f.resumed {
		if err := (Replaced{f.Dir}).Discard(); err != nil {
			return err
		}
	}
	err := removeOwned(f.Dir, func(name string) bool {
		return name == ManifestFile || f.resumed && (name == CheckpointFile || strings.HasSuffix(name, "/"))
	})
	if err == nil && f.Manifest.Shapes != nil {
		err = WriteFile(f.Dir, ShapesFile, Bytes(f.Manifest.Shapes))
	}
	if err != nil || f.Manifest.Resolved == nil {
		return err
	}
	return WriteFile(f.Dir, ResolvedFile, Bytes(f.Manifest.Resolved))
}

func (f *Folder) writeManifest() error {
	if err := claim(f.Dir, ManifestFile); err != nil {
		return err
	}
	f.Manifest.Files = owned(f.Dir)
	return replace(f.Dir, ManifestFile, f.Manifest.write)
}

// Format returns the format of the folder's big tables.
func (f *Folder) Format() Format { return f.options.Format }

// WriteFile adds a file, which appears whole or not at all. Its name may hold slashes.
func (f *Folder) WriteFile(name string, write func(io.Writer) error) error {
	if err := f.begin(); err != nil {
		return err
	}
	return WriteFile(f.Dir, name, write)
}

// Sub creates a result folder within this one, with the same options and for the same shard. The
// caller closes it.
func (f *Folder) Sub(name string, m Manifest) (*Folder, error) {
	if f.Manifest.Work != nil && m.Work != nil {
		m.Work = &Work{m.Work.Identity, m.Work.Units, f.Manifest.Work.Shard}
	}
	if f.sealed != nil && !exists(filepath.Join(f.Dir, name, ManifestFile)) {
		return nil, f.sealed
	}
	options := f.options
	options.Dir = filepath.Join(f.Dir, name)
	options.Files = nil
	// A folder that the user's own files kept from being deleted is no obstacle to Force.
	if options.Force && exists(options.Dir) {
		if err := writeLedger(f.Dir, append(owned(f.Dir), name+"/")); err != nil {
			return nil, err
		}
	}
	if err := claim(f.Dir, name+"/"); err != nil {
		return nil, err
	}
	return Create(options, m)
}

// Finish marks the results as complete. details, unless nil, become the manifest's as JSON.
func (f *Folder) Finish(details any) (err error) {
	if details != nil {
		if f.Manifest.Details, err = json.Marshal(details); err != nil {
			return err
		}
	}
	if err := f.begin(); err != nil {
		return err
	}
	f.Manifest.Timing.Seconds = time.Since(processStart).Round(time.Millisecond).Seconds()
	f.Manifest.Complete = true
	err = f.writeManifest()
	f.Manifest.Complete = err == nil
	return err
}

// KeepUnfinished makes [Folder.Close] keep unfinished work that can be resumed, in place of the results that it
// replaces. It reports whether there is any such work.
func (f *Folder) KeepUnfinished() (bool, error) {
	if !f.resumed && !f.hasResults() {
		return false, nil
	}
	replaced := f.replaced
	f.replaced = Replaced{}
	return true, replaced.Discard()
}

func (f *Folder) hasResults() bool {
	return slices.ContainsFunc(owned(f.Dir), func(name string) bool {
		return name != ManifestFile && name != ResolvedFile && name != ShapesFile && exists(filepath.Join(f.Dir, name))
	})
}

// Close releases the folder. If it is not finished, the results that it was to replace come back. If there were
// none, and the command failed before it had any result, the folder is removed.
func (f *Folder) Close() error {
	if f.lock == nil {
		return nil
	}
	lock := f.lock
	f.lock = nil
	switch {
	case f.Manifest.Complete:
		var err error
		if !slices.Equal(owned(f.Dir), f.Manifest.Files) {
			err = f.writeManifest()
		}
		return errors.Join(err, f.replaced.Discard(), lock.Unlock())
	case f.replaced != Replaced{}:
		return errors.Join(f.replaced.Restore(), lock.Unlock())
	case f.resumed || !f.begun || f.hasResults():
		return lock.Unlock()
	}
	err := errors.Join(removeOwned(f.Dir, func(string) bool { return false }), lock.Unlock(), os.RemoveAll(filepath.Join(f.Dir, stateDir)))
	if f.made {
		_ = os.Remove(f.Dir)
	}
	return err
}
