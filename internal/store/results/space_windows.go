package results

import "golang.org/x/sys/windows"

func freeSpace(dir string) (bytes int64, known bool) {
	var free uint64
	path, err := windows.UTF16PtrFromString(dir)
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(path, &free, nil, nil)
	}
	return int64(free), err == nil
}
