package archive

import (
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
)

// A cursor is the last designation of a page, so a walk holds its place whatever is registered
// meanwhile. The checksum tells a cursor that was cut short from one that starts elsewhere.
func cursorAfter(designation string) string {
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32([]byte(designation), crc32.ChecksumIEEE([]byte(designation))))
}

func readCursor(cursor string) (designation string, err error) {
	if cursor == "" {
		return "", nil
	}
	raw, _ := base64.RawURLEncoding.DecodeString(cursor) // a fault shows in the comparison below
	designation = string(raw[:max(0, len(raw)-crc32.Size)])
	if designation == "" || cursorAfter(designation) != cursor {
		return "", refuse(ErrInvalid, "`cursor` is malformed: pass the `next_cursor` of the page before, unchanged")
	}
	return designation, nil
}
