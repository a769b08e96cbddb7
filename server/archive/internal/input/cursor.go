package input

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"

	"dopusk/server/archive/internal/refusal"
)

// CursorAfter returns a cursor: the last designation of a page, so a walk holds its place whatever is registered
// meanwhile. The checksum tells a cursor that was cut short from one that starts elsewhere.
func CursorAfter(designation string) string {
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32([]byte(designation), crc32.ChecksumIEEE([]byte(designation))))
}

func readCursor(cursor string) (designation string, err error) {
	if cursor == "" {
		return "", nil
	}
	raw, _ := base64.RawURLEncoding.DecodeString(cursor) // a fault shows in the comparison below
	designation = string(raw[:max(0, len(raw)-crc32.Size)])
	if designation == "" || CursorAfter(designation) != cursor {
		return "", refusal.New(refusal.ErrInvalid, "input.BadCursor")
	}
	return designation, nil
}

// The size of a page.
const defaultLimit, MaxLimit = 50, 1000

// Paging checks a limit and a cursor.
func Paging(given int, cursor string) (limit int, after string, err error) {
	if limit = cmp.Or(given, defaultLimit); limit < 1 || limit > MaxLimit {
		return 0, "", refusal.New(refusal.ErrInvalid, "input.BadLimit", MaxLimit)
	}
	after, err = readCursor(cursor)
	return limit, after, err
}
