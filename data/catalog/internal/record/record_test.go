package record

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"dopusk/internal/cardlog"
)

func TestARecordMayLackLaterMembersButNotHaveUnknownOnes(t *testing.T) {
	card := &Card{Title: "Блок"}
	card.Designation, card.Label, card.Products = "A", "open", []string{"nn"}
	short := Of(card)
	for more, isKnown := range map[string]bool{"": true, "\x00": true, "\x00\x00\x00": true, strings.Repeat("\x00", 20) + "\x01x": false} {
		members := append(slices.Clone(short[:len(short)-crc32.Size]), more...)
		e := cardlog.Entry{Key: []byte("A"), Record: binary.BigEndian.AppendUint32(members, checksum([]byte("A"), members))}
		got, err := CardOf(e)
		if isKnown && (err != nil || !got.Equal(card)) || !isKnown && (err == nil || !strings.Contains(err.Error(), "newer dopusk")) {
			t.Errorf("with %q at its end: got %+v, %v", more, got, err)
		}
	}
}
