package record

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/internal/cardlog"
)

// A record is a card's members in the order below, and a checksum over them and the designation.
// JSON would take ten times as long to read at start-up.
//
// A record may end after any member from its products on, and the rest are then empty. So a card gains a member with
// no rewrite of the stored ones: add it at the end of Append and of Decode, and, once this format is released, give the
// catalog a new one, whose migration is empty, to keep older programs out.

// Of returns the card's record.
func Of(c *Card) []byte { return Append(nil, c, []byte(c.Designation)) }

// Append takes the card's designation as bytes.
func Append(w Writer, c *Card, designation []byte) []byte {
	start := len(w)
	w.texts(c.Label, c.Type, c.Section, c.Class, c.Title)
	w.List(c.Products)
	end := len(w) // of the last member that is not empty
	if w.texts(c.AsTyped); c.AsTyped != "" {
		end = len(w)
	}
	if w.Number(len(c.Fields)); len(c.Fields) > 0 {
		for _, name := range slices.Sorted(maps.Keys(c.Fields)) {
			w.texts(name, c.Fields[name])
		}
		end = len(w)
	}
	w.Number(len(c.Files))
	for _, file := range c.Files {
		w.texts(file.Name)
		w.Number(len(file.Versions))
		for _, v := range file.Versions {
			w.texts(v.SHA256, v.By)
			w.number64(v.Size)
			w.number64(v.Added.Unix())
		}
		end = len(w)
	}
	if c.Status.OrActive() == access.Active { // stored as none, like that of a card from before statuses
		w.texts("")
	} else {
		w.texts(string(c.Status))
		end = len(w)
	}
	if w.texts(c.ReplacedBy); c.ReplacedBy != "" {
		end = len(w)
	}
	for _, file := range c.Files {
		for _, v := range file.Versions {
			w.texts(v.Note)
			if w.Number(v.Skipped); v.Note != "" || v.Skipped > 0 {
				end = len(w)
			}
		}
		if w.Number(file.Skipped); file.Skipped > 0 {
			end = len(w)
		}
	}
	return binary.BigEndian.AppendUint32(w[:end], checksum(designation, w[start:end]))
}

// Decode fills in a blank card from a checked record, whose memory its texts share.
// The products are put at the end of room, which it returns.
func Decode(c *Card, designation, record string, room []string) ([]string, error) {
	r := Reader(record[:len(record)-crc32.Size])
	c.Designation = designation
	c.Label, c.Type, c.Section, c.Class, c.Title = r.Text(), r.Text(), r.Text(), r.Text(), r.Text()
	c.Products, room = r.List(room)
	c.AsTyped = r.Text()
	if count := r.Number(); count > 0 {
		c.Fields = make(map[string]string, count)
		for range count {
			name := r.Text()
			c.Fields[name] = r.Text()
		}
	}
	for range r.Number() {
		file := File{Name: r.Text()}
		for range r.Number() {
			file.Versions = append(file.Versions, Version{SHA256: r.Text(), By: r.Text(), Size: r.number64(), Added: time.Unix(r.number64(), 0).UTC()})
		}
		c.Files = append(c.Files, file)
	}
	c.Status, c.ReplacedBy = access.Status(r.Text()), r.Text()
	for i := range c.Files {
		file := &c.Files[i]
		for j := range file.Versions {
			file.Versions[j].Note, file.Versions[j].Skipped = r.Text(), r.Number()
		}
		file.Skipped = r.Number()
	}
	if r != "" { // an edit would lose it, and a rule may depend on it
		return room, fmt.Errorf("the card %q has a member that this dopusk does not know: use the newer dopusk that wrote it", designation)
	}
	return room, nil
}

// CardOf decodes a checked entry, and gives nil for one with no record.
func CardOf(e cardlog.Entry) (*Card, error) {
	if len(e.Record) == 0 {
		return nil, nil
	}
	card := new(Card)
	_, err := Decode(card, string(e.Key), string(e.Record), nil)
	return card, err
}

// Check fails unless the record has its checksum.
func Check(designation, record []byte) error {
	end := len(record) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(record[end:]) != checksum(designation, record[:end]) {
		return fmt.Errorf("the card %q fails its checksum", designation)
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(designation, members []byte) uint32 {
	return crc32.Update(crc32.Checksum(designation, castagnoli), castagnoli, members)
}

// A Head is as much of a record as the indexes need. It lies in the record's own memory.
type Head struct {
	Kind     Raw // four texts: the label, type, section and class
	Title    []byte
	Products Raw // a text for each
}

// HeadOf takes a checked record.
func HeadOf(record []byte) (head Head) {
	r := Raw(record)
	head.Kind = r.texts(4)
	head.Title = r.Text()
	head.Products = r.texts(r.Number())
	return head
}

// TextsOf returns what a search reads in a checked record, and in its memory.
// It appends the values of the fields, and then the replacement.
func TextsOf(record []byte, fields [][]byte) (title []byte, _ [][]byte) {
	r := Raw(record[:len(record)-crc32.Size])
	r.texts(4)
	title = r.Text()
	r.texts(r.Number()) // products
	r.Text()            // as typed
	for range r.Number() {
		r.Text()
		fields = append(fields, r.Text())
	}
	for range r.Number() { // files
		r.Text()
		for range r.Number() {
			r.texts(2)
			r.Number()
			r.Number()
		}
	}
	r.Text() // status
	return title, append(fields, r.Text())
}
