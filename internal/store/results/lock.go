package results

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/pendolo/pendolo/internal/fault"
)

func busy(dir string) error {
	return fault.At(dir, 0, "another Pendolo process is using the folder", "wait for it, or choose another folder")
}

// lockFolder takes a lock that the system releases when the process dies, and then clears away the
// half-written files of an earlier process.
func lockFolder(dir string) (*flock.Flock, error) {
	state := filepath.Join(dir, stateDir)
	if err := os.MkdirAll(state, 0o777); err != nil {
		return nil, unusable(dir, err)
	}
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err != nil && !errors.Is(err, errors.ErrUnsupported) { // some cluster file systems have no locks
		return nil, unusable(dir, err)
	}
	if err == nil && !locked {
		return nil, busy(dir)
	}
	entries, _ := os.ReadDir(state)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), partPrefix) {
			_ = os.Remove(filepath.Join(state, entry.Name()))
		}
	}
	return lock, nil
}

// InUse reports whether a process holds the folder open.
func InUse(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	locked, err := lock.TryRLock()
	return err == nil && !locked
}
