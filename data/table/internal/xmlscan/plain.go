package xmlscan

import (
	"bytes"
	"unicode/utf8"
)

// What a byte may be in a plain token.
const (
	startsName = 1 << iota
	inName
	inValue
	inText
)

var classes = func() (c [256]uint8) {
	for b := range c {
		switch {
		case b >= 'a' && b <= 'z', b >= 'A' && b <= 'Z', b == '_':
			c[b] = startsName | inName | inValue | inText
		case b >= '0' && b <= '9', b == '-', b == '.':
			c[b] = inName | inValue | inText
		case b == '<', b == '&', b == '>': // the last may end "]]>", which text must not have
		case b == '"', b == '\n', b == '\t':
			c[b] = inText
		case b >= ' ' && b <= '~':
			c[b] = inValue | inText
		case b >= utf8.RuneSelf && b != 0xef: // that one starts U+FFFE and U+FFFF, which XML forbids
			c[b] = inText
		}
	}
	return c
}()

// skip returns the place of the first byte from i on that is not of the class.
func skip(b []byte, i int, class uint8) int {
	for i < len(b) && classes[b[i]]&class != 0 {
		i++
	}
	return i
}

func has(b []byte, i int, c byte) bool { return i < len(b) && b[i] == c }

// plainToken reads the token that b starts with, if it is whole and has nothing to decode.
func (s *Scanner) plainToken(b []byte) bool {
	var size int
	switch {
	case !has(b, 0, '<'):
		size = s.plainText(b)
	case has(b, 1, '/'):
		size = s.plainEnd(b)
	default:
		size = s.plainStart(b)
	}
	s.in.at += size
	return size > 0
}

func (s *Scanner) plainText(b []byte) (size int) {
	end := skip(b, 0, inText)
	if !has(b, end, '<') || !utf8.Valid(b[:end]) {
		return 0
	}
	s.Kind, s.Text = Text, b[:end]
	return end
}

func (s *Scanner) plainEnd(b []byte) (size int) {
	name := s.innermost()
	end := len("</") + len(name)
	if len(name) == 0 || !has(b, end, '>') || !bytes.Equal(b[len("</"):end], name) {
		return 0
	}
	s.pop()
	return end + 1
}

func (s *Scanner) plainStart(b []byte) (size int) {
	local, nameEnd := plainName(b, 1)
	if nameEnd == 0 {
		return 0
	}
	s.attrs = s.attrs[:0]
	i := nameEnd
	for has(b, i, ' ') {
		i++
		from, to := plainName(b, i)
		if to == 0 {
			continue
		}
		if !has(b, to, '=') || !has(b, to+1, '"') {
			return 0
		}
		if i = skip(b, to+2, inValue); !has(b, i, '"') {
			return 0
		}
		s.attrs = append(s.attrs, attr{b[from:to], b[to+2 : i]})
		i++
	}
	closing := has(b, i, '/')
	if closing {
		i++
	}
	if !has(b, i, '>') {
		return 0
	}
	s.push(b[1:nameEnd], local-1, closing)
	return i + 1
}

// plainName finds the ASCII name at i: where it starts after any prefix, and where it ends. Both are 0 for no name.
func plainName(b []byte, i int) (local, end int) {
	if i >= len(b) || classes[b[i]]&startsName == 0 {
		return 0, 0
	}
	end = skip(b, i, inName)
	if has(b, end, ':') {
		if after := skip(b, end+1, inName); after > end+1 {
			return end + 1, after
		}
	}
	return i, end
}
