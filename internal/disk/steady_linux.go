package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriting does not wait. It is only advice, so it ignores errors.
func startWriting(file *os.File) {
	_ = unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
}
