package results

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
)

// The ledger lists the files that Pendolo wrote, one to a line. A name is entered before its file
// appears, so that the list is right whenever the process dies.
const (
	stateDir   = ".pendolo"
	ledgerFile = stateDir + "/files"
	lockFile   = stateDir + "/lock"
	// partPrefix starts the names of files in stateDir that are still being written.
	partPrefix = "part-"
)

// owned returns the names that are Pendolo's to replace. A folder that was copied without its hidden
// files still has the list in its manifest.
func owned(dir string) []string {
	var names []string
	if text, err := os.ReadFile(filepath.Join(dir, ledgerFile)); err == nil {
		names = strings.Split(string(text), "\n")
	} else if m, err := ReadManifest(dir); err == nil {
		names = m.Files
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool {
		return !isName(name)
	})
}

// isName reports whether name, less a final slash, is a clean path to something within a folder.
func isName(name string) bool {
	name = strings.TrimSuffix(name, "/")
	return filepath.IsLocal(name) && path.Clean(name) == name && name != "." && !strings.ContainsAny(name, "\n\\")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// checkFree refuses a name under which the user keeps a file of their own.
func checkFree(dir, name string, ours []string) error {
	if path := filepath.Join(dir, name); !slices.Contains(ours, name) && exists(path) {
		return fault.At(path, 0, "Pendolo did not write this, and will not replace it", "move it, or choose another folder with `out`",
			fault.Option("out"))
	}
	return nil
}

// claim enters a name in the ledger.
func claim(dir, name string) error {
	if !isName(name) {
		return fault.New(fmt.Sprintf("%q cannot name a file in a result folder", name), "use letters, digits and hyphens")
	}
	ours := owned(dir)
	if err := checkFree(dir, name, ours); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, stateDir), 0o777); err != nil {
		return err
	}
	ledger := filepath.Join(dir, ledgerFile)
	if !exists(ledger) {
		return writeLedger(dir, append(ours, name))
	}
	if slices.Contains(ours, name) {
		return nil
	}
	file, err := os.OpenFile(ledger, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	// The line break comes first, to end a line that a full disk cut short.
	_, err = file.WriteString("\n" + name)
	return errors.Join(err, file.Close())
}

func writeLedger(dir string, names []string) error {
	return replace(dir, ledgerFile, Bytes([]byte(strings.Join(names, "\n"))))
}

// removeOwned deletes Pendolo's files, except those to keep, and the folders that this leaves empty.
func removeOwned(dir string, keep func(name string) bool) error {
	root, err := os.OpenRoot(dir) // so that no symbolic link leads outside
	if err != nil {
		return err
	}
	defer root.Close()
	var kept []string
	for _, name := range owned(dir) {
		if keep(name) {
			kept = append(kept, name)
			continue
		}
		if folder, ok := strings.CutSuffix(name, "/"); ok {
			err = Remove(filepath.Join(dir, folder))
		} else {
			err = root.Remove(name)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
			_ = root.Remove(parent) // fails, as it should, while anything is left there
		}
	}
	return writeLedger(dir, kept)
}

// Remove deletes the files that Pendolo wrote in a folder, and leaves any others.
func Remove(dir string) error {
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return nil
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return err
	}
	err = removeOwned(dir, func(string) bool { return false })
	if err := errors.Join(err, lock.Unlock()); err != nil {
		return err
	}
	return os.RemoveAll(filepath.Join(dir, stateDir))
}

// WriteFile adds a file to a finished result folder, or replaces one that Pendolo wrote. The file
// appears whole or not at all. Its name may hold slashes. The caller holds the folder open.
func WriteFile(dir, name string, write func(io.Writer) error) error {
	if err := claim(dir, name); err != nil {
		return err
	}
	return replace(dir, name, write)
}

// Bytes returns a function that writes a file's whole content.
func Bytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// replace writes a file under a temporary name and then moves it into place.
func replace(dir, name string, write func(io.Writer) error) error {
	target := filepath.Join(dir, name)
	part := filepath.Join(dir, stateDir, partPrefix+strings.ReplaceAll(name, "/", "_"))
	file, err := os.Create(part)
	if err != nil {
		return err
	}
	defer os.Remove(part)
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		if problem, ok := errors.AsType[*fs.PathError](err); ok && problem.Path == part {
			problem.Path = target
		}
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return os.Rename(part, target)
}
