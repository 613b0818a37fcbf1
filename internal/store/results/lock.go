package results

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/pendolo/pendolo/internal/fault"
)

func busy(dir string) error {
	return fault.At(dir, 0, "another Pendolo process is using the folder", "wait for it, or choose another folder")
}

// tryLock is a variable so that tests can stand in for a file system without locks.
var tryLock = (*flock.Flock).TryLock

// meansNoLocks reports whether an error says that the file system has no locks. Lustre without its flock option gives
// ENOSYS, others EOPNOTSUPP, and NFS without its lock daemon ENOLCK.
func meansNoLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// lockFolder takes a lock that the system releases when the process dies, and then clears away the
// half-written files of an earlier process.
func lockFolder(dir string) (*flock.Flock, error) {
	state := filepath.Join(dir, stateDir)
	if err := os.MkdirAll(state, 0o777); err != nil {
		return nil, unusable(dir, err)
	}
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := tryLock(lock)
	if err != nil && !meansNoLocks(err) {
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
