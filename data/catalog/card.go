package catalog

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
)

// A Card is what people gave for one document. Its designation is in normal form,
// and its type, section and class are empty unless they were corrected by hand.
type Card struct {
	access.Document
	AsTyped string // the designation as it was registered, if that was not its normal form
	Title   string
	Fields  map[string]string // may be nil
	Files   []File            // by name
}

// A File is one of a card's files, with all that it has been.
type File struct {
	Name     string
	Versions []Version // oldest first
}

// A Version is one content of a file.
type Version struct {
	SHA256 string
	Size   int64
	Added  time.Time // to the second
	By     string    // a login, or nothing if a command added it
}

// A record is a card's members in the order below, and a checksum over them and the designation.
// JSON would take ten times as long to read at start-up.
func (c *Card) record() []byte { return c.appendRecord(nil, []byte(c.Designation)) }

func (c *Card) appendRecord(w writer, designation []byte) []byte {
	start := len(w)
	w.texts(c.Label, c.Type, c.Section, c.Class, c.Title)
	w.list(c.Products)
	w.texts(c.AsTyped)
	w.number(len(c.Fields))
	if len(c.Fields) > 0 { // sorting even no names allocates
		for _, name := range slices.Sorted(maps.Keys(c.Fields)) {
			w.texts(name, c.Fields[name])
		}
	}
	w.number(len(c.Files))
	for _, file := range c.Files {
		w.texts(file.Name)
		w.number(len(file.Versions))
		for _, v := range file.Versions {
			w.texts(v.SHA256, v.By)
			w.number64(v.Size)
			w.number64(v.Added.Unix())
		}
	}
	return binary.BigEndian.AppendUint32(w, checksum(designation, w[start:]))
}

// Equal reports whether the two cards would be stored alike.
func (c *Card) Equal(other *Card) bool {
	return c.Designation == other.Designation && slices.Equal(c.record(), other.record())
}

// checked returns a record's members, if its checksum holds.
func checked(e entry) (members []byte, err error) {
	end := len(e.value) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(e.value[end:]) != checksum(e.key, e.value[:end]) {
		return nil, fmt.Errorf("the card %q fails its checksum", e.key)
	}
	return e.value[:end], nil
}

// A rawHead is as much of a record as the indexes need. It lies in the record's own memory.
type rawHead struct {
	kind     []byte // four texts: the label, type, section and class
	title    []byte
	products rawReader // a text for each
}

func readHead(e entry) (head rawHead, err error) {
	members, err := checked(e)
	if err != nil {
		return head, err
	}
	r := rawReader(members)
	head.kind = r.texts(4)
	head.title = r.text()
	head.products = r.texts(r.number())
	return head, nil
}

// read fills in all but the designation. The products are put at the end of room, which it returns.
func (c *Card) read(r reader, room []string) []string {
	c.Label, c.Type, c.Section, c.Class, c.Title = r.text(), r.text(), r.text(), r.text(), r.text()
	c.Products, room = r.list(room)
	c.AsTyped = r.text()
	if count := r.number(); count > 0 {
		c.Fields = make(map[string]string, count)
		for range count {
			name := r.text()
			c.Fields[name] = r.text()
		}
	}
	for range r.number() {
		file := File{Name: r.text()}
		for range r.number() {
			file.Versions = append(file.Versions, Version{SHA256: r.text(), By: r.text(), Size: r.number64(), Added: time.Unix(r.number64(), 0).UTC()})
		}
		c.Files = append(c.Files, file)
	}
	return room
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(designation, members []byte) uint32 {
	return crc32.Update(crc32.Checksum(designation, castagnoli), castagnoli, members)
}
