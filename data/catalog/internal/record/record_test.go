package record

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/data/access"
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

func TestStatusIsFoundPastEveryOtherMember(t *testing.T) {
	version := Version{SHA256: "ab", Size: 1 << 40, Added: time.Now(), By: "orlova"}
	for _, card := range []Card{
		{},
		{ReplacedBy: "B"},
		{Document: access.Document{Products: []string{"nn", "psu"}}, AsTyped: "a", Title: strings.Repeat("Блок", 50)},
		{Fields: map[string]string{"a": "1", "b": ""}, Files: []File{{Name: "a.pdf", Versions: []Version{version, version}}, {Name: "b.pdf"}}},
	} {
		for status, want := range map[access.Status]string{"": "", access.Active: "", access.Draft: "draft", access.Annulled: "annulled"} {
			card.Status = status
			if got := string(StatusOf(Of(&card))); got != want {
				t.Errorf("%+v: got %q, want %q", card, got, want)
			}
		}
	}
}
