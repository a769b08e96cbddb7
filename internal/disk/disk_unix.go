//go:build unix

package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

func freeBytes(dir string) (uint64, error) {
	var disk unix.Statfs_t
	if err := unix.Statfs(dir, &disk); err != nil {
		return 0, err
	}
	if disk.Blocks == 0 { // as on a file system with no set size
		return 0, unix.ENOTSUP
	}
	return uint64(disk.Bavail) * uint64(disk.Bsize), nil //nolint:unconvert // the types differ between systems
}

// NamelessFile makes a temporary file that is gone once it is closed, or the process ends.
func NamelessFile(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // or else it goes when the folder is next emptied
	return file, nil
}
