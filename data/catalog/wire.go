package catalog

import (
	"encoding/binary"
	"slices"
)

// A writer appends numbers as varints, and texts and lists behind their lengths.
type writer []byte

func (w *writer) number(n int)     { w.number64(int64(n)) }
func (w *writer) number64(n int64) { *w = binary.AppendUvarint(*w, uint64(n)) }

func (w *writer) texts(texts ...string) {
	for _, text := range texts {
		w.number(len(text))
		*w = append(*w, text...)
	}
}

func (w *writer) list(texts []string) {
	w.number(len(texts))
	w.texts(texts...)
}

// A reader takes back what a writer wrote. It trusts its input, which a checksum has vouched for.
// It is a string so that the texts that it returns share one allocation.
type reader string

func (r *reader) number() int {
	if n := (*r)[0]; n < 0x80 { // as most are
		*r = (*r)[1:]
		return int(n)
	}
	return int(r.number64())
}

func (r *reader) number64() int64 {
	n, size := binary.Uvarint([]byte((*r)[:min(len(*r), binary.MaxVarintLen64)]))
	*r = (*r)[size:]
	return int64(n)
}

func (r *reader) text() string {
	size := r.number()
	text := (*r)[:size]
	*r = (*r)[size:]
	return string(text)
}

// list puts the texts at the end of room, and returns that too.
func (r *reader) list(room []string) (texts, grown []string) {
	start, count := len(room), r.number()
	room = slices.Grow(room, count)
	for range count {
		room = append(room, r.text())
	}
	return slices.Clip(room[start:]), room
}

// A rawReader is a reader that copies nothing.
type rawReader []byte

func (r *rawReader) number() int {
	n, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return int(n)
}

func (r *rawReader) text() []byte {
	size := r.number()
	text := (*r)[:size]
	*r = (*r)[size:]
	return text
}

// texts returns the next few texts as they are written.
func (r *rawReader) texts(count int) []byte {
	all, end := *r, 0
	for range count {
		size, width := binary.Uvarint(all[end:])
		end += width + int(size)
	}
	*r = all[end:]
	return all[:end]
}
