package audit

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// An extent is a folder's chains as far as they went at one moment, which can be read while the log grows.
type extent struct {
	chains []Chain
	files  map[string][]logFile // by chain
}

type logFile struct {
	chain, path string
	size        int64
}

// Read flushes the log first. If that fails there is all the more reason to read it, so it goes on.
func (l *Log) Read() (Reader, error) {
	_ = l.Sync()
	l.syncing.Lock()
	defer l.syncing.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	paths, err := chainFiles(l.dir)
	if err != nil {
		return Reader{}, err
	}
	e := &extent{files: map[string][]logFile{}}
	for _, name := range slices.Sorted(maps.Keys(paths)) {
		chain := Chain{Name: name}
		chain.Head, chain.HasHead = readHead(l.dir, name)
		e.chains = append(e.chains, chain)
		for i, path := range paths[name] {
			file := logFile{name, path, wholeFile}
			if name == "" && i == len(paths[name])-1 { // no other grows
				info, err := os.Stat(path)
				if err != nil {
					return Reader{}, err
				}
				file.size = info.Size()
			}
			e.files[name] = append(e.files[name], file)
		}
	}
	return Reader{e}, nil
}

const wholeFile = 1 << 62

func (e *extent) Chains() []Chain { return e.chains }

// blocks reads the file from an offset on.
func (f logFile) blocks(ctx context.Context, offset int64) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		file, err := os.Open(f.path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer file.Close()
		content := bufio.NewReader(io.NewSectionReader(file, offset, f.size-offset))
		for {
			lines := make([]byte, min(BlockBytes, f.size-offset), min(BlockBytes+4096, f.size-offset))
			n, err := io.ReadFull(content, lines)
			var rest []byte
			if err == nil {
				rest, err = content.ReadBytes('\n')
			}
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				err = nil
			}
			if err = cmp.Or(err, ctx.Err()); n == 0 && err == nil || !yield(append(lines[:n], rest...), err) || err != nil {
				return
			}
		}
	}
}

func (f logFile) block(number int, lines func() ([]byte, error)) Block {
	return Block{Chain: f.chain, First: firstIn(f.path) + uint64(number) - 1, Path: f.path, Number: number, Lines: lines}
}

func (e *extent) Scan(ctx context.Context, chain string) iter.Seq2[Block, error] {
	return func(yield func(Block, error) bool) {
		for _, file := range e.files[chain] {
			number := 1
			for lines, err := range file.blocks(ctx, 0) {
				if !yield(file.block(number, func() ([]byte, error) { return lines, nil }), err) {
					return
				}
				number += bytes.Count(lines, []byte("\n"))
			}
		}
	}
}

func (e *extent) Search(ctx context.Context, s Search) iter.Seq2[Block, error] {
	groups := slices.Collect(slices.Chunk(e.files[s.Chain], 1)) // so that a page of the newest looks at no older file
	if s.ByTime {
		groups = [][]logFile{slices.Concat(slices.Collect(maps.Values(e.files))...)}
	} else if s.Backward {
		slices.Reverse(groups)
	}
	return func(yield func(Block, error) bool) {
		for _, group := range groups {
			var picked []Block
			for _, file := range group {
				blocks, err := file.search(ctx, s)
				if err != nil {
					yield(Block{}, err)
					return
				}
				picked = append(picked, blocks...)
			}
			slices.SortFunc(picked, s.Compare)
			for _, block := range picked {
				if !yield(block, nil) {
					return
				}
			}
		}
	}
}

func (e *extent) Files(visit func(name string, content io.Reader) error) error {
	for _, chain := range e.chains {
		for _, f := range e.files[chain.Name] {
			file, err := os.Open(f.path)
			if err != nil {
				return err
			}
			if err := errors.Join(visit(filepath.Base(f.path), io.LimitReader(file, f.size)), file.Close()); err != nil {
				return err
			}
		}
		if err := chain.HeadFile(visit); err != nil {
			return err
		}
	}
	return nil
}
