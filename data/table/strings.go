package table

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"strconv"
	"unicode/utf16"

	"dopusk/data/table/internal/xmlscan"
)

const (
	maxStrings         = 32 << 20 // each takes 8 bytes of memory
	maxStringsInMemory = 16 << 20 // bytes of text; the strings that repeat most tend to come first
)

// sharedStrings are the texts that a workbook's cells refer to by number.
type sharedStrings struct {
	ends    []int64 // of each string, in head and tail together
	head    []byte
	tail    *os.File // the strings that came after head was full; may be nil
	scratch string
}

func (s *sharedStrings) load(ctx context.Context, p parts) error {
	file := p[sharedStringsPart]
	if file == nil {
		return nil
	}
	part, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	var (
		text []byte
		size int64
		tail *bufio.Writer
	)
	in := xmlscan.New(part)
	for in.Next() {
		if in.Kind != xmlscan.Start || string(in.Name) != "si" {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if len(s.ends) == maxStrings {
			return fatal(0, "table.TooManyTexts", maxStrings)
		}
		text = readString(in, text)
		size += int64(len(text))
		s.ends = append(s.ends, size)
		if size <= maxStringsInMemory {
			s.head = append(s.head, text...)
			continue
		}
		if tail == nil {
			if s.tail, err = os.CreateTemp(s.scratch, "strings-"); err != nil {
				return err
			}
			tail = bufio.NewWriterSize(s.tail, 64<<10)
		}
		if _, err := tail.Write(text); err != nil {
			return err
		}
	}
	if err := in.Err(); err != nil {
		return damagedPart(file, err)
	}
	if tail != nil {
		return tail.Flush()
	}
	return nil
}

func (s *sharedStrings) has(i int) bool { return i >= 0 && i < len(s.ends) }

func (s *sharedStrings) at(i int) (string, error) {
	start, end := int64(0), s.ends[i]
	if i > 0 {
		start = s.ends[i-1]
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
