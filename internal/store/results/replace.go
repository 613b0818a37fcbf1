package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// replacedDir holds the results that are being replaced, until the new ones are finished.
const replacedDir = stateDir + "/replaced"

// Replaced is the earlier results of a folder, set aside within it. The zero value stands for none.
type Replaced struct{ dir string }

// SetAside takes the files that Pendolo wrote out of a folder, and leaves any others. The caller then either restores
// or discards them.
func SetAside(dir string) (Replaced, error) {
	if !exists(dir) {
		return Replaced{}, nil
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return Replaced{}, err
	}
	replaced, err := setAside(dir)
	return replaced, errors.Join(err, lock.Unlock())
}

// setAside is [SetAside] for a folder that the caller has locked.
func setAside(dir string) (Replaced, error) {
	// A process that was killed may have left what it set aside.
	r := Replaced{dir}
	if err := r.Discard(); err != nil {
		return Replaced{}, err
	}
	if len(owned(dir)) == 0 {
		return Replaced{}, nil
	}
	if err := checkNoneInUse(dir); err != nil {
		return Replaced{}, err
	}
	if err := moveOwned(dir, ".", replacedDir); err != nil {
		return Replaced{}, errors.Join(err, moveOwned(dir, replacedDir, "."))
	}
	return r, nil
}

// checkNoneInUse refuses a folder if a process holds one of the result folders within it.
func checkNoneInUse(dir string) error {
	for _, name := range owned(dir) {
		if sub := filepath.Join(dir, name); strings.HasSuffix(name, "/") && InUse(sub) {
			return busy(sub)
		}
	}
	return nil
}

// Restore deletes what Pendolo has written in the folder since, and puts the earlier results back.
func (r Replaced) Restore() error {
	if r.dir == "" {
		return nil
	}
	if err := removeOwned(r.dir, func(string) bool { return false }); err != nil {
		return err
	}
	if err := moveOwned(r.dir, replacedDir, "."); err != nil {
		return fmt.Errorf("some of the earlier results are left in %s: %w", filepath.Join(r.dir, replacedDir), err)
	}
	return r.Discard()
}

// Discard deletes the earlier results.
func (r Replaced) Discard() error {
	if r.dir == "" {
		return nil
	}
	return os.RemoveAll(filepath.Join(r.dir, replacedDir))
}

// moveOwned moves Pendolo's files, and their entries in the ledger, between two folders within dir.
func moveOwned(dir, from, to string) error {
	root, err := os.OpenRoot(dir) // so that no symbolic link leads outside
	if err != nil {
		return err
	}
	defer root.Close()
	source := filepath.Join(dir, from)
	target := filepath.Join(dir, to)
	names := owned(source)
	if err := root.MkdirAll(path.Join(to, stateDir), 0o777); err != nil {
		return err
	}
	if err := writeLedger(target, append(owned(target), names...)); err != nil {
		return err
	}
	for _, name := range names {
		oldPath := path.Join(from, name)
		newPath := path.Join(to, name)
		info, err := root.Lstat(oldPath)
		isFolder := strings.HasSuffix(name, "/")
		switch {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case err != nil:
		case isFolder != info.IsDir():
			continue // the user has put something else in its place
		case isFolder:
			if err = moveOwned(dir, oldPath, newPath); err == nil {
				err = root.RemoveAll(path.Join(oldPath, stateDir))
			}
		default:
			if err = root.MkdirAll(path.Dir(newPath), 0o777); err == nil {
				err = root.Rename(oldPath, newPath)
			}
		}
		if err != nil {
			return err
		}
		for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
			_ = root.Remove(path.Join(from, parent)) // fails, as it should, while anything is left there
		}
	}
	if !exists(filepath.Join(source, stateDir)) {
		return nil
	}
	return writeLedger(source, nil)
}
