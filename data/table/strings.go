package table

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"unicode/utf16"

	"dopusk/data/table/internal/xmlscan"
)

const (
	maxStrings         = 16 << 20 // each takes 4 bytes of memory
	maxStringsInMemory = 16 << 20 // bytes of text; the strings that repeat most tend to come first
)

// sharedStrings are the texts that a workbook's cells refer to by number.
type sharedStrings struct {
	ends    [][]uint32 // of each string, in head and tail together; in blocks, which are never copied to grow
	count   int
	size    int64
	head    []byte
	tail    *os.File // the strings that came after head was full; may be nil
	pending *bufio.Writer
	scratch string
}

const endsInBlock = 1 << 14

// add must be followed, after the last string, by flush.
func (s *sharedStrings) add(text []byte) (err error) {
	if s.size += int64(len(text)); s.count == maxStrings || s.size > math.MaxUint32 {
		return fatal(0, "table.TooManyTexts", maxStrings)
	}
	block := s.count / endsInBlock
	if s.count++; block == len(s.ends) {
		s.ends = append(s.ends, make([]uint32, 0, endsInBlock))
	}
	if s.ends[block] = append(s.ends[block], uint32(s.size)); s.size <= maxStringsInMemory {
		s.head = append(s.head, text...)
		return nil
	}
	if s.tail == nil {
		if s.tail, err = os.CreateTemp(s.scratch, "strings-"); err != nil {
			return err
		}
		s.pending = bufio.NewWriterSize(s.tail, 64<<10)
	}
	_, err = s.pending.Write(text)
	return err
}

func (s *sharedStrings) flush() error {
	if s.pending == nil {
		return nil
	}
	return s.pending.Flush()
}

func (s *sharedStrings) load(ctx context.Context, p parts) error {
	var text []byte
	return cmp.Or(p.eachElement(sharedStringsPart, func(in *xmlscan.Scanner) error {
		if string(in.Name) != "si" {
			return nil
		}
		text = readString(in, text)
		return cmp.Or(ctx.Err(), s.add(text))
	}), s.flush())
}

func (s *sharedStrings) has(i int) bool { return i >= 0 && i < s.count }

func (s *sharedStrings) end(i int) int64 { return int64(s.ends[i/endsInBlock][i%endsInBlock]) }

func (s *sharedStrings) at(i int) (string, error) {
	start, end := int64(0), s.end(i)
	if i > 0 {
		start = s.end(i - 1)
	}
	if end <= int64(len(s.head)) {
		return string(s.head[start:end]), nil
	}
	text := make([]byte, end-start)
	if _, err := s.tail.ReadAt(text, start-int64(len(s.head))); errors.Is(err, io.EOF) {
		return "", io.ErrUnexpectedEOF // or it would pass for the end of the table
	} else if err != nil {
		return "", err
	}
	return string(text), nil
}

func (s *sharedStrings) close() error {
	if s.tail == nil {
		return nil
	}
	return errors.Join(s.tail.Close(), os.Remove(s.tail.Name()))
}

// readString reads a shared or an inline string into the buffer: its text and its runs of rich text,
// but not the hints on how to pronounce it.
func readString(in *xmlscan.Scanner, buffer []byte) []byte {
	text := buffer[:0]
	for depth := in.Depth(); in.Child(depth); {
		switch string(in.Name) {
		case "t":
			text = in.AppendText(text)
		case "r":
			for in.Child(depth + 1) {
				if string(in.Name) == "t" {
					text = in.AppendText(text)
				}
			}
		}
	}
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escaped.ReplaceAllFunc(text, func(match []byte) []byte {
		code, _ := strconv.ParseUint(string(match[2:6]), 16, 16) // the pattern has checked it
		if utf16.IsSurrogate(rune(code)) {
			return nil
		}
		return []byte(string(rune(code)))
	})
}

// escaped is how a workbook writes a character that XML cannot hold.
var escaped = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)
