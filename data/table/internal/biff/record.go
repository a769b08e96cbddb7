// Package biff takes apart the records of an XLS workbook, as Excel 95 (BIFF5) and Excel 97 to 2003 (BIFF8) write them.
package biff

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

// A Kind is a record's type.
type Kind uint16

// The kinds that a table needs, under the names that [MS-XLS] gives them.
const (
	Formula    Kind = 0x0006
	EOF        Kind = 0x000a
	Date1904   Kind = 0x0022
	FilePass   Kind = 0x002f
	Continue   Kind = 0x003c
	CodePage   Kind = 0x0042
	BoundSheet Kind = 0x0085
	MulRk      Kind = 0x00bd
	RString    Kind = 0x00d6
	XF         Kind = 0x00e0
	MergeCells Kind = 0x00e5
	SST        Kind = 0x00fc
	LabelSst   Kind = 0x00fd
	Number     Kind = 0x0203
	Label      Kind = 0x0204
	BoolErr    Kind = 0x0205
	String     Kind = 0x0207
	Row        Kind = 0x0208
	Array      Kind = 0x0221
	Table      Kind = 0x0236
	RK         Kind = 0x027e
	Format     Kind = 0x041e
	ShrFmla    Kind = 0x04bc
	BOF        Kind = 0x0809
)

// A Record is read from its start, and on through the Continue records after it. Past their end it gives zeros.
type Record struct {
	Kind  Kind
	Short bool // more was read than there is

	data, rest []byte
}

// Cut returns the first record of a stream, and what follows it. It is not ok if the stream has no whole record.
func Cut(stream []byte) (r Record, rest []byte, ok bool) {
	if len(stream) < 4 {
		return r, nil, false
	}
	end := 4 + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return r, nil, false
	}
	return Record{Kind: Kind(binary.LittleEndian.Uint16(stream)), data: stream[4:end], rest: stream[end:]}, stream[end:], true
}

// Len is how many bytes are left before the next Continue record.
func (r *Record) Len() int { return len(r.data) }

// More reports whether anything is left to read.
func (r *Record) More() bool {
	for len(r.data) == 0 {
		next, rest, ok := Cut(r.rest)
		if !ok || next.Kind != Continue {
			return false
		}
		r.data, r.rest = next.data, rest
	}
	return true
}

// Following returns the record after this one.
func (r *Record) Following() (Record, bool) {
	next, _, ok := Cut(r.rest)
	return next, ok
}

// Uint reads a number of up to 8 bytes.
func (r *Record) Uint(size int) (n uint64) {
	for i := range size {
		if len(r.data) == 0 && !r.More() {
			r.Short = true
			return 0
		}
		n, r.data = n|uint64(r.data[0])<<(8*i), r.data[1:]
	}
	return n
}

// Int reads a number with no sign, of up to 4 bytes.
func (r *Record) Int(size int) int { return int(r.Uint(size) & (1<<31 - 1)) }

// Skip passes over bytes.
func (r *Record) Skip(n int) {
	for n > 0 && r.More() {
		step := min(n, len(r.data))
		n, r.data = n-step, r.data[step:]
	}
	r.Short = r.Short || n > 0
}

// Bytes reads a text of BIFF5, whose length has so many bytes. It is in the workbook's code page.
func (r *Record) Bytes(lengthSize int) (text []byte) {
	for n := r.Int(lengthSize); n > 0 && !r.Short; n-- {
		text = append(text, byte(r.Uint(1)))
	}
	return text
}

// Text reads a text of BIFF8, whose length has so many bytes, and appends it as UTF-8.
func (r *Record) Text(to []byte, lengthSize int) []byte {
	const wide, phonetic, rich = 1, 4, 8
	n := r.Int(lengthSize)
	if n == 0 && !r.More() { // some programs give an empty text no flags
		return to
	}
	flags, after := r.Int(1), 0
	if flags&rich != 0 {
		after += 4 * r.Int(2)
	}
	if flags&phonetic != 0 {
		after += r.Int(4)
	}
	high := rune(0) // the first half of a pair
	for ; n > 0 && !r.Short; n-- {
		for len(r.data) == 0 && !r.Short {
			flags = r.Int(1) // each piece of a text has a width of its own
		}
		c := rune(r.Int(1 + flags&wide))
		switch {
		case !utf16.IsSurrogate(c):
			to, high = utf8.AppendRune(to, c), 0
		case high == 0:
			high = c
		default:
			to, high = utf8.AppendRune(to, utf16.DecodeRune(high, c)), 0
		}
	}
	r.Skip(after)
	return to
}
