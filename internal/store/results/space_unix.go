//go:build linux || darwin

package results

import "golang.org/x/sys/unix"

func freeSpace(dir string) (bytes int64, known bool) {
	var disk unix.Statfs_t
	err := unix.Statfs(dir, &disk)
	return int64(disk.Bavail * uint64(disk.Bsize)), err == nil
}
