// Package xmlscan reads XML as encoding/xml does, but many times faster and in bounded memory.
// It reads plain tags and text itself, without allocating, and hands every other token to encoding/xml.
package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

const (
	maxToken   = 8 << 20  // bytes in one tag or one run of text
	maxNesting = 64 << 10 // bytes in the names of all open elements
)

// A Kind is a kind of token. Comments and declarations are passed over.
type Kind uint8

// An element such as <a/> gives a Start and an End.
const (
	Start Kind = iota + 1
	End
	Text
)

// A Scanner holds the current token. Its bytes are good until the next call of Next.
type Scanner struct {
	Kind Kind
	Name []byte // of a Start or an End, without the prefix
	Text []byte

	in      window
	attrs   []attr
	names   []byte // of the open elements, with prefixes, one after another
	open    []span // where each is in names
	closing bool   // the current element has no end tag of its own
	err     error
}

type attr struct{ name, value []byte }

type span struct{ start, local int }

// New returns a scanner of a document in UTF-8, or in the encoding that it declares.
func New(r io.Reader) *Scanner {
	return &Scanner{in: window{source: r, buffer: make([]byte, 0, windowSize)}}
}

// Next moves to the next token. It returns false at the end of the document, and at an error.
func (s *Scanner) Next() bool {
	if s.closing {
		s.closing = false
		s.pop()
		return true
	}
	for s.Kind = 0; s.Kind == 0 && s.err == nil; {
		if rest := s.in.ahead(); !s.plainToken(rest) {
			s.err = s.otherToken()
		}
	}
	return s.err == nil
}

// Err tells why Next returned false. It is nil at the end of a sound document.
func (s *Scanner) Err() error {
	if s.err == nil || errors.Is(s.err, io.EOF) {
		return nil
	}
	return fmt.Errorf("near byte %d: %w", s.Offset(), s.err)
}

// Offset is how many bytes have been read.
func (s *Scanner) Offset() int64 { return s.in.passed + int64(s.in.at) }

// Depth is the number of open elements. It counts the element of a Start, but not that of an End.
func (s *Scanner) Depth() int { return len(s.open) }

// Attr returns the value of a Start's attribute, whatever its prefix, or nothing.
func (s *Scanner) Attr(name string) []byte {
	for _, a := range s.attrs {
		if string(a.name) == name {
			return a.value
		}
	}
	return nil
}

// HasAttr reports whether any attribute of that name has the value. Several may differ only by their prefixes.
func (s *Scanner) HasAttr(name, value string) bool {
	return slices.ContainsFunc(s.attrs, func(a attr) bool { return string(a.name) == name && string(a.value) == value })
}

// Child moves to the start of the next element directly inside the one that is open at depth.
// It returns false when that one ends.
func (s *Scanner) Child(depth int) bool {
	for s.Next() && s.Depth() >= depth {
		if s.Kind == Start && s.Depth() == depth+1 {
			return true
		}
	}
	return false
}

// AppendText reads the element that has just started to its end, and appends the text directly inside it.
func (s *Scanner) AppendText(to []byte) []byte {
	for depth := s.Depth(); s.Next() && s.Depth() >= depth; {
		if s.Kind != Text || s.Depth() > depth {
			continue
		}
		if len(to)+len(s.Text) > maxToken {
			s.err = errTooLong
			break
		}
		to = append(to, s.Text...)
	}
	return to
}

var (
	errTooLong = fmt.Errorf("a tag or a text is longer than %d MiB", maxToken>>20)
	errTooDeep = errors.New("the elements are nested too deeply")
)

// push opens an element, whose name without the prefix starts at local.
func (s *Scanner) push(name []byte, local int, closing bool) {
	if len(s.names)+len(name) > maxNesting {
		s.err = errTooDeep
		return
	}
	s.open = append(s.open, span{len(s.names), len(s.names) + local})
	s.names = append(s.names, name...)
	s.Kind, s.Name, s.closing = Start, name[local:], closing
}

func (s *Scanner) pop() {
	last := s.open[len(s.open)-1]
	s.Kind, s.Name = End, s.names[last.local:]
	s.open, s.names = s.open[:len(s.open)-1], s.names[:last.start]
}

// innermost is the full name of the element that must end next, or nothing.
func (s *Scanner) innermost() []byte {
	if len(s.open) == 0 {
		return nil
	}
	return s.names[s.open[len(s.open)-1].start:]
}

func (s *Scanner) end(name []byte) error {
	if !bytes.Equal(name, s.innermost()) {
		return fmt.Errorf("the end tag </%.40s> does not match the open element", name)
	}
	s.pop()
	return nil
}
