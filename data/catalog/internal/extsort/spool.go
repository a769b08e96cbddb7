package extsort

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"os"

	"dopusk/internal/disk"
)

// A spool is a temporary file of entries, which are written and then read back in the same order.
type spool struct {
	file *os.File
	w    *bufio.Writer
	r    *bufio.Reader
	room []byte // for the next entries that are read, so that many share one allocation
}

func newSpool(dir string) (*spool, error) {
	file, err := os.CreateTemp(dir, "spool")
	if err != nil {
		return nil, err
	}
	return &spool{file: file, w: bufio.NewWriterSize(&disk.Steady{File: file}, 64<<10)}, nil
}

func (s *spool) write(e Entry) error {
	out := binary.AppendUvarint(s.w.AvailableBuffer(), uint64(len(e.Key)))
	out = binary.AppendUvarint(out, uint64(len(e.Value)))
	_, err := s.w.Write(append(append(out, e.Key...), e.Value...))
	return err
}

// next returns an entry with a nil key at the end.
func (s *spool) next() (Entry, error) {
	if s.r == nil {
		if err := s.w.Flush(); err != nil {
			return Entry{}, err
		}
		s.r = bufio.NewReaderSize(io.NewSectionReader(s.file, 0, 1<<62), 64<<10)
	}
	keySize, err := binary.ReadUvarint(s.r)
	if errors.Is(err, io.EOF) {
		return Entry{}, nil
	}
	valueSize, err2 := binary.ReadUvarint(s.r)
	if err := errors.Join(err, err2); err != nil {
		return Entry{}, err
	}
	size := int(keySize + valueSize)
	if len(s.room) <= size {
		s.room = make([]byte, max(size, 16<<10))
	}
	both := s.room[:size:size]
	s.room = s.room[size:]
	_, err = io.ReadFull(s.r, both)
	return Entry{both[:keySize:keySize], both[keySize:]}, err
}

func (s *spool) close() error { return errors.Join(s.file.Close(), os.Remove(s.file.Name())) }
