package audit

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// An Extent is the log as far as it went at one moment, which can be read while it grows.
type Extent struct {
	paths    []string
	lastSize int64
	kept     Head
	hasHead  bool
}

// Extent flushes the log first. If that fails there is all the more reason to read it, so it goes on.
func (l *Log) Extent() (e Extent, err error) {
	_ = l.Sync()
	l.syncing.Lock()
	defer l.syncing.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	e.kept, e.hasHead = readHead(l.dir)
	if e.paths, err = recordFiles(l.dir); err != nil || len(e.paths) == 0 {
		return e, err
	}
	info, err := os.Stat(e.paths[len(e.paths)-1])
	if err == nil {
		e.lastSize = info.Size()
	}
	return e, err
}

func (e Extent) eachFile(visit func(path string, content io.Reader) error) error {
	for i, path := range e.paths {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		var content io.Reader = file
		if i == len(e.paths)-1 {
			content = io.LimitReader(file, e.lastSize)
		}
		if err := errors.Join(visit(path, content), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// A Line is a record as it is stored.
type Line struct {
	Path   string
	Number int
	Text   []byte // with its line break, unless it was cut short
}

// Errorf names the line.
func (l Line) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.Path, l.Number, fmt.Sprintf(format, args...))
}

// Each visits the lines in order.
func (e Extent) Each(ctx context.Context, visit func(Line) error) error {
	return e.eachFile(func(path string, content io.Reader) error {
		lines := bufio.NewReaderSize(content, 1<<20)
		for number := 1; ctx.Err() == nil; number++ {
			text, err := lines.ReadBytes('\n')
			if err := checkFormat(text); err != nil {
				return fmt.Errorf("%s:%d: %w", path, number, err)
			}
			if len(text) > 0 {
				if err := visit(Line{path, number, text}); err != nil {
					return err
				}
			}
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// Files gives the files of a folder with the same log.
func (e Extent) Files(visit func(name string, content io.Reader) error) error {
	err := e.eachFile(func(path string, content io.Reader) error { return visit(filepath.Base(path), content) })
	if err != nil || !e.hasHead {
		return err
	}
	return visit(headName, strings.NewReader(fmt.Sprintf(headLayout, e.kept.Seq, e.kept.Hash)))
}
