// Package disk makes temporary files, and asks the system how much room it has.
package disk

// HasRoom reports whether so many bytes are free. It says yes if the system will not tell.
func HasRoom(dir string, bytes uint64) bool {
	free, err := freeBytes(dir)
	return err != nil || free >= bytes
}

// Spare is what a large write leaves free. If one took the last byte for good, it would stop the audit log,
// and every decision with it.
const Spare = 32 << 20
