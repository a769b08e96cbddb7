package store

import (
	"fmt"
	"path/filepath"
	"strings"

	"dopusk/internal/disk"
)

const diskFull = "no space left on device"

// IsDiskFull goes by the text, because neither bbolt nor the control socket keeps the system's error.
func IsDiskFull(err error) bool {
	text := strings.ToLower(err.Error())
	return strings.Contains(text, diskFull) || strings.Contains(text, "disk quota exceeded") || strings.Contains(text, "not enough space on the disk")
}

// CheckRoom fails as a full disk does if fewer bytes than these are free. It passes if the system will not say.
func (db *DB) CheckRoom(bytes uint64) error {
	if !disk.HasRoom(filepath.Dir(db.path), bytes) {
		return fmt.Errorf("%s cannot grow while less than %d MiB are free: %s", db.path, bytes>>20, diskFull)
	}
	return nil
}
