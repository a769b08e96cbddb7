package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
)

// maxRowBytes bounds the memory that one row of a text file may take.
const maxRowBytes = 8 << 20

type line struct {
	number int
	text   string
	end    string // a cell in quotes keeps it
}

// lines reads text whose lines end in CR, LF or both.
type lines struct {
	scanner *bufio.Scanner
	count   int
	back    []line
}

func newLines(text io.Reader) *lines {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 64<<10), maxRowBytes)
	scanner.Split(splitLine)
	return &lines{scanner: scanner}
}

func (l *lines) next() (next line, ok bool) {
	if len(l.back) > 0 {
		next, l.back = l.back[0], l.back[1:]
		return next, true
	}
	if l.scanner.Err() != nil || !l.scanner.Scan() {
		return next, false
	}
	l.count++
	whole := l.scanner.Text()
	text := strings.TrimRight(whole, "\r\n")
	return line{l.count, text, whole[len(text):]}, true
}

func (l *lines) putBack(taken ...line) {
	if len(taken) > 0 {
		l.back = slices.Concat(taken, l.back)
	}
}

// err is nil at the end of the text.
func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return fatal(l.count+1, "table.LongLine", maxRowBytes>>20)
	}
	return l.scanner.Err()
}

func splitLine(data []byte, atEnd bool) (advance int, text []byte, err error) {
	end := slices.IndexFunc(data, func(b byte) bool { return b <= '\r' && (b == '\r' || b == '\n') })
	switch {
	case end < 0 && atEnd && len(data) > 0:
		return len(data), data, nil
	case end < 0, !atEnd && end == len(data)-1: // an LF may be still to come
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end+2], nil
	}
	return end + 1, data[:end+1], nil
}
