// Package audit keeps a log of JSON lines in which each record vouches for all before it.
package audit

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
)

// A Record is one event. Where OPA's decision log has a member for something, it has that name.
// The tags serve reading: a new member must be written in encode.go too.
type Record struct {
	ID          string    `json:"decision_id"`
	Timestamp   time.Time `json:"timestamp"`
	Event       string    `json:"event"`
	Path        string    `json:"path"`
	Caller      Caller    `json:"caller"`
	RequestedBy string    `json:"requested_by,omitempty"` // the caller's address
	RequestID   string    `json:"request_id,omitempty"`
	Input       Input     `json:"input"`
	Result      Result    `json:"result"`
	Bundles     Bundles   `json:"bundles,omitzero"`
	Committed   time.Time `json:"committed,omitzero"` // when a write had its turn, where several servers take turns
	Labels      Labels    `json:"labels"`
}

// WriteEvents are those that change cards.
var WriteEvents = []string{"register", "edit", "relabel", "rename", "delete", "upload", "delete-file", "attach", "import", "bulk"}

// A Caller is who asked. With neither member it is whoever has the state folder: a command, or the server itself.
type Caller struct {
	App  string `json:"app,omitempty"`
	User string `json:"user,omitempty"`
}

// An Input is what was asked.
type Input struct {
	User     string                    `json:"user,omitempty"` // on whose behalf
	Action   string                    `json:"action,omitempty"`
	Document string                    `json:"document,omitempty"`
	Context  map[string]jsontext.Value `json:"context,omitempty"`
	Details  map[string]string         `json:"details,omitempty"`
}

// A Result is the outcome.
type Result struct {
	Allow     bool     `json:"allow"`
	Grants    []string `json:"grants,omitempty"` // the rules that cover the card
	Denials   []string `json:"denials,omitempty"`
	Error     string   `json:"error,omitempty"`
	Total     *int     `json:"total,omitempty"`
	Documents []string `json:"documents,omitempty"` // those that were listed or written
}

// Bundles names the revision of the rules.
type Bundles struct {
	Dopusk struct {
		Revision string `json:"revision"`
	} `json:"dopusk"`
}

// Labels tell these records from those of OPA agents, where both go to one collector.
type Labels struct {
	App string `json:"app"`
}

// A Head is the last record of a chain. The zero Head comes before the first.
type Head struct {
	Seq  uint64 `json:"seq"`
	Hash string `json:"hash"`
}

// A line is {"seq":N,"prev":"…", the record's members ,"hash":"…"}. Its hash is the SHA-256 of all
// the bytes before hashMember, so that it can be checked with no JSON library. This is format 1;
// a line of a later one will start with {"format":N.
const hashMember, lineEnd = `,"hash":"`, "\"}\n"

// newID returns a random UUID, as OPA gives its decisions. uuid.New would put the bytes on the heap.
func newID() string {
	var id uuid.UUID
	_, _ = rand.Read(id[:]) // it never fails
	id[6], id[8] = id[6]&0x0F|0x40, id[8]&0x3F|0x80
	return id.String()
}

// link appends the line that puts an encoded record after the head, and moves the head on.
func (h *Head) link(lines, record []byte) []byte {
	start := len(lines)
	h.Seq++
	lines = strconv.AppendUint(append(lines, `{"seq":`...), h.Seq, 10)
	lines = append(append(append(lines, `,"prev":"`...), h.Hash...), `",`...)
	lines = append(lines, record[1:len(record)-1]...)
	h.Hash = hashOf(lines[start:])
	return append(append(append(lines, hashMember...), h.Hash...), lineEnd...)
}

// Link returns the lines that put the records after the head. It gives each record an id.
func Link(head Head, records ...*Record) (lines []byte, err error) {
	encoded, err := encode(nil, records)
	for record := range bytes.Lines(encoded) {
		lines = head.link(lines, record[:len(record)-1])
	}
	return lines, err
}

// HeadOf returns the last intact line's place in its chain, or else the head that came before the lines.
func HeadOf(lines []byte, before Head) Head {
	for len(lines) > 0 {
		start := bytes.LastIndexByte(lines[:len(lines)-1], '\n') + 1
		if head, _, intact := readLink(lines[start:]); intact {
			return head
		}
		lines = lines[:start]
	}
	return before
}

func hashOf(text []byte) string {
	sum := sha256.Sum256(text)
	return string(hex.AppendEncode(make([]byte, 0, 2*sha256.Size), sum[:]))
}

// checkFormat keeps a newer dopusk's line from passing for a damaged one.
func checkFormat(line []byte) error {
	rest, isNewer := bytes.CutPrefix(line, []byte(`{"format":`))
	if !isNewer {
		return nil
	}
	format, _, _ := bytes.Cut(rest, []byte(","))
	return fmt.Errorf("the record has format %.9s, and this dopusk reads format 1: use the newer dopusk that wrote it", format)
}

// readLink returns a line's place in the chain, if the line is as it was written.
func readLink(line []byte) (own Head, prev string, intact bool) {
	end := bytes.LastIndex(line, []byte(hashMember))
	if end < 0 {
		return own, "", false
	}
	own.Hash = hashOf(line[:end])
	seq, rest, _ := bytes.Cut(bytes.TrimPrefix(line, []byte(`{"seq":`)), []byte(`,"prev":"`))
	before, _, _ := bytes.Cut(rest, []byte(`"`))
	own.Seq, _ = strconv.ParseUint(string(seq), 10, 64)
	return own, string(before), own.Seq > 0 && string(line[end:]) == hashMember+own.Hash+lineEnd
}
