package wholefile

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// createNameless returns nil if the file system has no such files, as NFS has not.
func createNameless(dir string) (file *os.File, name func(path string) error) {
	file, err := os.OpenFile(dir, os.O_WRONLY|unix.O_TMPFILE, 0o600)
	if err != nil {
		return nil, nil
	}
	self := fmt.Sprint("/proc/self/fd/", file.Fd())
	if _, err := os.Stat(self); err != nil { // without /proc it could never be given a name
		_ = file.Close()
		return nil, nil
	}
	return file, func(path string) error {
		if err := unix.Linkat(unix.AT_FDCWD, self, unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW); err != nil {
			return &os.PathError{Op: "link", Path: path, Err: err}
		}
		return nil
	}
}
