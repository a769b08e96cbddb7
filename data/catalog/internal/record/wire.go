package record

import (
	"encoding/binary"
	"slices"
)

// A Writer appends numbers as varints, and texts and lists behind their lengths.
type Writer []byte

func (w *Writer) Number(n int)     { w.number64(int64(n)) }
func (w *Writer) number64(n int64) { *w = binary.AppendUvarint(*w, uint64(n)) }

func (w *Writer) texts(texts ...string) {
	for _, text := range texts {
		w.Number(len(text))
		*w = append(*w, text...)
	}
}

func (w *Writer) List(texts []string) {
	w.Number(len(texts))
	w.texts(texts...)
}

// A Reader takes back what a Writer wrote. It trusts its input, which a checksum has vouched for.
// It is a string so that the texts that it returns share one allocation.
type Reader string

// Number gives 0 at the end, so every text and list that is not there is empty.
func (r *Reader) Number() int {
	if *r == "" {
		return 0
	}
	if n := (*r)[0]; n < 0x80 { // as most are
		*r = (*r)[1:]
		return int(n)
	}
	return int(r.number64())
}

func (r *Reader) number64() int64 {
	n, size := binary.Uvarint([]byte((*r)[:min(len(*r), binary.MaxVarintLen64)]))
	*r = (*r)[size:]
	return int64(n)
}

func (r *Reader) Text() string {
	size := r.Number()
	text := (*r)[:size]
	*r = (*r)[size:]
	return string(text)
}

// List puts the texts at the end of room, and returns that too.
func (r *Reader) List(room []string) (texts, grown []string) {
	start, count := len(room), r.Number()
	room = slices.Grow(room, count)
	for range count {
		room = append(room, r.Text())
	}
	return slices.Clip(room[start:]), room
}

// A Raw is a Reader that copies nothing.
type Raw []byte

func (r *Raw) Number() int {
	n, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return int(n)
}

func (r *Raw) Text() []byte {
	size := r.Number()
	text := (*r)[:size]
	*r = (*r)[size:]
	return text
}

// texts returns the next few texts as they are written.
func (r *Raw) texts(count int) []byte {
	all, end := *r, 0
	for range count {
		size, width := binary.Uvarint(all[end:])
		end += width + int(size)
	}
	*r = all[end:]
	return all[:end]
}
