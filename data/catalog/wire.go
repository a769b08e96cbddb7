package catalog

import "encoding/binary"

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

func (r *reader) number() int { return int(r.number64()) }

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

func (r *reader) list() []string {
	texts := make([]string, r.number())
	for i := range texts {
		texts[i] = r.text()
	}
	return texts
}
